"""How large a user's file may be, and reading its bytes."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from catalog.arrays.levels import MAX_FACTORS
from catalog.runtime.errors import BadInput

MAX_FILE_BYTES = 20_000_000
MAX_ARRAY_RUNS = 10_000
MAX_ARRAYS = 20_000
MAX_ENTRIES = 5_000_000
# Rows and columns with values on one sheet: twice the largest array, for what stands around it.
MAX_ROWS = 2 * MAX_ARRAY_RUNS
MAX_COLUMNS = 2 * MAX_FACTORS
# The rows of a spreadsheet. Empty rows, and the many designs of an export, may be so many.
MAX_FILE_ROWS = 1 << 20
# As many as the largest file can have in a full rectangle.
_MAX_GRID_CELLS = MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if it is gzip."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInput(f"it cannot be read: {error.strerror}") from None
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_FILE_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise BadInput("it is a damaged gzip file") from None
    if len(data) > MAX_FILE_BYTES:
        raise BadInput(f"it is larger than {MAX_FILE_BYTES // 10**6} MB, the limit")
    return data


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def too_many_rows(subject: str, limit: int = MAX_ROWS) -> str:
    return f"{subject} has more than {limit:,} rows; for an array, the limit is {MAX_ARRAY_RUNS:,} runs"


def too_many_columns(subject: str) -> str:
    return f"{subject} has more than {MAX_COLUMNS:,} columns, the limit"


def check_grid(rows: int, columns: int) -> None:
    """Refuse too large a rectangle. Short rows get filled up to the length of the longest."""
    if rows * columns > _MAX_GRID_CELLS:
        raise BadInput(
            f"it has {columns:,} columns and {rows:,} rows or more; "
            f"the limit is {_MAX_GRID_CELLS:,} cells"
        )


def check_shape(runs: int, factors: int) -> None:
    if runs < 1 or factors < 1:
        raise BadInput("an array needs at least one run and one factor")
    if runs > MAX_ARRAY_RUNS:
        raise BadInput(f"an array has {runs:,} runs; the limit is {MAX_ARRAY_RUNS:,}")
    if factors > MAX_FACTORS:
        raise BadInput(f"an array has {factors:,} factors; the limit is {MAX_FACTORS}")


def check_array_count(count: int, runs: int, factors: int) -> None:
    if count > MAX_ARRAYS or count * runs * factors > MAX_ENTRIES:
        raise BadInput(f"it is past the limit of {MAX_ARRAYS:,} arrays or {MAX_ENTRIES:,} values")
