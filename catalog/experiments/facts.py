"""What is known of a run size without computing: by arithmetic, or from the catalog."""

from catalog.arrays.bounds import possible_runs, rao_bound, run_divisor
from catalog.arrays.levels import Family, Slice, format_levels, is_part_of
from catalog.errors import BadInput
from catalog.store.reader import Catalog
from catalog.store.rows import SliceRow

MAX_ANSWER_RUNS = 100_000


def check_runs(runs: int | None, what: str) -> None:
    if runs is not None and not 1 <= runs <= MAX_ANSWER_RUNS:
        raise BadInput(f"{what} must be from 1 to {MAX_ANSWER_RUNS:,}")


def ruled_out(catalog: Catalog, target: Slice) -> str | None:
    """A proof that the slice is empty, if there is one at hand."""
    levels, strength, runs = target
    divisor = run_divisor(levels, strength)
    if runs % divisor:
        return (
            f"By divisibility: for strength {strength} the run size must be a multiple of "
            f"{_large(divisor)}, and {runs} is not."
        )
    if runs < (least := rao_bound(levels, strength)):
        return f"By Rao's bound: strength {strength} needs at least {_large(least)} runs."
    for row in catalog.empty_slices(runs, strength):
        if is_part_of(row.slice.levels, levels):
            return empty_words(row.slice, target)
    for row in catalog.slices_of(levels):
        lower = row.runs == runs and row.strength < strength
        if lower and any(best.strength < strength for best in catalog.designs(levels, runs, 0, 1)):
            return empty_words(target, target)
    return None


def _large(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{len(str(number)) - 1}"


def empty_words(empty: Slice, target: Slice) -> str:
    if empty.levels == target.levels:
        return f"By complete enumeration: no design of {empty.runs} runs has that strength."
    return (
        f"By complete enumeration of a part of the factors: even {format_levels(empty.levels)} "
        f"has no array of strength {empty.strength} in {empty.runs} runs."
    )


def ranking_slice(catalog: Catalog, target: Slice) -> SliceRow | None:
    """The stored slice that ranks the target's designs best: its own, or one that begins alike.

    A slice of higher strength is a prefix of it, and it is a prefix of one of lower strength.
    """
    rows = [r for r in catalog.slices_of(target.levels) if r.runs == target.runs and r.n_designs]
    return min(
        rows,
        key=lambda row: (row.strength > target.strength, abs(row.strength - target.strength)),
        default=None,
    )


def nearest_sizes(catalog: Catalog, family: Family, runs: int) -> list[int]:
    """The nearest sizes below and above that nothing at hand rules out."""
    sizes = possible_runs(*family, max_runs=MAX_ANSWER_RUNS)
    sides = ((n for n in reversed(sizes) if n < runs), (n for n in sizes if n > runs))
    nearest = [next((n for n in side if not ruled_out(catalog, family.at(n))), 0) for side in sides]
    return list(filter(None, nearest))
