"""The source that lists all designs of a slice on the spot, by lifting, and so proves their ranks."""

from collections.abc import Iterator
from functools import partial

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import EmptySlice, Ranked
from catalog.answers.inquiry import Inquiry, Means
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp_from_totals, leading_zeros
from catalog.arrays.types import Ints
from catalog.bounds.sizes import highest_strength
from catalog.enumeration.packed import is_enumerable
from catalog.enumeration.reach import is_too_large_to_list
from catalog.runtime.contradictions import FaultyEnumeration
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance, Steps, growing

# Each attempt starts from the slices that the last one finished, with four times its work.
FIRST_ATTEMPT = 0.025
_MAX_STORED_PARENTS = 100_000


def rank(inquiry: Inquiry) -> Steps:
    """Enumerate the slice, with more work at each attempt, and give the inquiry its first designs."""
    target = inquiry.target
    for work in growing(FIRST_ATTEMPT, 4) if is_enumerable(target) else ():
        allowance = yield work
        for listed, cells in complete_slices(inquiry, allowance):
            first = ranked_candidates(listed, cells, list(range(min(inquiry.top, len(cells)))))
            inquiry.raise_floor(first[0].gwlp)
            inquiry.rank(first, are_all=listed == target)


def complete_slices(inquiry: Inquiry, allowance: Allowance) -> Iterator[tuple[Slice, Ints]]:
    """Yield each nonempty slice that can be enumerated within the allowance, with its designs, from
    the highest strength down to the target's.

    A slice of higher strength is far smaller, and holds the first ranks of the lower ones.
    """
    target = inquiry.target
    highest = min(highest_strength(target.levels, target.runs), len(target.levels) - 1)
    for strength in range(max(highest, target.strength), target.strength - 1, -1):
        listed = target._replace(strength=strength)
        part = Allowance(allowance.left / (1 if listed == target else 3), allowance.deadline)
        result = None if inquiry.is_settled else all_designs(listed, inquiry.means, part)
        allowance.spent += part.spent
        if result is None:
            continue
        reached, cells = result
        if len(cells):
            yield listed, cells
        elif listed == target:
            inquiry.rule_out(EmptySlice(*reached, is_part=reached != target))


def all_designs(target: Slice, means: Means, allowance: Allowance) -> tuple[Slice, Ints] | None:
    """The slice and its designs in rank order; None if they cannot be enumerated in the allowance.

    If a slice with fewer factors turns out to be empty on the way, that one is returned instead.
    """
    if (cells := _known(means, target)) is not None:
        return target, cells
    if allowance.left <= 0 or allowance.deadline.passed or is_too_large_to_list(target):
        return None
    # Put off, since numba takes long to load.
    from catalog.enumeration.on_the_spot import enumerate_slice

    try:
        return enumerate_slice(target, allowance, partial(_known, means), means.enumerated)
    except OutOfReach:
        return None


def _known(means: Means, target: Slice) -> Ints | None:
    if target not in means.enumerated:
        row = means.catalog.slice(target)
        if row is None or not row.is_whole or row.n_designs > _MAX_STORED_PARENTS:
            return None
        cells = means.catalog.design_cells(target.levels, target.runs, 0, row.n_designs)
        means.enumerated[target] = cells
    return means.enumerated[target]


def ranked_candidates(listed: Slice, cells: Ints, places: list[int]) -> list[Candidate]:
    """The designs at these places among all those of a slice."""
    # Put off, since numba takes long to load.
    from catalog.enumeration.scores import score_designs

    totals, _ = score_designs(listed.levels, cells[[0, *places]])
    best, *patterns = (gwlp_from_totals(row, listed.runs) for row in totals.tolist())
    if any(leading_zeros(pattern) < listed.strength for pattern in patterns):
        raise FaultyEnumeration(listed)
    return [
        Candidate(
            Array.from_cells(listed.levels, cells[at]),
            pattern,
            (Ranked(listed.strength, at + 1, len(cells), pattern == best, False),),
        )
        for at, pattern in zip(places, patterns, strict=True)
    ]
