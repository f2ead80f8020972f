"""The answer of `augment`: the runs to add, and what all the runs together give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from catalog.answers.evidence import BlockLoss, Efficiency, Evidence, among
from catalog.answers.findings import Finding
from catalog.answers.inquiry import Status
from catalog.answers.outcome import Outcome
from catalog.answers.request import Layout, Request
from catalog.answers.sheet_runs import in_standard_order, replicated, sheet_runs
from catalog.arrays.array import Array
from catalog.arrays.models import Combination, newly_run_pairs
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.slips import lone_levels
from catalog.arrays.types import Gwlp, Ints
from catalog.formats.runs.named_array import NamedArray
from catalog.reports import estimability
from catalog.reports.claims import in_brief, outcomes, sentences
from catalog.reports.frames import frame_of
from catalog.reports.ordering import beta_json, beta_passages
from catalog.reports.passages import Paragraph, Passage, Table
from catalog.reports.phrases import Naming, counted, gwlp_json, gwlp_line, listed
from catalog.reports.reading import reading_passages
from catalog.reports.run_sheet import RunSheet, lay_out
from catalog.reports.slips import RunNames
from catalog.reports.verdicts.assessment import Assessed, Assessment
from catalog.reports.verdicts.progress import Progress, with_finished_centres
from catalog.runtime.arguments import public

# If the finished runs lack more pairs of levels than this, they were not avoided on purpose.
_FEW_PAIRS = 4


@dataclass(frozen=True, eq=False, repr=False)
class Augmentation(Assessed):
    """What `augment` found. Unless the status is `found`, nothing is added."""

    status: Status
    """`found`; `impossible`, when no orthogonal array has that many runs; or `unknown`."""
    reason: str
    factors: list[str]
    """The names of the columns taken as factors."""
    ignored: list[str]
    """The names of the columns set aside."""
    values: list[list[str]]
    """Each factor's level values, as the file has them."""
    done: Ints
    """The finished runs, with levels counted from 0."""
    array: Ints
    """The runs to add, likewise. With replicates, each run is there that many times."""
    gwlp: Gwlp
    """That of all the runs together."""
    proven: bool
    """Whether it is proven that no array that meets the request gives a better union."""
    notes: list[str]
    """What was assumed in reading the file."""
    d_efficiency: float | None = None
    """That of all the runs together, for the main effects and the interactions asked for."""
    blocks: Ints | None = None
    """Each added run's block, from 0 and counted on from the finished runs' blocks; None where
    there are no blocks."""
    whole_plots: Ints | None = None
    """Each added run's whole plot, counted on likewise; None unless the runs are a split plot."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _last_run: int = field(default=0, repr=False)
    _finding: Finding | None = field(default=None, repr=False)  # of all the runs together
    _request: Request | None = field(default=None, repr=False)
    _assessed: Assessment | None = field(default=None, repr=False)
    _last_block: int = field(default=0, repr=False)
    _last_plot: int = field(default=0, repr=False)
    _separator: str | None = field(default=None, repr=False)
    _why_none: str = ""
    _reported_seed: int | None = field(default=None, repr=False)  # of the sheet in its report

    @property
    def runs(self) -> int:
        """The size of the union."""
        return len(self.done) + len(self.array) + len(self._layout.centre_runs)

    @property
    def added(self) -> list[list[str]]:
        """The runs to add, in the file's own level values. Centre points come last."""
        return self._naming.settings(np.vstack([self.array, *self._layout.centre_runs]))

    @property
    def beta(self) -> tuple[Fraction, ...] | None:
        """The union's beta pattern from degree 1, as exact fractions; None unless a factor is ordered."""
        return self._finding.beta if self._finding else None

    def to_pandas(self) -> Any:
        """The runs to add, as a data frame."""
        levels = np.vstack([self.array, *self._layout.centre_runs])
        return frame_of(self.factors, self.added, dict(enumerate(self._naming.values_at(levels))))

    @public
    def run_sheet(self, *, seed: int | None = None, randomise: bool = True) -> RunSheet:
        """The added runs as a sheet, numbered on from the finished ones."""
        if self._finding and self.blocks is not None:
            # The new blocks of the whole sheet have the centre points too.
            whole = sheet_runs(self._finding)
            assert whole.blocks is not None
            runs = whole.take(np.flatnonzero(whole.blocks >= self.blocks.min()))
        else:
            runs = replicated(self.array, self.blocks)._replace(whole_plots=self.whole_plots)
        if runs.blocks is not None:
            # The user's own block numbers may have gaps.
            runs = runs._replace(blocks=runs.blocks + max(self._last_block - runs.blocks.min(), 0))
        last_plot = 0 if runs.whole_plots is None else int(runs.whole_plots.min())
        first_plot = max(last_plot, self._last_plot) + 1
        first = max(len(self.done), self._last_run) + 1
        responses = self._request.responses if self._request else ()
        runs = in_standard_order(runs)
        seed = self._reported_seed if seed is None else seed
        sheet = lay_out(runs, self._naming, seed, randomise, first, first_plot, responses)
        return sheet._like(self._separator)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "status": self.status,
            "reason": self.reason,
            "runs": self.runs,
            "gwlp": gwlp_json(self.gwlp),
            "beta": beta_json(self._finding),
            "factors": self.factors,
            "ignored": self.ignored,
            "added": self.added,
            "blocks": None if self.blocks is None else self.blocks.tolist(),
            "whole_plots": None if self.whole_plots is None else self.whole_plots.tolist(),
            "proven": self.proven,
            "notes": self.notes,
            "d_efficiency": self.d_efficiency,
            "evidence": [item.as_json() for item in self._evidence],
            **self._assessment_as_json(),
        }

    @property
    def _assessment(self) -> Assessment | None:
        return self._assessed

    @property
    def _refusal(self) -> str:
        return self._why_none or f"{self.status.capitalize()}. {self.reason}"

    def _passages(self) -> Iterator[Passage]:
        yield from augmentation_passages(self)
        if self.added:
            yield Table([self.factors, *self.added])

    @property
    def _layout(self) -> Layout:
        return self._finding.layout if self._finding else Layout()

    @property
    def _naming(self) -> Naming:
        return Naming(self.factors, self.values)


def augmentation_of(
    named: NamedArray, request: Request, outcome: Outcome, on_the_model: Sequence[str] = ()
) -> Augmentation:
    """The outcome of a request to add to these runs, in words. `on_the_model` are doubts about it."""
    assert request.done
    naming, done = Naming(named.names, named.values), named.array
    union = outcome.findings[0] if outcome.findings else None
    added = union.array.rows[done.runs :] if union else done.rows[:0]
    plots = union.whole_plots if union else None
    evidence = union.evidence if union else outcome.evidence
    doubts, assessment = (*on_the_model, *_doubts(named, request, added)), None
    if union:
        assessment = Assessment(
            with_finished_centres(union, named),
            naming,
            request,
            added=len(added) + len(union.layout.centre_runs),
            run_names=RunNames.read(named),
            progress=Progress.read(named),
            doubts=doubts,
        )
    return Augmentation(
        status=outcome.status,
        reason=sentences(evidence, naming)
        if union
        else outcomes.why_none(request, outcome, naming),
        factors=named.names,
        ignored=named.ignored,
        values=named.values,
        done=np.array(done.rows),
        array=np.array(added),
        gwlp=union.gwlp if union else request.done.gwlp,
        proven=bool(union and union.proven),
        notes=[*named.notes, *_notes(named, request, added), *doubts],
        d_efficiency=union.d_efficiency if union else None,
        blocks=_added_blocks(union, done.runs),
        whole_plots=None if plots is None else plots[done.runs :],
        _evidence=evidence,
        _last_run=named.last_run,
        _finding=union,
        _request=request,
        _assessed=assessment,
        _last_block=named.last_block,
        _last_plot=named.last_plot,
        _separator=named.separator,
        _why_none="" if union else outcomes.refusal(request, outcome, naming),
    )


def _added_blocks(union: Finding | None, done: int) -> Ints | None:
    if union is None or union.parts is None:
        return None
    return np.array([*union.parts[done:], *union.layout.centre_blocks], dtype=np.int64)


def _notes(named: NamedArray, request: Request, added: Ints) -> Iterator[str]:
    if named.unanswered:
        have = "has" if len(named.unanswered) == 1 else "have"
        yield (
            f"{counted(len(named.unanswered), 'row')} {have} no response yet. All rows count as done; "
            "delete those that will not be run."
        )
    if not len(added):
        return
    if request.nearly:
        strength = leading_zeros(gwlp(Array(request.levels, added)))
        if given_up := outcomes.strength_given_up(request, strength):
            yield given_up


def _doubts(named: NamedArray, request: Request, added: Ints) -> Iterator[str]:
    """Settings of the added runs that the finished ones avoid, or hold only once."""
    if request.levels != named.array.levels or not len(added):
        return
    naming, done = Naming(named.names, named.values), named.array
    pairs = newly_run_pairs(done, added)
    if request.quadratic:
        # Middle values are new on purpose.
        pairs = [own for own in pairs if all(at in (0, done.levels[f] - 1) for f, at in own)]
    if 0 < len(pairs) <= _FEW_PAIRS:
        yield (
            f"No finished run has {_held_by(pairs, added, naming)}. If that cannot be run, give "
            "--forbid, since a sheet does not remember its rules."
        )
    lone = [((f, level),) for f, level in lone_levels(done) if level in added[:, f]]
    if 0 < len(lone) <= _FEW_PAIRS and not request.quadratic:
        yield (
            f"Only one finished run has {_held_by(lone, added, naming)}. If that value is a slip, "
            "correct it and ask again."
        )


def _held_by(cells: Sequence[Combination], added: Ints, naming: Naming) -> str:
    """Such as "A=1 & B=2, and 2 added runs do"."""
    count = sum(any(all(run[f] == at for f, at in cell) for cell in cells) for run in added)
    words = listed(list(map(naming.cell, cells)), "or")
    return f"{words}, and {counted(count, 'added run')} {'does' if count == 1 else 'do'}"


def augmentation_passages(result: Augmentation) -> Iterator[Passage]:
    """All that is said of an augmentation, without its runs."""
    assessment = result._assessment
    if assessment is None:
        yield Paragraph(result.verdict)
    else:
        yield from assessment.passages()
    yield from augmentation_details(result, bool(assessment and assessment.is_verbose))


def augmentation_details(result: Augmentation, is_verbose: bool) -> Iterator[Passage]:
    """What follows the verdict: how the file was read, and the mathematics."""
    assessment = result._assessment
    if assessment:
        yield f"Add {counted(len(result.added), 'run')} to the {assessment.progress.runs:,} that are done."
    yield from reading_passages(result.factors, list(map(len, result.values)), result.ignored)
    said = assessment.doubts if assessment else ()
    yield from (Paragraph(note) for note in result.notes if note not in said)
    if assessment is None:
        return
    yield from assessment.power_passages()
    reason = result.reason
    if not is_verbose:
        reason = sentences(in_brief(result._evidence), result._naming)
    if assessment.finding.model.quadratic:
        yield Paragraph(reason)
        return
    strength, loss = leading_zeros(result.gwlp), among(result._evidence, BlockLoss)
    aside = ", centre points aside," if assessment.finding.layout.centre_runs else ""
    in_array = len(result.done) + len(result.array)
    flaw = ", and are not an orthogonal array" if strength < min(2, len(result.factors)) else ""
    yield f"All {in_array:,} runs together{aside} have strength {strength}{flaw}."
    yield gwlp_line(result.gwlp, is_verbose)
    yield from beta_passages(result._finding)
    if is_verbose and (strength > 1 or not among(result._evidence, Efficiency)):
        yield Paragraph(estimability.estimable(strength, result.factors, None, loss))
    elif loss:
        yield Paragraph(estimability.taken(loss, result.factors))
    yield Paragraph(reason)
