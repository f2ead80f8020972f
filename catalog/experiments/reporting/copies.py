"""The factors or the runs as they were read, written as a small file that reads the same again.

The user's own file will not do: it may be a workbook, hold private data, or never have existed.
"""

import json
from collections.abc import Iterator
from contextlib import suppress

from catalog.formats.factors.factor_file import FactorFile
from catalog.formats.factors.reading import typed_factor_file
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.vocabulary import BLOCK, RUN_ORDER, WHOLE_PLOT
from catalog.formats.writing import Cell, csv_text
from catalog.reports.document import Attachment
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput


def factors_copy(read: FactorFile) -> tuple[Attachment, bool]:
    """A JSON file with these factors and rules, and whether it was seen to read as they do."""
    texts = list(_factor_documents(read))
    for text in texts:
        with suppress(BadInput):
            if _content(typed_factor_file(text)) == _content(read):
                return Attachment("report-factors.json", text), True
    return Attachment("report-factors.json", texts[0]), False


def _content(read: FactorFile) -> tuple[object, ...]:
    factors = [(name, list(values)) for name, values in read.factors.items()]
    return factors, [rule.text for rule in read.rules], set(read.hard_to_change)


def _factor_documents(read: FactorFile) -> Iterator[str]:
    """JSON texts for these factors, the plainest form first.

    That form maps names to values. The second lists a record for each factor, and serves hard
    factors and names such as "rules", which the first form would misread.
    """
    rules = [f'"rules": {_json([rule.text for rule in read.rules])}'] if read.rules else []
    if not read.hard_to_change:
        yield _braced([*(f"{_json(n)}: {_json(own)}" for n, own in read.factors.items()), *rules])
    records = []
    for name, values in read.factors.items():
        mark = {"hard to change": "yes"} if name in read.hard_to_change else {}
        records.append(_json({"name": name, "levels": values} | mark))
    yield _braced(['"factors": [\n    ' + ",\n    ".join(records) + "\n  ]", *rules])


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _braced(members: list[str]) -> str:
    return "{\n  " + ",\n  ".join(members) + "\n}\n"


def runs_table(named: NamedArray) -> list[list[Cell]]:
    """A header and the runs in their file's order, centre points included. The factors come last."""
    settings = Naming(named.names, named.values).settings(named.array.rows)
    runs = len(settings)
    blocks = [0] * runs if named.blocks is None else named.blocks.tolist()
    plots = [0] * runs if named.whole_plots is None else named.whole_plots.tolist()
    places = named.rows or range(runs)
    rows = list(zip(places, blocks, plots, settings, strict=True))
    for centre in named.centre_points:
        rows.append((centre.row, centre.block or 0, centre.whole_plot or 0, centre.values))
    rows.sort(key=lambda row: row[0])

    # Added runs, blocks and whole plots are numbered on from the last, so those numbers are kept.
    first = max(named.last_run - len(rows), 0) + 1
    columns: dict[str, list[int]] = {RUN_ORDER: list(range(first, first + len(rows)))}
    if named.last_block or named.blocks is not None:
        first = max(named.last_block - max(row[1] for row in rows), 1)
        columns[BLOCK] = [first + row[1] for row in rows]
    if named.whole_plots is not None:
        first = max(named.last_plot - max(row[2] for row in rows), 1)
        columns[WHOLE_PLOT] = [first + row[2] for row in rows]
    numbers = zip(*columns.values(), strict=True)
    body: list[list[Cell]] = [[*own, *row[3]] for own, row in zip(numbers, rows, strict=True)]
    return [[*columns, *named.names], *body]


def runs_copy(named: NamedArray) -> tuple[Attachment, str]:
    """A CSV file with these runs, and the value of `--columns` that picks its factors."""
    table = runs_table(named)
    last, count = len(table[0]), len(named.names)
    text = csv_text(table, ";" if named.separator == ";" else ",").replace("\r\n", "\n")
    return Attachment("report-runs.csv", text), f"{last - count + 1}-{last}"
