"""The pictures that go with a verdict."""

from catalog.reports.pictures.correlation_map import correlation_map
from catalog.reports.pictures.power_curve import power_curve
from catalog.reports.verdicts.prospects import Prospects


def figures(case: Prospects) -> str:
    """Both pictures with their captions, as HTML. One that is too large to make is named instead."""
    pieces = []
    if drawing := correlation_map(case.finding, case.naming):
        pieces.append(drawing.figure())
    elif case.finding.array.factors > 1:
        pieces.append("<p>The design is too large for a map of its correlations.</p>")
    if drawing := power_curve(case):
        pieces.append(drawing.figure())
    return "\n".join(pieces)
