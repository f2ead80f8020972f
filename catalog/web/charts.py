"""The coordinates of the charts on the pages of families and slices. Templates draw them as SVG."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, log10
from typing import Any, NamedTuple

WIDTH, HEIGHT = 480, 270
LEFT, RIGHT, TOP, BOTTOM = 56, 470, 14, 222
MAX_SERIES = 7
_MAX_LABELS = 7


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    series: int
    title: str


class Tick(NamedTuple):
    at: float
    text: str


class Chart(NamedTuple):
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    legend: list[str]
    bars: list[Bar]
    lines: list[list[tuple[float, float, str]]]


class Pivot(NamedTuple):
    """A distribution as a table: a row for each aberration, a column for each type."""

    types: list[str]
    rows: list[tuple[str, list[int], int]]
    totals: list[int]


class _Scale:
    """A vertical axis, from 0 to a round number above the greatest value."""

    def __init__(self, greatest: float, whole: bool) -> None:
        rough = max(greatest / 4, 1 if whole else 0) or 0.25
        unit = 10.0 ** floor(log10(rough))
        self.step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough)
        self.steps = max(1, ceil(greatest / self.step))

    def y(self, value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * value / (self.step * self.steps), 1)

    def ticks(self) -> list[Tick]:
        values = [self.step * n for n in range(self.steps + 1)]
        texts = [f"{value:g}" if values[-1] < 1e6 else _powered(value) for value in values]
        return [Tick(self.y(value), text) for value, text in zip(values, texts, strict=True)]


def _powered(value: float) -> str:
    digits, _, power = f"{value:.1e}".partition("e")
    return f"{float(digits):g}e{int(power)}" if value else "0"


def stacked_bars(labels: Sequence[str], series: dict[str, list[int]]) -> Chart:
    """One bar for each label, stacked from the series."""
    heights = [sum(values) for values in zip(*series.values(), strict=True)]
    scale, slot = _Scale(max(heights, default=0), whole=True), (RIGHT - LEFT) / max(len(labels), 1)
    width, bars = min(0.8 * slot, 48), []
    for place, label in enumerate(labels):
        below, x = 0, round(LEFT + slot * (place + 0.5) - width / 2, 1)
        for number, (name, values) in enumerate(series.items()):
            if values[place]:
                top = scale.y(below + values[place])
                height = max(round(scale.y(below) - top, 1), 1)
                title = f"{label}, {name}: {values[place]:,}"
                bars.append(
                    Bar(x, min(top, BOTTOM - height), round(width, 1), height, number, title)
                )
            below += values[place]
    ticks = [Tick(round(LEFT + slot * (n + 0.5), 1), label) for n, label in enumerate(labels)]
    return Chart(_thinned(ticks), scale.ticks(), list(series), bars, [])


def _thinned(ticks: list[Tick]) -> list[Tick]:
    """As many of the ticks, at equal steps, as there is room to label."""
    room = _MAX_LABELS
    if all(len(tick.text) < 3 for tick in ticks):
        room *= 2
    return ticks[:: ceil(len(ticks) / room) or 1]


def basis_chart(basis: list[dict[str, Any]]) -> Chart:
    elements = [int(entry["elements"]) for entry in basis]
    return stacked_bars([str(entry["runs"]) for entry in basis], {"elements": elements})


def best_chart(slices: list[dict[str, Any]]) -> Chart:
    """The best aberration and its lower bound against the run size."""
    known = [entry for entry in slices if entry["best_label"]]
    first, last = known[0]["runs"], known[-1]["runs"]
    scale = _Scale(max(float(Fraction(entry["best_aberration"])) for entry in known), whole=False)

    def x(runs: int) -> float:
        share = (runs - first) / (last - first) if last > first else 0.5
        return round(LEFT + 16 + (RIGHT - LEFT - 32) * share, 1)

    lines = [
        [
            (x(e["runs"]), scale.y(float(Fraction(e[key]))), f"{e['runs']} runs: {e[key]}")
            for e in known
        ]
        for key in ("best_aberration", "lower_bound")
    ]
    ticks = [Tick(x(entry["runs"]), str(entry["runs"])) for entry in known]
    return Chart(_thinned(ticks), scale.ticks(), ["best design", "lower bound"], [], lines)


def pivot(distribution: list[dict[str, Any]], unit: str) -> Pivot:
    """The table of a distribution's "designs" or "arrays", with the types of fewest parts first."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for entry in distribution:
        counts[entry["aberration"]][entry["type"]] = int(entry[unit])
    kinds = {entry["type"] for entry in distribution}
    types = sorted(kinds, key=lambda kind: (kind.count("+"), [int(n) for n in kind.split("+")]))
    rows = [(value, [own[kind] for kind in types], own.total()) for value, own in counts.items()]
    return Pivot(types, rows, [sum(own[kind] for own in counts.values()) for kind in types])


def distribution_chart(table: Pivot) -> Chart:
    """A distribution as stacked bars. The commonest types each have a colour, and the rest share one."""
    commonest = sorted(range(len(table.types)), key=lambda at: -table.totals[at])
    shown = sorted(commonest if len(commonest) <= MAX_SERIES else commonest[: MAX_SERIES - 1])
    series = {table.types[at]: [counts[at] for _, counts, _ in table.rows] for at in shown}
    if len(shown) < len(commonest):
        rest = [total - sum(counts[at] for at in shown) for _, counts, total in table.rows]
        series["other types"] = rest
    return stacked_bars([f"{float(Fraction(value)):.3g}" for value, _, _ in table.rows], series)
