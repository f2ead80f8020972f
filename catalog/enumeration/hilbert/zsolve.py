"""Running 4ti2's `zsolve` on one system of equations, and trusting nothing it returns."""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from catalog.arrays.types import Ints
from catalog.runtime.errors import CatalogError, OutOfReach
from catalog.runtime.number_text import number_lines

_VERSION_SECONDS = 20
HOW_TO_INSTALL = (
    "install it with `apt install 4ti2`, or on Linux and macOS `pip install passagemath-latte-4ti2`"
)


class FourTiTwoError(CatalogError):
    """4ti2 is missing, failed, or gave an answer that is wrong."""


def find_zsolve() -> str | None:
    """The binary on PATH (Debian prefixes its name), else the one in the `4ti2` extra."""
    bundled = [str(Path(entry) / "sage_wheels" / "bin" / "zsolve") for entry in sys.path if entry]
    for name in ("4ti2-zsolve", "zsolve", *bundled):
        if found := shutil.which(name):
            return str(Path(found).absolute())
    return None


def require_zsolve() -> str:
    binary = find_zsolve()
    if binary is None:
        raise FourTiTwoError(f"4ti2 was not found: {HOW_TO_INSTALL}")
    return binary


def solve(matrix: Ints, right_side: Ints, seconds: float) -> tuple[Ints, str]:
    """The minimal nonnegative solutions of matrix·x = right_side, and 4ti2's version.

    With a right side of zeros they are the Hilbert basis.
    """
    binary, homogeneous = require_zsolve(), not right_side.any()
    with tempfile.TemporaryDirectory(prefix="oacat-4ti2-") as name:
        folder = Path(name)
        # A matrix with no rows aborts 4ti2, so there is always the equation 0 = 0.
        (folder / "face.mat").write_text(matrix_text(np.pad(matrix, ((0, 1), (0, 0)))))
        (folder / "face.sign").write_text(matrix_text(np.ones((1, matrix.shape[1]), dtype=int)))
        if not homogeneous:
            (folder / "face.rhs").write_text(matrix_text(np.append(right_side, 0)[None]))
        # 32-bit arithmetic, the default, overflows without a word. Progress lines double the time.
        mode = ["-H"] if homogeneous else []
        _run([binary, *mode, "-q", "-p", "64", "face"], folder, seconds)
        vectors = _read(folder / ("face.hil" if homogeneous else "face.zinhom"), matrix.shape[1])
    in_range = (vectors >= 0).all() and (vectors < 1 << 15).all() and vectors.any(axis=1).all()
    if not in_range or (vectors @ matrix.T != right_side).any():
        raise FourTiTwoError("4ti2 returned a wrong vector, one that is no orthogonal array")
    return vectors, _version(binary)


def matrix_text(matrix: Ints) -> str:
    """4ti2's file format: the numbers of rows and columns, then the rows."""
    return f"{len(matrix)} {matrix.shape[1]}\n{number_lines(matrix, ' ')}"


def _run(arguments: list[str], folder: Path, seconds: float) -> bytes:
    try:
        done = subprocess.run(
            arguments, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise OutOfReach(f"4ti2 did not finish one face in {seconds:g} s") from None
    except OSError as error:
        raise FourTiTwoError(f"4ti2 could not be started: {error}") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines() or ["no message"]
        raise FourTiTwoError(f"4ti2 failed with status {done.returncode}: {said[-1][:200]}")
    return done.stdout


@cache
def _version(binary: str) -> str:
    with suppress(CatalogError), tempfile.TemporaryDirectory(prefix="oacat-4ti2-") as name:
        banner = _run([binary, "--version"], Path(name), _VERSION_SECONDS)
        if found := re.search(rb"4ti2 version (\S+)", banner):
            return found[1].decode(errors="replace")
    return "unknown"


def _read(path: Path, columns: int) -> Ints:
    try:
        rows, width, *entries = map(int, path.read_bytes().split())
        if width == columns and rows >= 0:
            return np.array(entries, dtype=np.int64).reshape(rows, columns)
    except (OSError, ValueError, OverflowError):
        pass
    raise FourTiTwoError("4ti2 left no result that can be read")
