"""The sentences that say how an array splits into parts or blocks."""

from catalog.answers import evidence as kinds
from catalog.reports.phrases import Naming


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Union(strength, sizes):
            parts = "+".join(map(str, sizes))
            return f"It is a union of {parts} runs, each part {_array_of(strength)}."
        case kinds.Irreducible(strength):
            return (
                f"It is irreducible at strength {strength}: no part of it is {_array_of(strength)}."
            )
        case kinds.BestThatSplits(strength):
            return (
                f"Every better design of this size is irreducible at strength {strength}; this is "
                "the best that splits."
            )
        case kinds.Split(_, True, of_one_replicate=True):
            return "No other split of one replicate into blocks of these sizes confounds less."
        case kinds.Split(_, True):
            return "No other split of its runs into blocks of these sizes confounds less."
        case kinds.Split(_, False):
            return "Its split into blocks has the least confounding that was found."
    return None


def _array_of(strength: int) -> str:
    if strength == 1:
        return "balanced (strength 1)"
    return f"an orthogonal array of strength {strength}"
