"""A design as a user gets it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from catalog.answers.evidence import BlockLoss, Efficiency, Evidence, Recorded, among
from catalog.answers.findings import Finding
from catalog.answers.request import Request
from catalog.arrays.array import Array
from catalog.arrays.criteria import repeated_runs
from catalog.arrays.levels import format_levels
from catalog.arrays.models import Model
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.formats.vocabulary import BLOCK, WHOLE_PLOT
from catalog.reports import estimability
from catalog.reports.aliases import Aliases, alias_passages, aliases
from catalog.reports.claims import in_brief, sentences
from catalog.reports.enumerations import evidence_json
from catalog.reports.frames import frame_of
from catalog.reports.ordering import beta_json, beta_passages
from catalog.reports.passages import Paragraph, Passage, Table
from catalog.reports.phrases import Naming, gwlp_json, gwlp_line
from catalog.reports.surfaces import surface_facts
from catalog.reports.verdicts.assessment import Assessed, Assessment


@dataclass(frozen=True, eq=False, repr=False)
class Design(Assessed):
    """One array that stands for its design. `numpy.asarray` gives its `array`."""

    array: Ints
    """Runs × factors, with levels counted from 0 and the factors in the order asked for."""
    levels: Levels
    """Each column's number of levels."""
    gwlp: Gwlp
    """A1..Am, as exact fractions."""
    label: str | None
    """Its permanent name; None when it is not catalogued."""
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP. With
    `nearly`, `interactions`, `forbid` or `hard_to_change`: that no array which meets the request is better."""
    lower_bound: Fraction
    """The lower bound on A(t+1), for the strength t asked for."""
    generalized_resolution: float | None
    """None for a full factorial, and where there are too many sets of factors to go through."""
    reason: str
    """Where it comes from and what is proven about it, in words."""
    blocks: Ints | None = None
    """Each run's block, from 0, when blocks were asked for. With replicates, those of the first;
    the run sheet has all."""
    proven_orders: int = 0
    """How many leading entries of the GWLP are proven least."""
    d_efficiency: float | None = None
    """For the main effects and the interactions asked for, without blocks. None past 3,000 terms."""
    whole_plots: Ints | None = None
    """Each run's whole plot, from 0, when factors are hard to change. Each replicate has its own."""
    # A design that a program has made itself has none of these.
    _found: Finding | None = field(default=None, repr=False)
    _names: Naming | None = field(default=None, repr=False)
    _request: Request | None = field(default=None, repr=False)
    _size_evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _larger: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    _reported_seed: int | None = field(default=None, repr=False)  # of the sheet in its report

    @property
    def runs(self) -> int:
        return len(self.array)

    @property
    def strength(self) -> int:
        """The highest strength it has."""
        return leading_zeros(self.gwlp)

    @property
    def beta(self) -> tuple[Fraction, ...] | None:
        """The beta pattern from degree 1, as exact fractions; None unless a factor is ordered."""
        return self._finding.beta

    @property
    def factors(self) -> list[str]:
        """The columns' names."""
        return list(self._naming.names)

    @property
    def generators(self) -> list[str] | None:
        """Such as `D = ABC`, with a first level as −1; None unless it is regular with two levels."""
        return self._aliases.generators

    @property
    def alias_chains(self) -> list[str] | None:
        """Such as `AB = CD`, for main effects and two-factor interactions; likewise."""
        return self._aliases.alias_chains

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Ints:
        return np.array(self.array, dtype=dtype, copy=copy)

    def to_pandas(self) -> Any:
        """A data frame in the factors' names and level values, with any blocks and whole plots in last columns."""
        header, rows = self.factors, list[list[Any]](self._naming.settings(self.array))
        for name, groups in run_groups(self).items():
            header = [*header, name]
            rows = [[*row, own + 1] for row, own in zip(rows, groups.tolist(), strict=True)]
        return frame_of(header, rows, dict(enumerate(self._naming.values)))

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints for it."""
        all_blocks = self._finding.blocks
        return {
            "label": self.label,
            "runs": self.runs,
            "levels": format_levels(self.levels),
            "level_counts": list(self.levels),
            "strength": self.strength,
            "gwlp": gwlp_json(self.gwlp),
            "beta": beta_json(self._finding),
            "generalized_resolution": self.generalized_resolution,
            "repeated_runs": repeated_runs(Array(self.levels, self.array)),
            "proven": self.proven,
            "lower_bound": str(self.lower_bound),
            "reason": self.reason,
            "array": self.array.tolist(),
            "blocks": None if self.blocks is None else self.blocks.tolist(),
            "replicates": self._finding.layout.replicates,
            "blocks_by_replicate": None if all_blocks is None else all_blocks.tolist(),
            "centre_points": self._naming.settings(np.array(self._finding.layout.centre_runs)),
            "whole_plots": None if self.whole_plots is None else self.whole_plots.tolist(),
            "proven_orders": self.proven_orders,
            "d_efficiency": self.d_efficiency,
            "generators": self.generators,
            "alias_chains": self.alias_chains,
            "evidence": evidence_json(self._finding.evidence, self.levels, self.runs),
            **self._assessment_as_json(),
        }

    def _passages(self) -> Iterator[Passage]:
        yield from self._assessment.passages()
        yield from description(self)
        yield from array_table(self)

    @cached_property
    def _assessment(self) -> Assessment:
        return Assessment(
            self._finding, self._naming, self._request, self._size_evidence, larger=self._larger
        )

    @cached_property
    def _finding(self) -> Finding:
        if self._found:
            return self._found
        array, model = Array(self.levels, self.array), Model(self.levels)
        blocks = None if self.blocks is None else self.blocks[None]
        return Finding(
            array,
            self.gwlp,
            model,
            (),
            self.proven,
            self.proven_orders,
            blocks=blocks,
            whole_plots=self.whole_plots,
        )

    @cached_property
    def _naming(self) -> Naming:
        return self._names or Naming.default(self.levels)

    @cached_property
    def _aliases(self) -> Aliases:
        return aliases(Array(self.levels, self.array), self.factors)


def design_of(
    finding: Finding,
    naming: Naming | None = None,
    request: Request | None = None,
    size_evidence: tuple[Evidence, ...] = (),
    larger: tuple[tuple[int, int], ...] = (),
) -> Design:
    """The design of a finding. Without a `naming`, its factors are A, B, C."""
    levels = finding.array.levels
    return Design(
        array=np.array(finding.array.rows),
        levels=levels,
        gwlp=finding.gwlp,
        label=finding.label,
        proven=finding.proven,
        lower_bound=finding.lower_bound,
        generalized_resolution=finding.generalized_resolution,
        reason=sentences(finding.evidence, naming or Naming.default(levels)),
        blocks=finding.parts,
        proven_orders=finding.proven_orders,
        d_efficiency=finding.d_efficiency,
        whole_plots=finding.whole_plots,
        _found=finding,
        _names=naming,
        _request=request,
        _size_evidence=size_evidence,
        _larger=larger,
    )


def is_record(design: Design) -> bool:
    return among(design._finding.evidence, Recorded) is not None


def description(design: Design, is_verbose: bool = False) -> Iterator[Passage]:
    """The mathematics of a design. Its method and exact fractions are given only if it is verbose."""
    finding, assessment = design._finding, design._assessment
    is_verbose = is_verbose or assessment.is_verbose
    yield f"{_title(design)}: {format_levels(design.levels)} in {design.runs:,} runs"
    yield facts(design)
    if not finding.model.quadratic:
        yield gwlp_line(design.gwlp, is_verbose)
    yield from beta_passages(finding)
    if is_verbose and design.lower_bound and not design.proven:
        yield f"Lower bound on the first entry that need not be 0: {design.lower_bound}"
    yield from assessment.power_passages()
    reason = design.reason
    if not is_verbose and finding.evidence:
        reason = sentences(in_brief(finding.evidence), design._naming)
    # The verdict has said what can be estimated, but not all that the blocks take.
    estimates = what_it_estimates(design) if is_verbose or assessment.block_loss else ""
    yield from (Paragraph(text) for text in (estimates, reason) if text)
    yield from alias_passages(design.generators, design.alias_chains, is_verbose)


def _title(design: Design) -> str:
    if design.label:
        return design.label
    if among(design._finding.evidence, Efficiency) or design._finding.model.ordered:
        return "For this request"
    if is_record(design):
        return "Proven best" if design.proven else "Record"
    return "Not catalogued"


def run_groups(design: Design) -> dict[str, Ints]:
    """Each run's block and whole plot, if it has them, by the names of their columns."""
    groups = {BLOCK: design.blocks, WHOLE_PLOT: design.whole_plots}
    return {name: own for name, own in groups.items() if own is not None}


def array_table(design: Design) -> Iterator[Passage]:
    """The runs of one replicate in level values, block by block and plot by plot."""
    header, rows = design.factors, design._naming.settings(design.array)
    if groups := run_groups(design):
        header = [*groups, *header]
        order = np.lexsort(list(groups.values())[::-1]).tolist()
        rows = [[*(str(own[run] + 1) for own in groups.values()), *rows[run]] for run in order]
    yield ""
    yield Table([header, *rows])


def facts(design: Design) -> str:
    """One line with its strength and resolution, and the whole sheet's residual degrees of freedom."""
    finding = design._finding
    if finding.model.quadratic:
        return surface_facts(finding)
    replicates, centres = finding.layout.replicates, len(finding.layout.centre_runs)
    residual = estimability.residual_words(
        design.levels,
        design.runs * replicates + centres,
        1 if finding.blocks is None else int(finding.blocks.max()) + 1,
        finding.model.interactions,
        finding.model.lost,
    )
    if replicates > 1:
        residual += f", in {replicates} replicates"
    if centres:
        residual += ", with the centre points"
    if _is_nearly_orthogonal(finding):
        return f"Not an orthogonal array (strength {design.strength}), {residual}"
    factors, generalized = len(design.levels), design.generalized_resolution
    resolution = estimability.resolution_words(design.strength, factors, generalized)
    return f"Strength {design.strength}, {resolution}, {residual}"


def what_it_estimates(design: Design) -> str:
    """What can be estimated, and what the blocks take.

    For an array that is not orthogonal only the blocks are mentioned, as its `reason` has the rest.
    """
    if design._finding.model.quadratic:
        return ""
    loss = among(design._finding.evidence, BlockLoss)
    if _is_nearly_orthogonal(design._finding):
        return estimability.taken(loss, design.factors) if loss else ""
    return estimability.estimable(
        design.strength, design.factors, design.generalized_resolution, loss
    )


def _is_nearly_orthogonal(finding: Finding) -> bool:
    return among(finding.evidence, Efficiency) is not None and not finding.is_orthogonal
