"""The answer of `best`: its designs, and why they have their run size."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catalog.answers.evidence import ChosenSize, Evidence, among
from catalog.answers.inquiry import Status
from catalog.answers.outcome import Outcome
from catalog.answers.power.sensitivity import ideal_sensitivity
from catalog.answers.request import Request
from catalog.arrays.types import Gwlp
from catalog.reports.claims import outcomes, sentences
from catalog.reports.design import Design, array_table, description, design_of
from catalog.reports.enumerations import evidence_json
from catalog.reports.estimability import resolution_words
from catalog.reports.passages import Paragraph, Passage, Table
from catalog.reports.phrases import Naming, chance, gwlp_json, joined, per_replicate
from catalog.reports.surfaces import centre_notes, shown_efficiency
from catalog.reports.verdicts.assessment import Assessed, Assessment

_CLEARNESS = (
    "factors mixed up with interactions",
    "factors partly mixed up with interactions",
    "factors clear of interactions",
    "interactions of two factors can be estimated",
    "nothing mixed up",
)


class LargerSize(NamedTuple):
    """The best design at a larger catalogued run size."""

    runs: int
    label: str
    strength: int
    generalized_resolution: float | None
    gwlp: Gwlp


class TriedSize(NamedTuple):
    """The D-efficiency found at a run size, allowing for the blocks if there are any."""

    runs: int
    d_efficiency: float


@dataclass(frozen=True, repr=False)
class Answer(Assessed):
    """What `best` found."""

    status: Status
    """`found`; `impossible`, only with a proof; or `unknown`."""
    reason: str
    """Why this run size, or the proof, or what would settle it."""
    smallest: bool
    """Whether every smaller run size is ruled out."""
    designs: list[Design]
    """Best first; empty unless the status is `found`."""
    nearest_runs: list[int]
    """When nothing is found: the nearest run sizes that could work."""
    larger: list[LargerSize]
    """What the next catalogued run sizes offer."""
    sizes: list[TriedSize] = field(default_factory=list)
    """With `nearly` and no run size, or a budget for a model: each size that was tried, and its D-efficiency."""
    notes: list[str] = field(default_factory=list)
    """What the request was taken to mean, and why there are fewer designs than asked for."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _why_none: str = ""

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "status": self.status,
            "reason": self.reason,
            "smallest": self.smallest,
            "designs": [design.as_json() for design in self.designs],
            "nearest_runs": self.nearest_runs,
            "larger": [size._asdict() | {"gwlp": gwlp_json(size.gwlp)} for size in self.larger],
            "sizes": [size._asdict() for size in self.sizes],
            "notes": self.notes,
            "evidence": evidence_json(self._evidence),
            **self._verdict_as_json(),
        }

    @property
    def _assessment(self) -> Assessment | None:
        return self.designs[0]._assessment if self.designs else None

    @property
    def _refusal(self) -> str:
        return self._why_none or f"{self.status.capitalize()}. {self.reason}"

    def _passages(self) -> Iterator[Passage]:
        return answer_passages(self)


def answer_of(request: Request, outcome: Outcome, naming: Naming, notes: Sequence[str]) -> Answer:
    """The outcome of a request in words. `notes` say how the request was read."""
    larger = tuple((row.runs, row.strength) for row in outcome.larger)
    designs = [
        design_of(finding, naming, request, outcome.evidence, larger)
        for finding in outcome.findings
    ]
    if designs:
        reason = sentences(outcome.evidence, naming) or designs[0].reason
        reason = joined(reason, outcomes.advice_on_size(request, outcome))
        notes = [*notes, *_notes(request, outcome, designs, naming)]
    else:
        reason = outcomes.why_none(request, outcome, naming)
    chosen = among(outcome.evidence, ChosenSize)
    return Answer(
        status=outcome.status,
        reason=reason,
        smallest=outcome.is_smallest,
        designs=designs,
        nearest_runs=outcome.nearest,
        larger=[
            LargerSize(row.runs, row.label, row.strength, row.generalized_resolution, row.pattern())
            for row in outcome.larger
        ],
        sizes=[TriedSize(*row) for row in chosen.tried] if chosen else [],
        notes=list(notes),
        _evidence=outcome.evidence,
        _why_none="" if designs else outcomes.refusal(request, outcome, naming),
    )


def _notes(
    request: Request, outcome: Outcome, designs: list[Design], naming: Naming
) -> Iterator[str]:
    if given_up := outcomes.strength_given_up(request, designs[0].strength):
        yield given_up
    yield from centre_notes(request, naming)
    if len(designs) < request.top:
        yield outcomes.fewer_designs(len(designs), outcome.has_all)
    if request.layout.replicates > 1 and (request.runs or request.max_runs):
        yield per_replicate(request.layout.replicates)


def size_reason(answer: Answer) -> str:
    """What the answer's reason says beyond that of its first design."""
    return answer.reason.removeprefix(answer.designs[0].reason).strip()


def answer_passages(
    answer: Answer, sheet: Iterable[Passage] | None = None, factors: Iterable[Passage] = ()
) -> Iterator[Passage]:
    """The answer as it is printed. A `sheet` takes the place of the first design's runs, and
    `factors` says how a file of them was read."""
    reading = [*factors, *map(Paragraph, answer.notes)]
    if not answer.designs:
        yield Paragraph(answer.verdict)
        yield from reading
        return
    first, *others = answer.designs
    yield from first._assessment.passages()
    if reading:
        yield from (*reading, "")
    yield from description(first)
    if about_size := size_reason(answer):
        yield Paragraph(about_size)
    yield from _sizes_table(answer)
    yield from sheet or [*array_table(first), "--output FILE saves these runs in random order."]
    for design in others:
        yield ""
        yield from description(design)
        yield from array_table(design)
    yield from _larger_sizes(answer)


def _sizes_table(answer: Answer) -> Iterator[Passage]:
    if len(answer.sizes) > 1:
        chosen = answer.designs[0].runs
        rows = [
            (
                runs,
                shown_efficiency(efficiency, answer.designs[0]._finding),
                "<- chosen" if runs == chosen else "",
            )
            for runs, efficiency in answer.sizes
        ]
        is_blocked = answer.designs[0]._finding.blocks is not None
        measure = "D-efficiency, with the blocks as a factor" if is_blocked else "D-efficiency"
        yield Table([("runs", measure, ""), *rows])


def _larger_sizes(answer: Answer) -> Iterator[Passage]:
    """The lines on what each larger catalogued size would gain.

    Unless the answer is verbose, a size is left out if it has neither more power nor less aliasing.
    """
    first = answer.designs[0]
    case, factors = first._assessment, len(first.levels)
    layout, lines = case.finding.layout, []
    has_power = case.finding.blocks is None and not layout.centre_runs
    own_clearness = most_clear = _clearness(first.strength, first.generalized_resolution, factors)
    most_power = min(case.known_power.values(), default=0)
    budget = (case.request and case.request.max_runs) or 0
    for size in answer.larger:
        clearness = _clearness(size.strength, size.generalized_resolution, factors)
        gains, is_gain = [_CLEARNESS[clearness]], clearness > most_clear
        but = "but " if clearness < min(own_clearness, 2) else ""
        if has_power and size.strength > 1:
            tests = ideal_sensitivity(case.finding.model, size.runs * layout.replicates)
            power = tests.least_power(case.signal)
            gains = [f"power {chance(power)}", f"{but}{gains[0]}"]
            is_gain |= power > most_power and chance(power) != chance(most_power)
            most_power = max(most_power, power)
        most_clear = max(most_clear, clearness)
        if is_gain or case.is_verbose or not has_power:
            resolution = resolution_words(size.strength, factors, None)
            line = f"  {size.runs} runs: {', '.join(gains)} ({resolution}, {size.label})"
            if size.runs <= budget:
                line += f"\n    That is within your budget: ask for --runs {size.runs}."
            lines.append(line)
    if lines:
        each = " in each replicate" if layout.replicates > 1 else ""
        yield from (f"\nWhat more runs{each} would buy:", *lines)


def _clearness(strength: int, generalized_resolution: float | None, factors: int) -> int:
    """How free of aliasing an array is, as an index into `_CLEARNESS`. Higher is better."""
    if strength == factors:
        return len(_CLEARNESS) - 1
    if strength >= 3:
        return min(strength, 4) - 1
    return 1 if (generalized_resolution or 0) > strength + 1 else 0
