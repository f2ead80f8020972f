"""What is proven for a model without trying arrays: sizes that are ruled out, and a floor."""

from functools import lru_cache
from itertools import combinations, islice

from catalog.answers.demands import Demands
from catalog.answers.evidence import EmptyFace, Evidence, LostCell, Unmet
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.arrays.models import Factors
from catalog.arrays.types import Levels
from catalog.bounds.avoidance import Completer, groups, is_face_empty
from catalog.runtime.work import Steps, growing

# Of the sets of factors that must be balanced, at most this many of each kind go into a proof.
_MAX_SETS = 500


def rule_out(inquiry: Inquiry) -> None:
    """Rule out an orthogonal array for the goal, if the forbidden combinations, an empty slice or
    counting prove that there is none.
    """
    goal = inquiry.goal
    if not goal.demands.strength:
        return
    sizes = goal.demands.sizes(goal.levels, goal.runs)
    if proof := proof_at_every_size(goal.levels, goal.demands) or inquiry.plain.emptiness:
        inquiry.rule_out(proof)
    elif goal.runs not in sizes and not goal.done:
        inquiry.rule_out(Unmet(goal.demands, goal.runs, sizes.step, sizes.start))


def may_be_orthogonal(goal: Goal) -> bool:
    """Whether nothing rules out that all the terms and the blocks are orthogonal at this size."""
    demands = goal.demands
    if goal.all_runs % goal.blocked_model.divisor or demands.left_out:
        return False
    # Finished runs may hold a forbidden combination, so with them the proof does not apply.
    if demands.strength or goal.done:
        return True
    orthogonal = Demands(goal.target.strength, demands.interactions, True, demands.forbidden)
    return not proof_at_every_size(goal.levels, orthogonal)


def wants_orthogonal_arrays(inquiry: Inquiry) -> bool:
    """Whether an orthogonal array may exist, and is either demanded or could leave no loss."""
    if inquiry.plain.emptiness:
        return False
    return bool(inquiry.goal.demands.strength) or may_be_orthogonal(inquiry.goal)


def floor_of_the_union(inquiry: Inquiry) -> Steps:
    """The source that raises the floor on the GWLP of the finished and the added runs together.

    It waits until the added runs are fully efficient, since only then does the GWLP decide.
    """
    if not inquiry.goal.done or not may_be_orthogonal(inquiry.goal):
        return
    share = 0.0
    for work in growing(0.02, 1.3):
        allowance = yield work
        if inquiry.is_lossless:
            share += work
            inquiry.unconditional.advance_for(allowance, share)
            if inquiry.unconditional.is_exhausted:
                return


@lru_cache(maxsize=16)
def proof_at_every_size(levels: Levels, demands: Demands) -> Evidence | None:
    """The proof that the forbidden combinations leave no array that meets the demands, if any.

    The strength alone is tried first, since a proof with fewer conditions says more.
    """
    if not demands.strength or not demands.forbidden:
        return None
    proof = _proof_for(levels, Demands(demands.strength, forbidden=demands.forbidden))
    if proof is None and demands.orthogonal and demands.interactions:
        stricter = Demands(demands.strength, demands.interactions, True, demands.forbidden)
        return _proof_for(levels, stricter)
    return proof


def _proof_for(levels: Levels, demands: Demands) -> Evidence | None:
    """Look for a proof that the forbidden combinations prevent the balance that is demanded.

    Each group of factors that forbidden combinations link is taken alone. Either a set of factors
    that must be balanced has a combination of levels that no allowed run holds, or no weights on
    the allowed runs balance all such sets.
    """
    model, strength = demands.model(levels), demands.strength
    margins = model.margins() if demands.orthogonal else []
    for group in groups(model):
        named = (tuple(f for f, _ in cell) for cell in model.forbidden if cell[0][0] in group)
        sets: list[Factors] = [factors for factors in named if len(factors) <= strength]
        sets += islice(combinations(group, min(strength, len(group))), _MAX_SETS)
        inside = {tuple(f for f in margin if f in group) for margin in margins}
        sets += sorted(inside - {()})[:_MAX_SETS]
        if cell := Completer(model).lost_cell(dict.fromkeys(sets)):
            return LostCell(demands, cell)
        if is_face_empty(model, group, sets):
            return EmptyFace(demands, group)
    return None
