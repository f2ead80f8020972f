"""The mathematics of Fontana and Rapallo's paper, for any mix of levels.

The names listed here are public; the modules behind them are not.
"""

from catalog.arrays.array import Array
from catalog.arrays.bounds import lower_bound, rao_bound, run_divisor
from catalog.arrays.counting import CountingFunction
from catalog.arrays.criteria import d_efficiency, generalized_resolution, repeated_runs
from catalog.arrays.levels import format_levels, parse_levels
from catalog.arrays.pattern import gma_order, gwlp, strength, total_aberration
from catalog.arrays.union import UnionTerms, union_terms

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
