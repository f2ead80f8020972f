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
