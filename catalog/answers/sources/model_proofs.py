"""What is proven for a model without trying arrays: sizes that are ruled out, and a floor."""

from functools import lru_cache
from itertools import combinations, islice

from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence
from catalog.answers.model_evidence import EmptyFace, LostCell, Unmet
from catalog.answers.model_inquiry import ModelInquiry
from catalog.arrays.models import Factors
from catalog.arrays.types import Levels
from catalog.bounds.avoidance import Completer, groups, is_face_empty
from catalog.runtime.work import Steps, growing

_MAX_SETS = 500


def rule_out(inquiry: ModelInquiry) -> None:
    demands, levels, runs = inquiry.demands, inquiry.model.levels, inquiry.runs
    if not demands.strength:
        clear = Demands(inquiry.target.strength, demands.interactions, True, demands.forbidden)
        inquiry.may_be_orthogonal &= bool(len(inquiry.done)) or not at_every_size(levels, clear)
        return
    sizes = demands.sizes(levels, runs)
    if proof := at_every_size(levels, demands) or inquiry.plain.emptiness:
        inquiry.rule_out(proof)
    elif runs not in sizes and not len(inquiry.done):
        inquiry.rule_out(Unmet(demands, runs, sizes.step, sizes.start))


def floor_of_the_union(inquiry: ModelInquiry) -> Steps:
    """Once added runs leave no loss, find out what GWLP any array of the union's size can have."""
    share = 0.0
    for work in growing(0.02, 1.3) if len(inquiry.done) and inquiry.may_be_orthogonal else ():
        allowance = yield work
        if inquiry.is_lossless:
            share += work
            inquiry.unconditional.advance_for(allowance, share)
            if inquiry.unconditional.is_exhausted:
                return


@lru_cache(maxsize=16)
def at_every_size(levels: Levels, demands: Demands) -> Evidence | None:
    """Why the forbidden combinations leave no array that meets the demands, if they do."""
    model = demands.model(levels)
    plain = Demands(demands.strength, forbidden=demands.forbidden)
    stricter = Demands(demands.strength, demands.interactions, True, demands.forbidden)
    for own in [plain] + [stricter] * bool(demands.orthogonal and demands.interactions):
        margins = model.margins() if own.orthogonal and own.forbidden else []
        for group in groups(model):
            named = (tuple(f for f, _ in cell) for cell in model.forbidden if cell[0][0] in group)
            sets: list[Factors] = [part for part in named if len(part) <= own.strength]
            sets += islice(combinations(group, min(own.strength, len(group))), _MAX_SETS)
            inside = {tuple(f for f in margin if f in group) for margin in margins}
            sets += sorted(inside - {()})[:_MAX_SETS]
            if cell := Completer(model).lost_cell(dict.fromkeys(sets)):
                return LostCell(own, cell)
            if is_face_empty(model, group, sets):
                return EmptyFace(own, group)
    return None
