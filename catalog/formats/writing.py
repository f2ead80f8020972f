"""Writing files: whole or not at all, and never over another unless told to."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from catalog.formats.values import guarded
from catalog.formats.workbook_writing import workbook_bytes
from catalog.runtime.errors import BadInput, CatalogError

Cell = str | int

_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_RISKY = re.compile(r"[;\t]|,\s*[=+@-]")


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
    try:
        if path.exists() and not path.is_file():
            _fill(path, "wb", pieces)  # a pipe or a device is written in place
        else:
            _write_whole(path.resolve(), pieces, force)
    except FileExistsError:
        raise BadInput(f"{path} exists already; --force replaces it") from None
    except OSError as error:
        # Windows refuses to replace a file that a spreadsheet shows.
        in_use = isinstance(error, PermissionError) and path.is_file()
        hint = "; close it if another program has it open" if in_use else ""
        raise CatalogError(f"cannot write {path}: {error.strerror}{hint}") from None


def _fill(path: Path, mode: str, pieces: Iterable[bytes]) -> None:
    with path.open(mode) as file:
        file.writelines(pieces)


def _write_whole(path: Path, pieces: Iterable[bytes], force: bool) -> None:
    # Threads share a process id, and machines share folders, so the draft's name is random.
    draft = path.with_name(f".oacat-{os.urandom(8).hex()}.tmp")
    try:
        _fill(draft, "xb", pieces)
        if force:
            draft.replace(path)
        else:
            _publish_new(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _publish_new(draft: Path, path: Path) -> None:
    """Give a draft its name if that is still free, so that only one of several writers gets it."""
    try:
        path.hardlink_to(draft)
    except FileExistsError:
        raise
    except (OSError, NotImplementedError):
        # Memory sticks and some shares have no links.
        path.touch(exist_ok=False)
        draft.replace(path)


def csv_text(rows: Iterable[Sequence[Cell]], separator: str = ",") -> str:
    buffer = io.StringIO()
    for row in rows:
        cells = [guarded(cell) if isinstance(cell, str) else cell for cell in row]
        # A spreadsheet set to another separator must not find a formula after it either.
        risky = any(isinstance(cell, str) and _RISKY.search(cell) for cell in cells)
        quoting: Any = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
        csv.writer(buffer, delimiter=separator, quoting=quoting).writerow(cells)
    return buffer.getvalue()


def table_bytes(
    suffix: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], separator: str = ","
) -> bytes:
    if suffix == ".xlsx":
        return workbook_bytes([header, *rows])
    text = csv_text([header, *rows], "\t" if suffix == ".tsv" else separator)
    # Without the byte-order mark, Excel garbles everything beyond ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_table(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    force: bool,
    separator: str = ",",
) -> None:
    check_sheet_path(path, force)
    write_file(path, [table_bytes(path.suffix.lower(), header, rows, separator)], force)
