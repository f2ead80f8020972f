"""The power of an F test, from scipy's noncentral F distribution."""

import importlib
import importlib.util
import sys
import threading
from contextlib import suppress
from functools import cache
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from catalog.arrays.types import Floats

SIGNIFICANCE = 0.05
# No test within the limits of this program needs more noncentrality than this for a power of 99.9%.
_MOST_NONCENTRALITY = 1e8
_HALVINGS = 24
_loading = threading.Lock()


def f_test_power(freedom: ArrayLike, error_freedom: ArrayLike, noncentrality: ArrayLike) -> Floats:
    """The chance that an F test with these degrees of freedom is significant at 5%.

    >>> round(float(f_test_power(1, 4, 8)), 4)
    0.5716
    """
    special = _special_functions()
    critical = special.fdtri(freedom, error_freedom, 1 - SIGNIFICANCE)
    shift = np.minimum(noncentrality, _MOST_NONCENTRALITY)
    missed = special.ncfdtr(freedom, error_freedom, shift, critical)
    # scipy gives nan where the chance of a miss underflows.
    return np.asarray(1 - np.nan_to_num(missed))


def noncentrality_for(freedom: ArrayLike, error_freedom: ArrayLike, power: float) -> Floats:
    """The noncentrality that gives an F test this power, by bisection of its logarithm.

    >>> round(float(noncentrality_for(1, 4, 0.57161)), 2)
    8.0
    """
    low, high = np.array(1 / _MOST_NONCENTRALITY), np.array(_MOST_NONCENTRALITY)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        is_enough = f_test_power(freedom, error_freedom, middle) >= power
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return high


@cache
def _special_functions() -> ModuleType:
    """A module with scipy's `fdtri` and `ncfdtr`. It is loaded late, for start-up time."""
    with _loading:
        is_barred = "scipy" in sys.modules and sys.modules["scipy"] is None
        if not is_barred:
            return importlib.import_module("scipy.special")
        # The command bars scipy, so that numba does not load it. The bar is put back afterwards.
        del sys.modules["scipy"]
        try:
            with suppress(ImportError):
                return _compiled_functions_alone()
            return importlib.import_module("scipy.special")
        finally:
            sys.modules["scipy"] = None  # type: ignore[assignment]


def _compiled_functions_alone() -> ModuleType:
    """The compiled part of `scipy.special`, without running the package's own imports.

    Those would nearly double the time of a look-up. If scipy moves that part, this raises
    ImportError.
    """
    package = importlib.util.find_spec("scipy.special")
    if package is None:
        raise ImportError("scipy.special")
    sys.modules[package.name] = importlib.util.module_from_spec(package)
    try:
        compiled = importlib.import_module("scipy.special._ufuncs")
    finally:
        del sys.modules[package.name]
    if not (hasattr(compiled, "fdtri") and hasattr(compiled, "ncfdtr")):
        raise ImportError(compiled.__name__)
    return compiled
