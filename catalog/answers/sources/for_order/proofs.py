"""Going through every relabelling of the listed designs. If they are all, that is a proof."""

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.enumeration import FIRST_ATTEMPT, all_designs
from catalog.answers.sources.for_order.starts import bound_of
from catalog.answers.sources.stored import ranking_slice
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.enumeration.packed import is_enumerable
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import methods
from catalog.search.ordered.relabellings import Relabellings, can_relabel
from catalog.store.reader import Catalog

# A slice with more designs is not gone through: they take a millisecond or more each.
_MAX_DESIGNS = 20_000
_FIRST_DESIGNS = 50
_READING_SECONDS = 1e-5


def every_relabelling(inquiry: Inquiry, may_enumerate: bool = True) -> Steps:
    """Go through the stored designs, or those of an enumeration if the user gives it time."""
    goal, target = inquiry.goal, inquiry.target
    if not can_relabel(goal.levels, goal.demands.ordered, target.strength):
        return
    may_enumerate &= is_enumerable(target) and not inquiry.means.rests_on_records
    designs, is_complete, place = None, False, 0
    for work in growing(2 * FIRST_ATTEMPT, 2):
        allowance = yield work
        if designs is None:
            cells, is_complete = stored_designs(inquiry.means.catalog, target)
            allowance.spent += _READING_SECONDS * len(cells)
            in_hand = [] if is_complete else [own.array.rows for own in inquiry.candidates]
            designs = [*in_hand, *cells]
        if may_enumerate and not is_complete:
            listing = Allowance(work, allowance.deadline)
            listed = all_designs(target, inquiry.means, listing)
            allowance.spent += listing.spent
            may_enumerate = listed is None
            if listed and 0 < len(listed[1]) <= _MAX_DESIGNS:
                designs, is_complete, place = list(listed[1]), True, 0
        part = Allowance(work, allowance.deadline)
        while place < len(designs) and _try(inquiry, designs[place], part):
            place += 1
        allowance.spent += part.spent
        if place == len(designs) and not (may_enumerate and not is_complete):
            inquiry.tried_all = is_complete and inquiry.best is not None
            return


def stored_designs(catalog: Catalog, target: Slice) -> tuple[Ints, bool]:
    """The first stored designs as cell numbers, and whether the target's are all among them."""
    row = ranking_slice(catalog, target)
    if row and row.is_whole and row.strength <= target.strength and row.n_designs <= _MAX_DESIGNS:
        return catalog.design_cells(target.levels, target.runs, 0, row.n_designs), True
    return catalog.design_cells(target.levels, target.runs, 0, _FIRST_DESIGNS), False


def _try(inquiry: Inquiry, design: Ints, allowance: Allowance) -> bool:
    """Offer the relabellings of a design, given as rows or cells. Returns whether all were."""
    goal, target = inquiry.goal, inquiry.target
    if design.ndim == 1:
        design = Array.from_cells(target.levels, design).with_levels(goal.levels).rows
    ways = Relabellings(
        goal.levels, goal.demands.ordered, target.strength, lambda: bound_of(inquiry), allowance
    )
    pattern = None
    for rows in ways.of(design):
        with inquiry.charging(allowance):
            pattern = pattern or inquiry.measures.gwlp(rows)
            if leading_zeros(pattern) < target.strength:
                return True
            origin = Searched(methods.RELABELLING, inquiry.means.seed)
            inquiry.consider(rows, origin, pattern=pattern)
    return ways.is_complete
