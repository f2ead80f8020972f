"""Where the machine code of kernels is kept between runs. Losing it costs only a compilation."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from platformdirs import user_cache_path


def attach_cache(compiled: Any, function: Callable[..., Any], digest: str) -> None:
    """Keep the kernel's code in a folder named `digest`. If none can be made, keep nothing."""
    folder = cache_folder()
    if folder is None:
        return
    # numba reads this setting when it makes a cache; other users of numba keep their own.
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder / digest)
    try:
        with suppress(OSError, RuntimeError):
            compiled._cache = _ExpendableCache(function)
    finally:
        numba.config.CACHE_DIR = previous


class _ExpendableCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a damaged file or a full disk is no error."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first loads all that compiling needs, in a third of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling raises whatever the damage leads to
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code. The package's own folder may be read-only."""
    for parent in _cache_parents():
        folder = parent / "oa-catalog"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_parents() -> Iterator[Path]:
    """$NUMBA_CACHE_DIR, and then the user's cache folder, if the user has a home folder."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    # Without a home folder, platformdirs raises an error or, in older releases, leaves the "~".
    try:
        usual = user_cache_path()
    except (RuntimeError, KeyError, OSError, ValueError):
        return
    if usual.is_absolute():
        yield usual
