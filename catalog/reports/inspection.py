"""The report of `check`: what a user's array is, and how good."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from catalog.answers.evidence import (
    Beaten,
    BlockLoss,
    Breaches,
    Evidence,
    Gap,
    Irreducible,
    Proportional,
    among,
)
from catalog.answers.findings import Finding
from catalog.answers.inspection import Inspection
from catalog.answers.request import Request
from catalog.arrays.array import Array
from catalog.arrays.criteria import repeated_runs
from catalog.arrays.levels import format_levels
from catalog.arrays.models import Factors
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.enumeration.packed import decomposition_type
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.values import level_key
from catalog.reports import estimability
from catalog.reports.aliases import alias_passages, aliases
from catalog.reports.claims import sentences
from catalog.reports.claims.standing import forbidden_runs
from catalog.reports.claims.surfaces import design_name
from catalog.reports.ordering import beta_json, beta_passages
from catalog.reports.passages import Paragraph, Passage, Presented, Table
from catalog.reports.phrases import Naming, capitalised, decimal, gwlp_json, gwlp_line, joined
from catalog.reports.reading import reading_passages
from catalog.reports.slips import RunNames
from catalog.reports.surfaces import is_surface, surface_facts
from catalog.reports.verdicts.assessment import Assessed, Assessment
from catalog.reports.verdicts.progress import Progress

_MEASURES = {
    "words": "The aliasing",
    "main_efficiency": "D-efficiency",
    "efficiency_with_interactions": "D-efficiency with interactions",
}


class Aliased(NamedTuple):
    """A set of j columns, with its share of Aj."""

    factors: tuple[str, ...]
    aberration: Fraction


@dataclass(frozen=True, eq=False, repr=False)
class Report(Assessed):
    """What `check` found for one array."""

    array: Ints
    """Runs × factors, with levels counted from 0."""
    factors: list[str]
    """The names of the columns taken as factors."""
    ignored: list[str]
    """The names of the bookkeeping and response columns set aside."""
    levels: Levels
    """Each factor's number of levels."""
    gwlp: Gwlp
    generalized_resolution: float | None
    aliased: list[Aliased]
    """Up to ten sets of strength + 1 columns, worst first."""
    d_efficiency: float | None
    """For the main effects."""
    d_efficiency_interactions: float | None
    """For the main effects and all two-factor interactions; 0 when they cannot be estimated."""
    label: str | None
    """None when it is not catalogued."""
    rank: int | None
    best_label: str | None
    """The catalog's best design of these levels and runs."""
    best_gwlp: Gwlp | None
    """The best GWLP of these levels and runs, if that is known."""
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP."""
    parts: Ints | None
    """Each run's part in a union of orthogonal arrays, from 0; None if no split was found."""
    irreducible: bool | None
    """At the strength of the parts. None when the search was cut short, or the array is not even balanced."""
    notes: list[str]
    """What was assumed, left out or cut short."""
    proven_orders: int = 0
    """How many leading entries of the GWLP are proven least."""
    generators: list[str] | None = None
    """Such as `D = ABC`, with a first level as −1; None unless it is regular with two levels."""
    alias_chains: list[str] | None = None
    """Such as `AB = CD`, for main effects and two-factor interactions; likewise."""
    aliasing: list[Aliased] | None = None
    """If it was asked for: every set of that many columns, worst first."""
    blocks: Ints | None = None
    """Each run's block from 0, as the file has them or as asked for; None without blocks."""
    whole_plots: Ints | None = None
    """Each run's whole plot from 0, as the file has them or as `hard_to_change` implies."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _finding: Finding | None = field(default=None, repr=False)
    _values: Sequence[Sequence[str]] = field(default=(), repr=False)
    _request: Request | None = field(default=None, repr=False)
    _run_names: RunNames = field(default_factory=RunNames, repr=False)
    _progress: Progress = field(default_factory=Progress, repr=False)
    _has_new_blocks: bool = field(default=False, repr=False)
    _remnant: str | None = field(default=None, repr=False)  # said before all else

    @property
    def runs(self) -> int:
        return len(self.array)

    @property
    def strength(self) -> int:
        return leading_zeros(self.gwlp)

    @property
    def beta(self) -> tuple[Fraction, ...] | None:
        """The beta pattern from degree 1, as exact fractions; None unless a factor is ordered."""
        return self._finding.beta if self._finding else None

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints for it."""
        parts = self.parts
        return {
            "runs": self.runs,
            "levels": format_levels(self.levels),
            "level_counts": list(self.levels),
            "strength": self.strength,
            "gwlp": gwlp_json(self.gwlp),
            "beta": beta_json(self._finding),
            "factors": self.factors,
            "ignored": self.ignored,
            "generalized_resolution": self.generalized_resolution,
            "repeated_runs": repeated_runs(Array(self.levels, self.array)),
            "aliased": _as_json(self.aliased),
            "d_efficiency": self.d_efficiency,
            "d_efficiency_interactions": self.d_efficiency_interactions,
            "label": self.label,
            "rank": self.rank,
            "best_label": self.best_label,
            "best_gwlp": self.best_gwlp and gwlp_json(self.best_gwlp),
            "proven": self.proven,
            "irreducible": self.irreducible,
            "type": None if parts is None else decomposition_type(parts),
            "parts": None if parts is None else parts.tolist(),
            "notes": self.notes,
            "proven_orders": self.proven_orders,
            "generators": self.generators,
            "alias_chains": self.alias_chains,
            "aliasing": None if self.aliasing is None else _as_json(self.aliasing),
            "blocks": None if self.blocks is None else self.blocks.tolist(),
            "whole_plots": None if self.whole_plots is None else self.whole_plots.tolist(),
            "evidence": [item.as_json() for item in self._evidence],
            **self._assessment_as_json(),
        }

    @cached_property
    def _assessment(self) -> Assessment | None:
        if self._remnant or self._finding is None:
            return None
        naming = Naming(self.factors, self._values)
        return Assessment(
            self._finding, naming, self._request, run_names=self._run_names, progress=self._progress
        )

    @property
    def _refusal(self) -> str:
        return self._remnant or ""

    @property
    def _is_verbose(self) -> bool:
        return bool(self._request and self._request.verbose)

    def _passages(self) -> Iterator[Passage]:
        if self._assessment:
            yield from self._assessment.passages()
        yield from self._details(self._is_verbose)

    def _details(self, is_verbose: bool) -> Iterator[Passage]:
        """What follows the verdict: how the file was read, and the mathematics."""
        lines = report_lines(self)
        yield Paragraph(lines.verdict) if self._remnant else lines.verdict
        yield from reading_passages(self.factors, self.levels, self.ignored)
        if not is_surface(self._finding):
            yield gwlp_line(self.gwlp, is_verbose)
        yield from beta_passages(self._finding)
        if self._assessment:
            yield from self._assessment.power_passages()
        yield Paragraph(lines.estimable)
        if self.aliased and lines.aliased:
            yield f"{lines.aliased}:"
            yield _shares(self.aliased, is_verbose)
        yield from alias_passages(self.generators, self.alias_chains, is_verbose)
        if lines.efficiency:
            yield lines.efficiency
        # How an array with a slip ranks, and how it splits, will change with the repair.
        if is_verbose or not (self._assessment and self._assessment.needs_repair):
            yield Paragraph(lines.standing)
            if self.parts is not None and not is_surface(self._finding):
                yield "The parts of the union:"
                yield from (Paragraph(f"  runs {runs}") for runs in self._runs_of_each(self.parts))
        if self.blocks is not None and self._has_new_blocks:
            yield "The blocks:"
            for block, runs in enumerate(self._runs_of_each(self.blocks), 1):
                yield Paragraph(f"  block {block}: runs {runs}")
        yield from (Paragraph(note) for note in self.notes if note != self._remnant)
        if self.aliasing:
            size = len(self.aliasing[0].factors)
            yield f"\nEach set of {size} factors, by share of A{size} (0 is no aliasing):"
            yield _shares(self.aliasing, is_verbose)
        if self._assessment and self._assessment.is_finished:
            yield from self._assessment.analysis_passages()

    def _runs_of_each(self, groups: Ints) -> Iterator[str]:
        """Each group's runs by the user's numbers. With replicates, runs are counted through."""
        names = self._run_names if len(groups) == self.runs else RunNames()
        for group in range(groups.max() + 1):
            numbers = map(names.number, np.flatnonzero(groups == group).tolist())
            yield ", ".join(sorted(numbers, key=level_key))


class Reports(Presented, list[Report]):
    """The reports on all the arrays of a file: a list that prints as they do."""

    def _passages(self) -> Iterator[Passage]:
        for number, report in enumerate(self, 1):
            if number > 1:
                yield ""
            if len(self) > 1:
                yield f"Array {number} of {len(self)}"
            yield from report._passages()


def report_of(
    named: NamedArray,
    request: Request,
    inspection: Inspection,
    every_set: Sequence[tuple[Factors, Fraction]] | None,
    notes: Sequence[str],
) -> Report:
    """The inspection of these runs in words. `every_set` is the aliasing that was asked for."""
    finding, split = inspection.finding, inspection.decomposition
    if named.warning:
        # Nothing is claimed for a remnant of the user's table.
        finding = replace(finding, proven=False, proven_orders=0, evidence=())
    row, best = inspection.comparison.row, inspection.comparison.best

    def with_names(factors: Factors, share: Fraction) -> Aliased:
        return Aliased(tuple(named.names[f] for f in factors), share)

    regular = aliases(named.array, named.names)
    return Report(
        array=np.array(named.array.rows),
        factors=named.names,
        ignored=named.ignored,
        levels=named.array.levels,
        gwlp=finding.gwlp,
        generalized_resolution=finding.generalized_resolution,
        aliased=[with_names(word.factors, word.aberration) for word in inspection.words],
        d_efficiency=inspection.main_efficiency,
        d_efficiency_interactions=inspection.efficiency_with_interactions,
        label=finding.label,
        rank=row.rank if row else None,
        best_label=best.row.label if best and best.row else None,
        best_gwlp=best.gwlp if best else None,
        proven=finding.proven,
        parts=split.parts,
        irreducible=isinstance(split.evidence, Irreducible) if split.evidence else None,
        notes=[*named.notes, *notes, *_notes(inspection)],
        proven_orders=finding.proven_orders,
        generators=regular.generators,
        alias_chains=regular.alias_chains,
        aliasing=None if every_set is None else [with_names(*own) for own in every_set],
        blocks=None if finding.blocks is None else finding.blocks.ravel(),
        whole_plots=finding.whole_plots,
        _evidence=finding.evidence,
        _finding=finding,
        _request=request,
        _run_names=RunNames.read(named),
        _progress=Progress.read(named),
        _values=named.values,
        _has_new_blocks=named.blocks is None,
        _remnant=named.warning,
    )


def _notes(inspection: Inspection) -> Iterator[str]:
    """What was left out or cut short, and what became of the options."""
    finding, split = inspection.finding, inspection.decomposition
    for measure, error in inspection.out_of_reach.items():
        yield f"{_MEASURES[measure]} is left out: {error}."
    if stored := inspection.comparison.partly_stored:
        yield (
            f"Only the best {stored.designs:,} of the {stored.of_all:,} designs of this size "
            "are stored, and it is not among them."
        )
    if not split.finished and split.parts is None:
        yield "The search for a decomposition was cut short, so it may or may not split."
    elif not split.finished:
        yield "The search for a decomposition was cut short: parts may split further."
    layout = finding.layout
    if layout.orthogonal_blocks:
        yield _about_orthogonal_blocks(finding)
    if layout.replicates > 1:
        loss, runs = among(finding.evidence, BlockLoss), layout.replicates * finding.array.runs
        residual = estimability.residual_words(
            finding.array.levels,
            runs,
            loss.blocks if loss else 1,
            finding.model.interactions,
            finding.model.lost,
        )
        yield f"In {layout.replicates} replicates it has {runs:,} runs, and {residual}."


def _about_orthogonal_blocks(finding: Finding) -> str:
    loss = among(finding.evidence, BlockLoss)
    if loss is None:
        return "No split into blocks that are orthogonal arrays was found, as --blocks asks."
    if finding.is_orthogonal and (loss.order is None or loss.order > 2):
        return "Each block is an orthogonal array, as --blocks asks."
    return "Not every block is an orthogonal array, as --blocks asks."


class ReportLines(NamedTuple):
    """The sentences of a report, which the command and the site lay out in their own ways."""

    verdict: str
    estimable: str
    aliased: str  # the heading of `Report.aliased`
    efficiency: str
    standing: str


def report_lines(report: Report) -> ReportLines:
    strength, factors = report.strength, len(report.levels)
    generalized, loss = report.generalized_resolution, among(report._evidence, BlockLoss)
    resolution = estimability.resolution_words(strength, factors, generalized)
    estimable = estimability.estimable(strength, report.factors, generalized, loss)
    headings = ("Columns that are unbalanced", "Columns that are not orthogonal", "Most aliased")
    place = f"It is {report.label}, rank {report.rank}." if report.label else "It has no label."
    size = f"{format_levels(report.levels)} in {report.runs:,} runs"
    said = _in_words(report, report._evidence)
    name = design_name(report._evidence)
    if report._finding and is_surface(report._finding) and not report._remnant:
        model = "quadratic" if report._finding.model.squared else "linear"
        verdict = f"{size}: {name or f'a design for the {model} model'}"
        return ReportLines(verdict, f"{surface_facts(report._finding)}.", "", "", said)
    if among(report._evidence, Proportional):
        estimable = "The main effects can be estimated independently of each other."
        efficiency = f"D-efficiency: {_efficiency(report.d_efficiency)} for main effects"
        verdict = f"{size}: an orthogonal main-effect plan, with proportional frequencies"
        own = (item for item in report._evidence if not isinstance(item, Gap | Beaten))
        said = _in_words(report, list(own))
        return ReportLines(verdict, estimable, "", efficiency, said)
    return ReportLines(
        verdict=report._remnant or f"{size}: {estimability.verdict(strength, factors)}",
        estimable=f"{capitalised(resolution)}. {estimable}",
        aliased=f"{headings[min(strength, 2)]}, by share of A{strength + 1}",
        efficiency=f"D-efficiency: {_efficiency(report.d_efficiency)} for main effects; "
        f"{_efficiency(report.d_efficiency_interactions)} with two-factor interactions",
        standing=joined(place, said),
    )


def _in_words(report: Report, evidence: Sequence[Evidence]) -> str:
    """The sentences of this evidence, with forbidden runs under the user's own numbers."""
    naming, breaches = Naming(report.factors, report._values), among(evidence, Breaches)
    if not (breaches and breaches.runs):
        return sentences(evidence, naming)
    others = sentences([item for item in evidence if item is not breaches], naming)
    return joined(others, forbidden_runs(list(map(report._run_names.number, breaches.runs))))


def _efficiency(value: float | None) -> str:
    if value is None:
        return "not computed"
    return f"{value:.3f}" if value else "0 (not estimable)"


def _shares(sets: list[Aliased], is_exact: bool) -> Table:
    rows = [(" × ".join(names), share if is_exact else decimal(share)) for names, share in sets]
    return Table([("factors", "share"), *rows], is_list=True)


def _as_json(sets: list[Aliased]) -> list[dict[str, Any]]:
    return [{"factors": list(names), "aberration": str(value)} for names, value in sets]
