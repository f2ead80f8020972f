"""The mathematics of Fontana and Rapallo's paper, for any mix of levels.

The names listed here are public; the modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalog.arrays.array import Array
from catalog.arrays.counting import CountingFunction
from catalog.arrays.criteria import d_efficiency, generalized_resolution, repeated_runs
from catalog.arrays.levels import format_levels, parse_levels
from catalog.arrays.pattern import gma_order, gwlp, strength, total_aberration
from catalog.arrays.union import UnionTerms, union_terms

if TYPE_CHECKING:
    from catalog.bounds.public import lower_bound, rao_bound, run_divisor

__all__ = [
    "Array",
    "CountingFunction",
    "UnionTerms",
    "d_efficiency",
    "format_levels",
    "generalized_resolution",
    "gma_order",
    "gwlp",
    "lower_bound",
    "parse_levels",
    "rao_bound",
    "repeated_runs",
    "run_divisor",
    "strength",
    "total_aberration",
    "union_terms",
]

# Public here, but part of a package that builds on this one: so they load on first use.
_BOUNDS = {"lower_bound", "rao_bound", "run_divisor"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _BOUNDS:
            raise AttributeError(f"module 'catalog.arrays' has no attribute {name!r}")
        return getattr(import_module("catalog.bounds.public"), name)
