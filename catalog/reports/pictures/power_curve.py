"""The picture of power against runs."""

from collections.abc import Iterator
from math import floor, log10

from catalog.answers.power.growth import Replicated, by_replicates, if_orthogonal
from catalog.reports.phrases import chance, counted
from catalog.reports.pictures import svg
from catalog.reports.verdicts.prospects import Prospects

_WIDTH, _HEIGHT = 430, 290
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 414, 24, 222
_LEGEND_Y = 278
_MOST_TICKS = 7
# The axis goes on a little past the last point.
_SPARE = 1.08
_DASHES = "6 4"


def power_curve(case: Prospects) -> svg.Drawing | None:
    """Draw the power of the weakest test against the number of runs. None if it is not known."""
    points = by_replicates(case.finding, case.signal, case.wanted_power)
    if not points:
        return None
    own = next(point for point in points if point.replicates == case.finding.layout.replicates)
    plot = _Plot(points[-1].runs * _SPARE)
    shapes = [*plot.axes(), *plot.goal(case.wanted_power)]
    if ideal := if_orthogonal(case.finding, case.signal, int(plot.most_runs)):
        dashed = [plot.at(runs, power) for runs, power in ideal]
        shapes.append(svg.line(dashed, svg.QUIET, stroke_width=1.5, stroke_dasharray=_DASHES))
    tested = [plot.at(point.runs, point.power) for point in points if point.power]
    shapes.append(svg.line(tested, svg.BLUE, stroke_width=2))
    shapes += [plot.marker(point, is_own=point is own) for point in points]
    shapes += [plot.label(own), *_legend(has_ideal=bool(ideal))]
    caption = _caption(case, points, own, has_ideal=bool(ideal))
    return svg.Drawing("Power against runs", caption, _WIDTH, _HEIGHT, shapes)


class _Plot:
    """Runs from 0 to the right, and power from 0 to 1 upwards."""

    def __init__(self, most_runs: float) -> None:
        self.most_runs = most_runs

    def at(self, runs: float, power: float) -> tuple[float, float]:
        return _LEFT + (_RIGHT - _LEFT) * runs / self.most_runs, _BOTTOM - (_BOTTOM - _TOP) * power

    def axes(self) -> Iterator[str]:
        for per_cent in range(0, 101, 20):
            y = self.at(0, per_cent / 100)[1]
            yield svg.line([(_LEFT, y), (_RIGHT, y)], "#e1e6eb" if per_cent else svg.QUIET)
            yield svg.text(f"{per_cent}%", _LEFT - 6, y + 4, "end", fill=svg.QUIET)
        for runs in range(0, int(self.most_runs) + 1, _round_step(self.most_runs / _MOST_TICKS)):
            x = self.at(runs, 0)[0]
            yield svg.line([(x, _BOTTOM), (x, _BOTTOM + 4)], svg.QUIET)
            yield svg.text(f"{runs:,}", x, _BOTTOM + 18, "middle", fill=svg.QUIET)
        yield svg.text("runs in all", (_LEFT + _RIGHT) / 2, _BOTTOM + 35, "middle")
        yield svg.upright_text("chance of detecting the effect", 13, (_TOP + _BOTTOM) / 2, "middle")

    def goal(self, power: float) -> Iterator[str]:
        y = self.at(0, power)[1]
        yield svg.line([(_LEFT, y), (_RIGHT, y)], svg.INK, stroke_dasharray="1 3")
        yield svg.text(f"aim: {100 * power:g}%", _LEFT + 4, y - 4, fill=svg.QUIET)

    def marker(self, point: Replicated, is_own: bool) -> str:
        x, y = self.at(point.runs, point.power or 0)
        hint = svg.hint(f"{_size(point)}: {_power(point)}")
        radius, fill = (6, svg.INK) if is_own else (4, "#fff")
        stroke = svg.INK if is_own else svg.BLUE
        return svg.element(
            "circle", hint, cx=x, cy=y, r=radius, fill=fill, stroke=stroke, stroke_width=2
        )

    def label(self, own: Replicated) -> str:
        """The words beside the design's own point. They go below the curve, where there is room."""
        x, y = self.at(own.runs, own.power or 0)
        words = f"this design: {_power(own)}"
        x = min(x + 12, _WIDTH - 8 - svg.text_width(words))
        y = min(y + 19, _BOTTOM - 5)
        halo = {"stroke": "#fff", "stroke_width": 4, "paint_order": "stroke"}
        return svg.text(words, x, y, None, font_weight=600, **halo)


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, … that is at least this."""
    unit: int = 10 ** max(0, floor(log10(least)))
    return next(unit * size for size in (1, 2, 5, 10) if unit * size >= least)


def _legend(has_ideal: bool) -> Iterator[str]:
    y = _LEGEND_Y - 4
    yield svg.line([(_LEFT, y), (_LEFT + 26, y)], svg.BLUE, stroke_width=2)
    yield svg.element(
        "circle", cx=_LEFT + 13, cy=y, r=4, fill="#fff", stroke=svg.BLUE, stroke_width=2
    )
    yield svg.text("its runs, repeated", _LEFT + 32, _LEGEND_Y, fill=svg.QUIET)
    if has_ideal:
        x = _LEFT + 170
        yield svg.line([(x, y), (x + 26, y)], svg.QUIET, stroke_width=1.5, stroke_dasharray=_DASHES)
        yield svg.text("an ideal array", x + 32, _LEGEND_Y, fill=svg.QUIET)


def _size(point: Replicated) -> str:
    return f"{counted(point.runs, 'run')} ({counted(point.replicates, 'replicate')})"


def _power(point: Replicated) -> str:
    return chance(point.power) if point.power else "no test"


def _caption(case: Prospects, points: list[Replicated], own: Replicated, has_ideal: bool) -> str:
    unit = "standard deviation" if case.signal == 1 else "standard deviations"
    among = " of those that can be estimated" if case.lost else ""
    words = [
        f"The chance of detecting an effect of {case.signal:g} {unit}, for the term that is hardest "
        f"to detect{among}, in tests at 5%."
    ]
    enough = next((point for point in points if (point.power or 0) >= case.wanted_power), None)
    shown = [own] if enough is own else [own, enough or points[-1]]
    figures = "; ".join(f"{_size(point)}: {_power(point)}" for point in dict.fromkeys(shown))
    words.append(f"With {figures}.")
    if has_ideal:
        words.append("An ideal array has all terms uncorrelated, and exists only at some sizes.")
    return " ".join(words)
