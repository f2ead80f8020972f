"""`export`: catalogued designs as CSV, JSON or OApackage text."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from pathlib import Path
from typing import Literal, NamedTuple

from catalog.arrays.array import cell_rows
from catalog.arrays.levels import Family, Label, parse_levels
from catalog.arrays.types import Ints
from catalog.experiments.show import find_design, find_slice, ruled_out
from catalog.formats.peers import oapackage
from catalog.formats.writing import check_writable, write_file
from catalog.reports.phrases import default_names
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.files import PathLike, catalog_path
from catalog.store.reader import Catalog, read_catalog
from catalog.store.rows import DesignRow, SliceRow
from catalog.store.text import json_rows, matrix_from_json

Format = Literal["csv", "json", "oa"]

_FORMAT_OF_SUFFIX: dict[str, Format] = {".json": "json", ".oa": "oa", ".txt": "oa"}
_CHUNK = 1000


class Selection(NamedTuple):
    """Designs to export. `is_cut` says that their slice may have more than are stored."""

    rows: Iterable[DesignRow]
    size: int
    shapes: set[tuple[int, int]]  # runs and factors
    is_cut: bool = False


@public
def export(
    what: str | Sequence[str],
    output: PathLike,
    *,
    runs: int | None = None,
    strength: int | None = None,
    top: int | None = None,
    format: Format | None = None,
    force: bool = False,
    db: PathLike | None = None,
) -> int:
    """Write designs to a file, and return their number.

    `what` is one or more labels, or the levels of the slice with `runs` runs, of which `top`
    keeps the best. `format` is by default taken from the file's name: `.json`, `.oa`, else CSV.
    """
    if not isinstance(what, Iterable):
        raise BadInput("export takes labels, such as design.label, or the levels of a slice")
    kind = format_for(Path(output), format, force)
    with read_catalog(catalog_path(db)) as catalog:
        chosen = select(catalog, [what] if isinstance(what, str) else what, runs, strength, top)
        write_file(Path(output), map(str.encode, export_text(chosen, kind)), force)
    return chosen.size


def format_for(output: Path | None, given: Format | None, force: bool) -> Format:
    """The format to write, once the output is known to be acceptable."""
    if given not in (None, "csv", "json", "oa"):
        raise BadInput(f"the format must be csv, json or oa, not {given!r}")
    if output is None:
        return given or "csv"
    check_writable(output, force)
    if output.suffix.lower() == ".xlsx":
        raise BadInput("export writes CSV, JSON or OApackage text; `best` writes xlsx sheets")
    return given or _FORMAT_OF_SUFFIX.get(output.suffix.lower(), "csv")


def select(
    catalog: Catalog, what: Sequence[str], runs: int | None, strength: int | None, top: int | None
) -> Selection:
    if what and what[0].lower().startswith("l"):
        if (runs, strength, top) != (None, None, None):
            raise BadInput("a run size, a strength and a number of designs go with levels only")
        return of_designs([find_design(catalog, Label.parse(label)) for label in what])
    family = Family.parse(" ".join(what), strength)
    if runs is None:
        raise BadInput("a slice needs its run size: add --runs N")
    if top is not None and top < 1:
        raise BadInput("the number of designs asked for must be at least 1")
    prefix = None if catalog.slice(family.at(runs)) else catalog.prefix(family.levels, runs)
    if prefix:
        rows = catalog.designs(family.levels, runs, 0, min(top or prefix.n_stored, prefix.n_stored))
        if fitting := [row for row in rows if row.strength >= family.strength]:
            return of_designs(fitting)._replace(is_cut=len(fitting) == len(rows) != top)
    row = find_slice(catalog, family.at(runs))
    if not row.n_designs:
        raise CatalogError(f"there is no array of {row.slice}. {ruled_out(catalog, row.slice)}")
    return of_slice(catalog, row, top)


def of_designs(rows: Sequence[DesignRow]) -> Selection:
    return Selection(rows, len(rows), {(row.runs, row.factors) for row in rows})


def of_slice(catalog: Catalog, row: SliceRow, top: int | None = None) -> Selection:
    wanted = min(row.n_designs, top or row.n_designs)
    size, levels = min(wanted, row.n_stored), row.slice.levels
    rows = (
        design
        for start in range(0, size, _CHUNK)
        for design in catalog.designs(levels, row.runs, start, min(start + _CHUNK, size))
    )
    return Selection(rows, size, {(row.runs, row.factors)}, wanted > size)


def export_text(chosen: Selection, kind: Format) -> Iterator[str]:
    """A file's text, piece by piece."""
    runs, factors = min(chosen.shapes)
    fitting = {(own_runs if kind == "oa" else runs, width) for own_runs, width in chosen.shapes}
    if len(fitting) > 1 and kind != "json":
        raise BadInput(f"designs of different shapes do not fit one {kind} file: use JSON")
    designs = _with_runs(chosen.rows)
    if kind == "oa":
        spaced = ("\n".join(lines).replace(",", " ") for _, lines in designs)
        return oapackage.text_pieces(spaced, chosen.size, runs, factors)
    return _json(designs) if kind == "json" else _csv(designs, factors, chosen.size != 1)


def _with_runs(rows: Iterable[DesignRow]) -> Iterator[tuple[DesignRow, list[str]]]:
    """Each design with its runs as text such as 0,1,1."""
    for (levels, runs), alike in groupby(rows, key=lambda row: (row.levels, row.runs)):
        for chunk in _chunks(alike):
            cells: Ints = matrix_from_json([row.cells for row in chunk], runs)
            lines = [run[1:-1] for run in json_rows(cell_rows(parse_levels(levels), cells.ravel()))]
            yield from ((row, lines[at * runs : (at + 1) * runs]) for at, row in enumerate(chunk))


def _chunks(rows: Iterator[DesignRow]) -> Iterator[list[DesignRow]]:
    return iter(lambda: list(islice(rows, _CHUNK)), [])


def _json(designs: Iterable[tuple[DesignRow, list[str]]]) -> Iterator[str]:
    yield '{"designs": ['
    for number, (row, lines) in enumerate(designs):
        known = {"label": row.label, "levels": row.levels, "runs": row.runs}
        start = json.dumps(known | {"strength": row.strength})[:-1]
        array = "],[".join(lines)
        comma = "," if number else ""
        yield f'{comma}\n{start}, "gwlp": {row.gwlp}, "array": [[{array}]]}}'
    yield "\n]}\n"


def _csv(
    designs: Iterable[tuple[DesignRow, list[str]]], factors: int, labelled: bool
) -> Iterator[str]:
    names = default_names(factors)
    yield ",".join(["label", *names] if labelled else names) + "\n"
    for row, lines in designs:
        start = f"{row.label}," if labelled else ""
        yield "".join(f"{start}{line}\n" for line in lines)
