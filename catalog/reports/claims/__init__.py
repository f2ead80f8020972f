"""Evidence in an engineer's words, for the command line, Python and the site alike.

Only this package writes a claim of proof, and a sentence states every condition that its evidence
carries. Each module has the sentences for the module of `catalog.answers.evidence` of its name.
"""

from collections.abc import Iterable

from catalog.answers import evidence as kinds
from catalog.answers.evidence import Evidence, Recorded, Unbeatable, among
from catalog.reports.claims import (
    absence,
    layouts,
    ordering,
    origin,
    plots,
    region,
    sizes,
    standing,
    surfaces,
)
from catalog.reports.phrases import Naming, joined

_SUBJECTS = (absence, origin, surfaces, standing, ordering, layouts, plots, region, sizes)
_NO_NAMES = Naming((), ())
# How an array was come by does not help to judge it.
_METHODS = (kinds.Constructed, kinds.Searched, kinds.BesideFactorials, kinds.Joined)
_STANDINGS = (kinds.Ranked, kinds.InPrefix, kinds.FullFactorial, Unbeatable)


def in_brief(evidence: Iterable[Evidence]) -> list[Evidence]:
    """The evidence that is printed without --verbose: no method, and one claim to be the best."""
    items = [
        item
        for item in evidence
        if not isinstance(item, _METHODS) and not (isinstance(item, Recorded) and not item.origin)
    ]
    for_model = among(items, kinds.BestForModel)
    if for_model and for_model.proven:
        return [item for item in items if not isinstance(item, _STANDINGS)]
    return items


def sentences(evidence: Iterable[Evidence], naming: Naming = _NO_NAMES) -> str:
    """What the evidence says. Bounds that only support another claim have no sentence.

    Evidence about a model names factors, and needs the `naming`.
    """
    items = list(evidence)
    if among(items, Unbeatable):
        # How this program came by a proven record is of no use to the reader.
        items = [item for item in items if not isinstance(item, Recorded) or item.origin]
    return joined(*(subject.sentence(item, naming) for item in items for subject in _SUBJECTS))
