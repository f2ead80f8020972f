"""Files that the site gives out: designs, whole slices, run sheets and reports."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from catalog.arrays.levels import levels_slug
from catalog.experiments import export as exporting
from catalog.experiments.region.checks import first_breach
from catalog.experiments.region.including import with_those_in_file
from catalog.experiments.region.rules import read_rules
from catalog.experiments.run_sheets import run_sheet
from catalog.experiments.show import find_slice
from catalog.formats.factors.checks import check_factors
from catalog.formats.factors.factor_file import Factors
from catalog.formats.peers import oapackage
from catalog.formats.writing import csv_text, table_bytes
from catalog.reports.design import Design, run_groups
from catalog.reports.phrases import default_names
from catalog.reports.run_sheet import RunSheet
from catalog.runtime.errors import BadInput
from catalog.store.reader import Catalog
from catalog.web.addresses import Parameters, slice_of, whole_number
from catalog.web.questions import typed_in

# A browser should not wait for more; the command line has a higher limit.
MAX_SHEET_RUNS = 5000
_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
    "json": "application/json; charset=utf-8",
    "oa": "text/plain; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Download(NamedTuple):
    """A file to send. Its name is made of labels and numbers alone, never of a user's text."""

    stem: str
    kind: str
    pieces: Iterator[bytes]

    def next_block(self) -> bytes:
        """The next part of the content; empty at the end."""
        return b"".join(islice(self.pieces, 500))

    @property
    def headers(self) -> dict[str, str]:
        return {
            "content-type": _MEDIA_TYPES[self.kind],
            "content-disposition": f'attachment; filename="{self.stem}.{self.kind}"',
            "x-content-type-options": "nosniff",
        }


def stem_of(design: Design) -> str:
    return design.label or f"L{design.runs}-{levels_slug(design.levels)}-unranked"


def design_file(design: Design, given: Parameters) -> Download:
    """A design's array as CSV or as OApackage text, with levels from 0."""
    rows, factors = design.array.tolist(), len(design.levels)
    groups = run_groups(design)
    grouped = np.column_stack([design.array, *groups.values()]).tolist()
    text = csv_text([[*default_names(factors), *groups], *grouped])
    if given["kind"] == "oa":
        lines = "\n".join(" ".join(map(str, row)) for row in rows)
        text = "".join(oapackage.text_pieces([lines], 1, design.runs, factors))
    return Download(stem_of(design), given["kind"], iter([text.encode()]))


def slice_file(catalog: Catalog, given: Parameters) -> Download:
    """All the stored designs of a slice, as a stream. Datasette's own exports stop at 1,000 rows."""
    row = find_slice(catalog, slice_of(given))
    stem = f"L{row.runs}-{levels_slug(row.slice.levels)}-strength{row.strength}"
    if not row.is_whole:
        stem += f"-best{row.n_stored}"
    kind = cast(exporting.Format, given["kind"])
    pieces = exporting.export_text(exporting.of_slice(catalog, row), kind)
    return Download(stem, kind, map(str.encode, pieces))


def sheet_file(design: Design, given: Parameters) -> Download:
    return written_sheet(sheet_of(design, given), stem_of(design), given)


def sheet_of(design: Design, given: Parameters) -> RunSheet:
    """A design's run sheet, with the names, values, seed and replicates of the form."""
    replicates = whole_number(given, "replicates")
    if (replicates or design._finding.layout.replicates) * design.runs > MAX_SHEET_RUNS:
        raise BadInput(f"too many replicates: the site gives up to {MAX_SHEET_RUNS:,} runs")
    factors = named_factors(design, given)
    _check_new_values(design, factors, given)
    return run_sheet(
        design,
        factors,
        seed=whole_number(given, "seed"),
        randomise=not given.get("standard_order"),
        replicates=1 if replicates is None else replicates,
    )


def _check_new_values(design: Design, factors: Factors, given: Parameters) -> None:
    """Refuse values, typed for the sheet, with which some run breaks a rule of the request."""
    if not design._finding.model.forbidden:
        return
    _, in_form, options = typed_in(given)
    naming = design._naming._replace(values=list(factors.values()))
    if in_form is None or naming.values == list(map(list, design._naming.values)):
        return
    for rule in with_those_in_file(options, in_form.rules).forbid or ():
        try:
            breach = first_breach(read_rules(naming, [rule]), design.array)
        except BadInput:
            continue  # it is about a value that is gone
        if breach:
            raise BadInput(f"with these values {breach}: give them in the first form")


def named_factors(design: Design, given: Parameters) -> Factors:
    """The names and values in the form, and the design's own where a field is empty."""
    factors = []
    names, own_values = design._naming
    for place, count in enumerate(design.levels, 1):
        name = given.get(f"name{place}", "").strip() or names[place - 1]
        typed = given.get(f"values{place}", "").strip()
        values = re.split(";" if ";" in typed else ",", typed) if typed else own_values[place - 1]
        if len(values) != count:
            raise BadInput(f"{name!r} needs {count} level values, and has {len(values)}")
        factors.append((name, [str(value).strip() for value in values]))
    return check_factors(factors)


def written_sheet(sheet: RunSheet, stem: str, given: Parameters) -> Download:
    """A run sheet in the format that the form asks for."""
    kind = given.get("format") or "csv"
    if kind not in ("csv", "xlsx"):
        raise BadInput("the format must be csv or xlsx")
    content = table_bytes(f".{kind}", sheet.header, sheet.rows, sheet._separator)
    return Download(f"{stem}-{_order(sheet)}", kind, iter([content]))


def written_report(content: bytes, stem: str, sheet: RunSheet | None) -> Download:
    """A report, named like the sheet that it holds."""
    return Download(f"{stem}-{_order(sheet)}" if sheet else stem, "html", iter([content]))


def _order(sheet: RunSheet) -> str:
    return "standard-order" if sheet.seed is None else f"seed{sheet.seed}"
