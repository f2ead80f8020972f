"""Writing files: whole or not at all, and never over another unless told to."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from catalog.errors import BadInput, CatalogError
from catalog.formats.values import guarded
from catalog.formats.workbooks import workbook_bytes

Cell = str | int

_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")


def check_writable(path: Path, force: bool) -> None:
    """Refuse a bad output path before the work begins."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder; name a file")
    if not path.absolute().parent.is_dir():
        raise BadInput(f"the folder {path.parent} does not exist")
    if path.suffix.lower() in _OTHER_SPREADSHEETS:
        raise BadInput(f"cannot write {path.suffix} files: use .xlsx or .csv")
    if path.is_file():
        if not force:
            raise BadInput(f"{path} exists already; --force replaces it")
        with path.open("rb") as file:
            if file.read(16) == b"SQLite format 3\0":
                raise BadInput(f"{path} is a database, and is not replaced")


def check_sheet_path(path: Path, force: bool) -> None:
    if path.suffix.lower() in (".json", ".oa"):
        raise BadInput(f"a run sheet cannot be a {path.suffix} file: use .csv, .tsv or .xlsx")
    check_writable(path, force)


def write_file(path: Path, pieces: Iterable[bytes], force: bool) -> None:
    check_writable(path, force)
    # A pipe or a device is written in place; a file is swapped in when it is complete.
    special = path.exists() and not path.is_file()
    final = path if special else path.resolve()
    draft = path if special else final.with_name(f".oacat-{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if not special:
            draft.replace(final)
    except OSError as error:
        raise CatalogError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not special:
            draft.unlink(missing_ok=True)


def csv_text(rows: Iterable[Sequence[Cell]], separator: str = ",") -> str:
    buffer = io.StringIO()
    for row in rows:
        cells = [guarded(cell) if isinstance(cell, str) else cell for cell in row]
        # A spreadsheet set to another separator must not find a formula after it either.
        risky = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in cells)
        quoting: Any = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
        csv.writer(buffer, delimiter=separator, quoting=quoting).writerow(cells)
    return buffer.getvalue()


def table_bytes(suffix: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    if suffix == ".xlsx":
        return workbook_bytes([header, *rows])
    text = csv_text([header, *rows], "\t" if suffix == ".tsv" else ",")
    # Without the byte-order mark, Excel garbles everything beyond ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], force: bool
) -> None:
    check_sheet_path(path, force)
    write_file(path, [table_bytes(path.suffix.lower(), header, rows)], force)
