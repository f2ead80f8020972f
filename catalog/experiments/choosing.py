"""`best`: choosing the run size, and the best design at it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from catalog.arrays.bounds import highest_strength, lower_bound, possible_runs, prime_factors
from catalog.arrays.levels import Family, parse_levels
from catalog.arrays.types import Gwlp
from catalog.errors import BadInput
from catalog.experiments.blocking import settle_in_blocks
from catalog.experiments.design import Design
from catalog.experiments.facts import MAX_ANSWER_RUNS, check_runs, nearest_sizes, ruled_out
from catalog.experiments.settling import (
    DEFAULT_TIME_LIMIT,
    Outcome,
    Settler,
    Status,
    check_time_limit,
)
from catalog.experiments.sheets import check_seed
from catalog.experiments.wording import listed, settling_words
from catalog.search import MAX_SEARCH_RUNS
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any

MAX_TOP = 10_000
_LARGER_SHOWN = 4
# Each size that stays open leaves the next this much of its time.
_NEXT_SHARE = 0.55
# Above strength 3, a search shorter than this seldom finds what no construction gives.
_LITTLE_TIME = 2.0


class LargerSize(NamedTuple):
    """The best design at a larger catalogued run size."""

    runs: int
    label: str
    strength: int
    generalized_resolution: float | None
    gwlp: Gwlp


@dataclass(frozen=True)
class Answer:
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

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "status": self.status,
            "reason": self.reason,
            "smallest": self.smallest,
            "designs": [design.as_json() for design in self.designs],
            "nearest_runs": self.nearest_runs,
            "larger": [
                size._asdict() | {"gwlp": [str(value) for value in size.gwlp]}
                for size in self.larger
            ],
        }


def best(
    levels: str | Iterable[int],
    *,
    runs: int | None = None,
    max_runs: int | None = None,
    strength: int | None = None,
    top: int = 1,
    blocks: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    db: PathLike | None = None,
) -> Answer:
    """The best orthogonal array for factors with these levels.

    With `runs`, of that size; with `max_runs`, the best GWLP within that budget; with neither,
    at the smallest size that has one. `strength` defaults to 2. With `blocks`, only designs
    that split into orthogonal arrays count. What the catalog `db` lacks is computed within
    `time_limit` seconds, by a search that follows `seed` if enumeration is hopeless.
    """
    counts = parse_levels(levels)
    family = Family.parse(counts, strength)
    if runs is not None and max_runs is not None:
        raise BadInput("give a run size or a budget of runs, not both")
    check_runs(runs, "the run size")
    check_runs(max_runs, "the budget of runs")
    check_time_limit(time_limit)
    check_seed(seed)
    if not 1 <= top <= MAX_TOP:
        raise BadInput(f"the number of designs asked for must be from 1 to {MAX_TOP:,}")
    with catalog_if_any(db) as catalog:
        chooser = _Chooser(Settler(catalog, counts, time_limit, seed), family, top, blocks)
        if runs is not None:
            return chooser.at(runs, time_limit)
        if max_runs is not None:
            return chooser.within(max_runs, time_limit)
        return chooser.smallest(time_limit)


class _Chooser:
    def __init__(self, settler: Settler, family: Family, top: int, blocks: bool) -> None:
        self.settler, self.family, self.top, self.blocks = settler, family, top, blocks
        self.catalog = settler.catalog
        self.outcomes: dict[int, Outcome] = {}
        self.kind = f"orthogonal array of {family}" + (" that splits into blocks" * blocks)

    def settle(self, runs: int, time: float) -> Outcome:
        if runs not in self.outcomes:
            settle = settle_in_blocks if self.blocks else Settler.settle
            self.outcomes[runs] = settle(self.settler, self.family.at(runs), time, self.top)
        return self.outcomes[runs]

    def sizes(self, max_runs: int) -> list[int]:
        """The sizes worth trying. Past the search's limit only the full factorial can be had."""
        every = possible_runs(*self.family, max_runs=max_runs)
        return [n for n in every if n <= MAX_SEARCH_RUNS or n % self.family.cells == 0]

    def at(self, runs: int, time: float) -> Answer:
        outcome = self.settle(runs, time)
        if outcome.status == "found":
            return self.found(runs, "", time / 20)
        if outcome.status == "unknown":
            return self.unknown(runs)
        return self.impossible(f"in {runs} runs. {outcome.reason}", runs)

    def smallest(self, time: float) -> Answer:
        sizes = self.sizes(MAX_ANSWER_RUNS)
        if not sizes:
            raise BadInput(
                f"no array of {self.family} can be given: it would be past the limits of "
                f"{MAX_SEARCH_RUNS:,} runs for a fraction and {MAX_ANSWER_RUNS:,} for a factorial"
            )
        for runs in sizes:
            # Once time is short, only a size that a construction may answer is worth a look.
            late = self.settler.deadline.passed or (
                self.family.strength > 3 and time < _LITTLE_TIME
            )
            at_hand = runs % self.family.cells == 0 or len(prime_factors(runs)) == 1
            if late and len(self.outcomes) >= 3 and not at_hand:
                continue
            status = self.settle(runs, time).status
            if status == "found":
                return self.found(runs, "", 0)
            time *= _NEXT_SHARE if status == "unknown" else 1
        return self.unknown(self.open_below(MAX_ANSWER_RUNS, 0) or sizes[-1])

    def within(self, max_runs: int, time: float) -> Answer:
        """Sizes in the order of the best GWLP that bounds allow them, until none can win."""
        hopes = sorted((self._hope(runs), runs) for runs in self.sizes(max_runs))
        winner: tuple[Gwlp, int] | None = None
        # Sizes past the search's limit stay open unless a full factorial wins.
        unsettled = [n for n in possible_runs(*self.family, max_runs) if n > MAX_SEARCH_RUNS][:1]
        time /= 2 if len(hopes) > 1 else 1
        for hope, runs in hopes:
            if winner and (hope, runs) > winner:
                break
            stored = self.catalog.slice(self.family.at(runs))
            if winner and self.settler.deadline.passed and not stored:
                unsettled.append(runs)
                continue
            outcome = self.settle(runs, time)
            if outcome.designs:
                entry = (outcome.designs[0].gwlp, runs)
                winner = min(winner or entry, entry)
            if outcome.status == "unknown" or (outcome.designs and not outcome.designs[0].proven):
                unsettled.append(runs)
                time *= _NEXT_SHARE
        if winner is None and unsettled:
            return self.unknown(min(unsettled))
        if winner is None:
            proof = self.outcomes[max(self.outcomes)].reason if self.outcomes else self._too_few()
            return self.impossible(f"in {max_runs} runs or fewer. {proof}", max_runs)
        reason = f"Within {max_runs} runs, {winner[1]} runs give the best GWLP."
        if unsettled and any(winner[0]):
            reason = f"Within {max_runs} runs, {winner[1]} runs give the best GWLP that was found."
        return self.found(winner[1], reason, 0)

    def _hope(self, runs: int) -> Gwlp:
        """A GWLP that no array of this size can beat."""
        levels = self.family.levels
        strength = highest_strength(levels, runs)
        bound = lower_bound(levels, strength, runs)
        return tuple(bound * (order == strength) for order in range(len(levels)))

    def _too_few(self) -> str:
        sizes = possible_runs(*self.family, max_runs=0)
        if sizes.start > sizes.step:
            return ruled_out(self.catalog, self.family.at(sizes.start - sizes.step)) or ""
        return f"By divisibility: the run size must be a multiple of {sizes.step:,}."

    def open_below(self, runs: int, time: float) -> int | None:
        """The smallest size below `runs` that is not ruled out."""
        for size in possible_runs(*self.family, max_runs=runs - 1):
            target = self.family.at(size)
            if size in self.outcomes or self.blocks:
                if self.settle(size, 0).status != "impossible":
                    return size
            elif not ruled_out(self.catalog, target):
                stored = self.catalog.slice(target)
                result = None if stored else self.settler.all_designs(target, time)
                if result is None or len(result[1]):
                    return size
        return None

    def found(self, runs: int, reason: str, time: float) -> Answer:
        designs, below = self.outcomes[runs].designs, self.open_below(runs, time)
        if below is None and runs == self.family.cells and not self.blocks:
            size = (
                f"The full factorial, {runs:,} runs, is the only answer: no smaller array has "
                f"strength {self.family.strength}."
            )
        elif below is None:
            size = f"{runs:,} runs is the smallest size that has an {self.kind}."
        elif below in self.outcomes and self.outcomes[below].status == "unknown":
            size = f"{runs:,} runs may not be the smallest size: {below:,} is not ruled out."
        else:
            size = ""
        reason = " ".join(filter(None, [reason, size])) or designs[0].reason
        return Answer("found", reason, below is None, designs, [], self.larger(runs))

    def impossible(self, proof: str, runs: int) -> Answer:
        nearest = [n for n in self.nearest(runs) if n > runs or n not in self.outcomes]
        reason = f"There is no {self.kind} {proof}"
        if nearest:
            reason += (
                f" The nearest that could work: {listed([str(n) for n in nearest], 'or')} runs."
            )
        return Answer("impossible", reason, self.open_below(runs, 0) is None, [], nearest, [])

    def nearest(self, runs: int) -> list[int]:
        least = 2 * min(nearest_sizes(self.catalog, self.family, 0), default=0) * self.blocks
        return [
            n for n in nearest_sizes(self.catalog, self.family, max(runs, least - 1)) if n >= least
        ]

    def unknown(self, runs: int) -> Answer:
        target = self.family.at(runs)
        reason = (
            f"No {self.kind} was found in {runs:,} runs within the limits, and none is "
            f"ruled out. {settling_words(target)}"
        )
        smallest = self.open_below(runs, 0) is None
        return Answer("unknown", reason, smallest, [], self.nearest(runs), [])

    def larger(self, runs: int) -> list[LargerSize]:
        levels = self.family.levels
        sizes = sorted({row.runs for row in self.catalog.slices_of(levels) if row.runs > runs})
        return [
            LargerSize(row.runs, row.label, row.strength, row.generalized_resolution, row.pattern())
            for size in sizes
            for row in self.catalog.designs(levels, size, 0, 1)
            if row.strength >= self.family.strength
        ][:_LARGER_SHOWN]
