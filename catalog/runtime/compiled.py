"""The decorators that compile kernels with numba, and the place where compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from catalog.runtime.clock import WorkClock
from catalog.runtime.compile_notice import CompileNotice

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for kernels. A constant passed through `signed` does not make numba compile a step again
# for that value, and an `unsigned` index spares the test for counting from the end.
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], Any] = np.uint64


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if folder := _cache_folder():
        # numba reads this setting when it makes a cache; other users of numba keep their own.
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder / _source_digest(function.__module__))
        try:
            compiled._cache = _ExpendableCache(function)
        except (OSError, RuntimeError):
            pass  # no folder could be made, so it is compiled in each process
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


class _ExpendableCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a damaged file or a full disk costs only a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first loads all that compiling needs, which takes a third of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling raises whatever the damage leads to
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


def step(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates nothing.

    It counts no references to its arrays, which would cost more than most steps' own work.
    """
    return cast(Function, numba.njit(_nrt=False, **_INNER)(function))


_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def _cache_folder() -> Path | None:
    """The first writable place for compiled code. The package's own folder may be read-only."""
    for parent in (os.environ.get("NUMBA_CACHE_DIR"), user_cache_path()):
        if parent:
            folder = Path(parent) / "oa-catalog"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return folder
    return None


@cache
def _source_digest(module_name: str) -> str:
    """A digest of a module and of those it takes steps from: numba watches only the first."""
    module = sys.modules[module_name]
    sources = {value.__module__ for value in vars(module).values() if hasattr(value, "py_func")}
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    for source in sorted((sources | {__name__}) - {module_name}):
        if module_name != __name__:
            digest.update(_source_digest(source).encode())
    return digest.hexdigest()[:16]


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Announces compiling, and keeps it out of time limits. Steps compile inside their kernel."""

    depth = 0

    def on_start(self, _: object) -> None:
        if self.depth == 0:
            WorkClock.stop()
            CompileNotice.compiling(True)
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            CompileNotice.compiling(False)
            WorkClock.resume()


event.register("numba:compile", _CompileListener())


@step
def mix(value: Any) -> Any:
    """Scramble 64 bits. Labels depend on these constants through the canonical form."""
    bits = (unsigned(value) + unsigned(1)) * unsigned(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> unsigned(32))) * unsigned(0xD6E8FEB86659FD93)
    return bits ^ (bits >> unsigned(29))


@step
def count_bits(bits: Any) -> int:
    """The number of ones among 64 bits, in the form that LLVM turns into one instruction."""
    bits -= (bits >> unsigned(1)) & unsigned(0x5555555555555555)
    pairs = unsigned(0x3333333333333333)
    bits = (bits & pairs) + ((bits >> unsigned(2)) & pairs)
    bits = (bits + (bits >> unsigned(4))) & unsigned(0x0F0F0F0F0F0F0F0F)
    return signed((bits * unsigned(0x0101010101010101)) >> unsigned(56))
