"""The map of correlations between main effects, interactions and blocks.

With few factors, every term has a row and a column. With more, only the model's terms have rows.
With many, all the interactions of one factor share a column, which shows the largest correlation,
and the main effects' columns are left out if they would all be empty.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.answers.power.correlations import BLOCKS, Correlations, correlations
from catalog.arrays.models import Factors
from catalog.reports.phrases import Naming
from catalog.reports.pictures import svg

# All the terms of 7 factors have rows, and those of 11 have columns, each with the blocks.
_MOST_ROWS, _MOST_COLUMNS = 29, 67
_GRID_WIDTH, _LEAST_CELL, _LARGEST_CELL = 620, 11, 20
_LONGEST_NAME = 14
_MARGIN, _LEGEND_HEIGHT, _LEGEND_WIDTH = 6, 44, 380
# What would be shown as 0.00 is not drawn.
_LEAST_SHOWN = 0.005
_LEGEND = {0.1: "0.1", 0.33: "0.33", 0.67: "0.67", 1.0: "1: cannot be told apart"}


class _Band(NamedTuple):
    """A row or a column, which stands for the terms at these `places`."""

    label: str
    kind: str
    places: list[int]


class _Mark(NamedTuple):
    """The largest correlation in a cell, and the two terms that have it."""

    row: int
    column: int
    value: float
    terms: tuple[Factors, Factors]


def correlation_map(finding: Finding, naming: Naming) -> svg.Drawing | None:
    """Draw the map for a finding. None for a single factor, and for a design that is too large."""
    table = correlations(finding, _MOST_ROWS) if finding.array.factors > 1 else None
    if table is None:
        return None
    short = naming._replace(names=_short_names(naming.names))
    rows, columns = _bands(table.rows, short), _bands(table.columns, short)
    marks = list(_marks(table, rows, columns))
    is_folded = len(table.columns) > _MOST_COLUMNS
    if is_folded and all(columns[mark.column].kind != "main effect" for mark in marks):
        columns = [band for band in columns if band.kind != "main effect"]
        marks = list(_marks(table, rows, columns))
    grid = _Grid(rows, columns)
    shapes = [*grid.background(), *grid.labels()]
    for mark in marks:
        first, second = (_name(term, naming) for term in mark.terms)
        hint = svg.hint(f"{first} with {second}: {mark.value:.2f}")
        shapes.append(_square(*grid.centre(mark.row, mark.column), grid.cell, mark.value, hint))
    shapes += _legend(grid.bottom + _LEGEND_HEIGHT / 2, grid.cell)
    caption = _caption(table, columns, marks, naming)
    width, height = max(grid.right + _MARGIN, _LEGEND_WIDTH), grid.bottom + _LEGEND_HEIGHT
    return svg.Drawing("What is mixed up with what", caption, width, height, shapes)


def _short_names(names: Sequence[str]) -> list[str]:
    """The names without their middles if they are long, and numbered if that makes two alike.

    >>> _short_names(["Oil", "Temperature of zone 1"])
    ['Oil', 'Temperat…one 1']
    """
    short = [f"{name[:8]}…{name[-5:]}" if len(name) > _LONGEST_NAME else name for name in names]
    if len(set(short)) < len(short):
        return [f"{number}. {name}" for number, name in enumerate(short, 1)]
    return short


def _name(term: Factors, naming: Naming) -> str:
    return "the blocks" if term == BLOCKS else naming.term(term)


def _kind(term: Factors) -> str:
    if len(term) < 2:
        return "blocks" if term == BLOCKS else "main effect"
    return "square" if term[0] == term[1] else "interaction"


def _bands(terms: list[Factors], naming: Naming) -> list[_Band]:
    """A band for each term or, if they are too many, one for all the interactions of each factor."""
    bands = [_Band(_name(term, naming), _kind(term), [at]) for at, term in enumerate(terms)]
    if len(bands) <= _MOST_COLUMNS:
        return bands
    folded = [band for band in bands if band.kind != "interaction"]
    pairs = [band.places[0] for band in bands if band.kind == "interaction"]
    for factor, name in enumerate(naming.names):
        if places := [at for at in pairs if factor in terms[at]]:
            folded.append(_Band(f"{name} × any", "interaction", places))
    return folded


def _marks(table: Correlations, rows: list[_Band], columns: list[_Band]) -> Iterator[_Mark]:
    values = table.values.copy()
    place_of = {term: place for place, term in enumerate(table.columns)}
    for place, term in enumerate(table.rows):
        values[place, place_of[term]] = 0  # every term is correlated with itself
    for row, band in enumerate(rows):
        own = values[band.places]
        largest, sources = own.max(axis=0).tolist(), own.argmax(axis=0)
        for column, other in enumerate(columns):
            worst = max(other.places, key=largest.__getitem__)
            if largest[worst] >= _LEAST_SHOWN:
                terms = table.rows[band.places[sources[worst]]], table.columns[worst]
                yield _Mark(row, column, largest[worst], terms)


class _Grid:
    """Where the cells and their labels lie."""

    def __init__(self, rows: list[_Band], columns: list[_Band]) -> None:
        self._rows, self._columns = rows, columns
        self.cell = int(np.clip(_GRID_WIDTH // len(columns), _LEAST_CELL, _LARGEST_CELL))
        self._font = min(svg.FONT_SIZE, self.cell - 1)
        self.left, self.top = (
            2 * _MARGIN + round(max(svg.text_width(band.label, self._font) for band in bands))
            for bands in (rows, columns)
        )
        self.right = self.left + self.cell * len(columns)
        self.bottom = self.top + self.cell * len(rows)

    def centre(self, row: int, column: int) -> tuple[float, float]:
        return self.left + self.cell * (column + 0.5), self.top + self.cell * (row + 0.5)

    def background(self) -> Iterator[str]:
        """The lines between the cells, which are darker between kinds of terms, and a stroke
        through each cell in which a term meets itself."""
        for step, stroke in _rules(self._rows):
            y = self.top + self.cell * step
            yield svg.line([(self.left, y), (self.right, y)], stroke)
        for step, stroke in _rules(self._columns):
            x = self.left + self.cell * step
            yield svg.line([(x, self.top), (x, self.bottom)], stroke)
        column_of = {band.label: column for column, band in enumerate(self._columns)}
        for row, band in enumerate(self._rows):
            if len(band.places) == 1 and band.label in column_of:
                (across, down), half = self.centre(row, column_of[band.label]), self.cell / 2
                yield svg.line([(across - half, down - half), (across + half, down + half)])

    def labels(self) -> Iterator[str]:
        to_baseline, font = 0.35 * self._font, self._font
        for row, band in enumerate(self._rows):
            y = self.centre(row, 0)[1] + to_baseline
            yield svg.text(band.label, self.left - _MARGIN, y, "end", font_size=font)
        for column, band in enumerate(self._columns):
            x = self.centre(0, column)[0] + to_baseline
            yield svg.upright_text(band.label, x, self.top - _MARGIN, font_size=font)


def _rules(bands: list[_Band]) -> list[tuple[int, str]]:
    """The place and the colour of each line between these bands, with the dark ones last."""
    changes = [at for at, (a, b) in enumerate(pairwise(bands), 1) if a.kind != b.kind]
    pale = [(at, "#e1e6eb") for at in range(1, len(bands))]
    return pale + [(at, svg.QUIET) for at in (0, *changes, len(bands))]


def _square(x: float, y: float, cell: float, value: float, hint: str = "") -> str:
    """A square whose area is the correlation's share of a cell (a Hinton diagram)."""
    side = max(2.0, (cell - 1) * value**0.5)
    fill = "#000" if value >= 1 - _LEAST_SHOWN else "#5b93c4"
    corner = {"x": x - side / 2, "y": y - side / 2}
    return svg.element("rect", hint, **corner, width=side, height=side, fill=fill)


def _legend(y: float, cell: int) -> Iterator[str]:
    x = float(_MARGIN)
    for value, words in _LEGEND.items():
        frame = {"x": x, "y": y - cell / 2, "width": cell, "height": cell}
        yield svg.element("rect", "", **frame, fill="none", stroke=svg.RULE)
        yield _square(x + cell / 2, y, cell, value)
        yield svg.text(words, x + cell + 4, y + 4, fill=svg.QUIET)
        x += cell + 14 + svg.text_width(words)


def _caption(table: Correlations, columns: list[_Band], marks: list[_Mark], naming: Naming) -> str:
    words = [
        "The larger a square, the more the effects of its row and its column are correlated, and "
        "so the harder to tell apart. An empty cell is best."
    ]
    if len(table.columns) > _MOST_COLUMNS:
        words.append("“× any” stands for the worst of that factor's interactions.")
    if columns[0].kind != "main effect":
        words.append("The main effects have no columns, since no row is correlated with them.")
    if len(table.rows) < len(table.columns):
        words.append("Only the terms of the model have rows.")
    on_mains = [mark for mark in marks if len(mark.terms[0]) == 1]
    if not marks:
        words.append("Here no two of those shown are correlated.")
    elif not on_mains:
        words.append("Here no main effect is correlated with any of them.")
    if marks:
        worst = max(on_mains or marks, key=lambda mark: mark.value)
        first, second = (_name(term, naming) for term in worst.terms)
        scope = " for a main effect" if on_mains else ""
        words.append(f"The largest{scope} is {worst.value:.2f}: {first} with {second}.")
    return " ".join(words)
