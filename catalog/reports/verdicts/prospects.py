"""The facts that a verdict is drawn from."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from math import ceil

import numpy as np

from catalog.answers.evidence import BlockLoss, Breaches, Estimability, Evidence, Slip, among
from catalog.answers.findings import Finding
from catalog.answers.power.mixing import Mixing, mixing
from catalog.answers.power.sensitivity import Sensitivity, TermTest, sensitivity
from catalog.answers.request import DEFAULT_SIGNAL, Finished, Layout, Request
from catalog.answers.sheet_runs import SheetRuns, sheet_runs
from catalog.arrays.array import Array
from catalog.arrays.models import Factors, Model
from catalog.arrays.pattern import gwlp
from catalog.arrays.strata import constant_factors
from catalog.reports.phrases import Naming
from catalog.reports.slips import RunNames, is_doubtful
from catalog.reports.verdicts.progress import Progress, without_holes
from catalog.reports.verdicts.terms import named_terms

# The power that is commonly asked of an experiment.
USUAL_POWER = 0.8
# A test with less power than this misses an effect four times in five.
_FAINT_POWER = 0.2


def _is_near(numbers: list[Decimal], stray: int) -> bool:
    """Whether one of three numbers lies between the others, or less than their distance outside."""
    low, high = (own for level, own in enumerate(numbers) if level != stray)
    return low - (high - low) < numbers[stray] < high + (high - low)


@dataclass(frozen=True, eq=False)
class Prospects:
    """What the whole sheet of a finding will show. A design that was looked up has no `request`."""

    finding: Finding
    naming: Naming
    request: Request | None = None
    size_evidence: tuple[Evidence, ...] = ()
    added: int = 0  # the runs that `augment` adds
    run_names: RunNames = field(default_factory=RunNames)  # of runs that the user brought
    progress: Progress = field(default_factory=Progress)  # likewise
    doubts: tuple[str, ...] = ()  # what to settle before the added runs are made
    larger: tuple[tuple[int, int], ...] = ()  # catalogued run sizes, each with its best strength

    @property
    def is_plain(self) -> bool:
        """Whether the sheet is the array alone, perhaps replicated, and is fitted by main effects."""
        finding, model = self.finding, self.finding.model
        is_grouped = finding.blocks is not None or finding.whole_plots is not None
        has_more_terms = model.interactions or model.quadratic
        return not (is_grouped or has_more_terms or finding.layout.centre_runs)

    @property
    def hard_factors(self) -> str:
        hard = [(factor,) for factor in self.finding.layout.hard]
        return named_terms(hard, self.naming) or "the factors that are hard to change"

    @property
    def slip(self) -> Slip | None:
        """A sheet of `--nearly` is often one of many swaps from an orthogonal array, with no slip."""
        slip = among(self.finding.evidence, Slip)
        return None if slip and self.progress.is_own_sheet and is_doubtful(slip) else slip

    @property
    def needs_repair(self) -> bool:
        """Whether a cell is wrong or a run is missing. One run too many does no harm."""
        has_fault = self.slip is not None and self.slip.repairs[0].extra is None
        return has_fault and not self.may_be_as_planned

    @property
    def may_be_as_planned(self) -> bool:
        """Whether a sheet of this program is a run short of an orthogonal array, though its numbers
        have no gap.
        """
        lacks_a_run = self.slip is not None and self.slip.repairs[0].missing is not None
        return lacks_a_run and self.progress.is_own_sheet and self.progress.is_numbered_through

    @cached_property
    def repaired(self) -> "Prospects | None":
        """The prospects after the slip's first repair. None where the repair, which may drop a level
        or add a run, would leave the blocks, whole plots or rules in doubt."""
        finding, model = self.finding, self.finding.model
        is_grouped = finding.blocks is not None or finding.whole_plots is not None
        if not self.slip or is_grouped or model.forbidden or model.quadratic:
            return None
        if is_doubtful(self.slip):
            return None
        repair = self.slip.repairs[0]
        if finding.layout.centre_runs and repair.levels != finding.array.levels:
            return None
        columns = repair.runs_after(finding.array.rows).T
        rows = np.column_stack([np.unique(own, return_inverse=True)[1] for own in columns])
        array, model = Array(repair.levels, rows), Model(repair.levels, model.interactions)
        mended = Finding(array, gwlp(array), model, (), False, 0, finding.layout)
        progress = Progress(has_responses=self.is_finished)
        return Prospects(mended, self.naming, self.request, progress=progress)

    @cached_property
    def as_made(self) -> "Prospects | None":
        """The prospects if the slip is no typing error, where a factor of two numbers was once run
        at a third near them. That factor is then an amount, and not one of three names.
        """
        model, repair = self.finding.model, self.slip.repairs[0] if self.slip else None
        if not (repair and repair.changes) or model.quadratic:
            return None
        plots, rows = self.finding.whole_plots, self.finding.array.rows
        held = () if plots is None else constant_factors(repair.runs_after(rows), plots)
        positions, amounts = [tuple(map(float, range(count))) for count in model.levels], []
        for change in repair.changes:
            factor, scale = change.factor, self.naming.scale(change.factor)
            is_third = (model.levels[factor], repair.levels[factor]) == (3, 2)
            if scale and is_third and _is_near(scale.numbers, change.old):
                numbers = list(map(float, scale.numbers))
                if factor in held:
                    # One stray run does not let a hard factor be tested within the whole plots.
                    numbers[change.old] = numbers[change.new]
                positions[factor] = tuple(numbers)
                amounts.append(factor)
        if not amounts:
            return None
        linear = replace(
            model,
            ordered=tuple(sorted(set(amounts))),
            quadratic=True,
            has_squares=False,
            positions=tuple(positions),
        )
        return replace(self, finding=replace(self.finding, model=linear))

    @property
    def adds_only_centres(self) -> bool:
        return self.added > 0 and self.finding.array.runs == self.progress.in_array

    @property
    def adds_a_lone_run(self) -> bool:
        """Whether one added run makes a block of its own, whose effect then takes all it shows."""
        blocks = self.sheet.blocks if self.added == 1 else None
        return blocks is not None and np.count_nonzero(blocks == blocks.max()) == 1

    @property
    def needs_more_plots(self) -> bool:
        """Whether a term of the hard factors alone lacks a test, or power. More runs in the same
        whole plots would hardly help it.
        """
        return any(map(self.is_of_hard_factors, self._short_of_power))

    @property
    def needs_longer_plots(self) -> bool:
        """Whether a split plot has another term that lacks a test, or power."""
        is_split = self.finding.whole_plots is not None and bool(self.finding.layout.hard)
        return is_split and not all(map(self.is_of_hard_factors, self._short_of_power))

    @property
    def _short_of_power(self) -> list[Factors]:
        weak = [term for term, power in self.known_power.items() if power < self.wanted_power]
        return [*self.untested, *weak]

    def is_of_hard_factors(self, term: Factors) -> bool:
        return set(term) <= set(self.finding.layout.hard)

    @property
    def is_finished(self) -> bool:
        """Whether every run has its result, so that only the analysis is left."""
        return self.progress.is_finished and not self.added and self.finding.layout.replicates == 1

    @property
    def has_results(self) -> bool:
        return self.is_finished or (bool(self.progress.holes) and not self.added)

    @property
    def is_sequel(self) -> bool:
        """Whether the sheet goes on from earlier runs that it does not hold."""
        return self.progress.earlier_runs > 0 and not self.slip

    @cached_property
    def answered(self) -> "Prospects | None":
        """The prospects without the runs that lack a result. None if no run does, or most do."""
        holes, finding = self.progress.holes, self.finding
        if not holes or 2 * len(holes) > self.progress.runs or finding.layout.replicates > 1:
            return None
        return Prospects(without_holes(finding, self.progress), self.naming, self.request)

    @property
    def lacks_products(self) -> bool:
        """Whether the runs estimate curvature, but not the whole quadratic model."""
        fits, model = among(self.finding.evidence, Estimability), self.finding.model
        return bool(model.squared and fits and fits.missing and not self.tied)

    @cached_property
    def before_adding(self) -> "Prospects | None":
        """The prospects of the finished runs alone, where those test every term of the same model
        but need a larger effect."""
        done, finding = self.done, self.finding
        if not (self.added and done) or done.array.levels != finding.array.levels:
            return None
        if done.blocks is not None or done.whole_plots is not None:
            return None
        centres = finding.layout.centre_runs[: self.progress.runs - self.progress.in_array]
        layout = Layout(centre_runs=centres)
        alone = Finding(done.array, done.gwlp, finding.model, (), False, 0, layout)
        before = Prospects(alone, self.naming, self.request)
        tests_all = len(before.known_power) == len(before.power)
        return before if tests_all and before.needed_signal > self.needed_signal else None

    @cached_property
    def spoils_finished(self) -> bool:
        """Whether interactions bias a main effect that the finished runs alone keep clear."""
        done, worst = self.done, self.mixing.worst
        if not (self.added and done and worst and len(worst.term) == 1):
            return False
        model = Model(done.array.levels)
        if self.finding.model.quadratic or self.finding.model.missing_rank(done.array.rows):
            return False
        alone = Finding(done.array, done.gwlp, model, (), False, 0, Layout())
        return not Prospects(alone, self.naming).is_biased

    @property
    def signal(self) -> float:
        return self.request.signal if self.request else DEFAULT_SIGNAL

    @property
    def wanted_power(self) -> float:
        return (self.request and self.request.power) or USUAL_POWER

    @property
    def is_given(self) -> bool:
        """Whether the user brought the runs, to `check` or to `augment`."""
        return self.done is not None

    @property
    def is_only_checked(self) -> bool:
        """Whether the user brought all the runs, and none are added."""
        return self.is_given and not self.added

    @property
    def done(self) -> Finished | None:
        """The runs that the user brought."""
        return self.request.done if self.request else None

    @property
    def responses(self) -> tuple[str, ...]:
        """The names that the request has for the columns of results."""
        return self.request.responses if self.request else ()

    @property
    def runs(self) -> int:
        layout = self.finding.layout
        return self.finding.array.runs * layout.replicates + len(layout.centre_runs)

    @cached_property
    def sheet(self) -> SheetRuns:
        return sheet_runs(self.finding)

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        return sensitivity(self.finding)

    @property
    def tests(self) -> tuple[TermTest, ...]:
        return self.sensitivity.tests if self.sensitivity else ()

    @cached_property
    def power(self) -> dict[Factors, float | None]:
        terms = self.finding.model.terms
        if not self.sensitivity:
            return dict.fromkeys(terms)
        return dict(zip(terms, self.sensitivity.power(self.signal), strict=True))

    @cached_property
    def known_power(self) -> dict[Factors, float]:
        """The power of each term that has a test."""
        return {term: value for term, value in self.power.items() if value is not None}

    @cached_property
    def lost(self) -> list[Factors]:
        """The terms that these runs cannot estimate, though others that are allowed could."""
        lost = (test.term for test in self.tests if not test.noncentrality)
        return [term for term in lost if term not in self.tied]

    @cached_property
    def twins(self) -> Factors:
        """The two factors that are lost, if they are all that is, and each fixes the other's level."""
        if list(map(len, self.lost)) != [1, 1]:
            return ()
        pair, array = (*self.lost[0], *self.lost[1]), self.finding.array
        settings = len(np.unique(array.rows[:, pair], axis=0))
        return pair if all(array.levels[factor] == settings for factor in pair) else ()

    @cached_property
    def tied(self) -> list[Factors]:
        """The terms that the rules keep any runs from estimating in full."""
        left_out = self.sensitivity.left_out if self.sensitivity else ()
        return [
            test.term for test in self.tests if test.term in left_out and not test.noncentrality
        ]

    @property
    def tied_factors(self) -> list[Factors]:
        """The factors in those terms, each as a term of its own."""
        return [(factor,) for factor in sorted({f for term in self.tied for f in term})]

    @cached_property
    def untested(self) -> list[Factors]:
        """The terms that can be estimated, but have no error to be tested against."""
        return [test.term for test in self.tests if test.noncentrality and not test.error_freedom]

    @property
    def is_weak(self) -> bool:
        return min(self.known_power.values(), default=1) < self.wanted_power

    @cached_property
    def needed_signal(self) -> float:
        """The least signal, rounded up to a tenth, at which every test has the wanted power."""
        assert self.sensitivity
        return ceil(10 * self.sensitivity.signal_for(self.wanted_power)) / 10

    @property
    def faint(self) -> list[Factors]:
        """The terms whose tests will most likely miss an effect of the signal's size."""
        least = min(_FAINT_POWER, self.wanted_power)
        return [term for term, power in self.known_power.items() if power < least]

    @cached_property
    def mixing(self) -> Mixing:
        return mixing(self.array_alone or self.finding)

    @cached_property
    def array_alone(self) -> Finding | None:
        """The finding without its centre points, if only they mix up terms that it keeps apart.

        They can, beside factors of three levels or unordered ones. The array is then judged alone.
        """
        finding = self.finding
        if not finding.layout.centre_runs or not self.sensitivity:
            return None
        alone = replace(finding, layout=replace(finding.layout, centre_runs=(), centre_blocks=()))
        tests = sensitivity(alone)
        if not tests or not tests.is_independent:
            return None
        is_alike = (
            self.sensitivity.is_independent and mixing(finding).biased == mixing(alone).biased
        )
        return None if is_alike else alone

    @property
    def is_biased(self) -> bool:
        """Whether an interaction that is left out could distort a term."""
        finding = self.finding
        if self.mixing.biased or self.mixing.is_complete:
            return bool(self.mixing.biased)
        return any(finding.gwlp[: 4 if finding.model.interactions else 3])

    @property
    def block_loss(self) -> BlockLoss | None:
        return among(self.finding.evidence, BlockLoss)

    @property
    def breaches(self) -> tuple[int, ...]:
        found = among(self.finding.evidence, Breaches)
        return found.runs if found else ()
