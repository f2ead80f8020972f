"""Loading the kernels of an enumeration on the spot, on two cores if they must be compiled."""

from fractions import Fraction
from functools import cache

import numpy as np

from catalog.arrays.levels import Family
from catalog.enumeration.lifting.extensions import lift
from catalog.enumeration.packed import packed_factorial
from catalog.enumeration.prefixes.stages import Prefix, stages
from catalog.enumeration.scores import scored
from catalog.runtime.second_compiler import compiling_beside
from catalog.symmetry.canonical import canonical_forms

_TINY = Family.parse("2^3").at(8)
# Lifting no parents needs no canonical form, so it compiles the lifting kernel alone.
_NO_PARENTS = np.zeros((0, _TINY.runs), dtype=np.int64)


@cache
def load_kernels(is_bounded: bool) -> None:
    """Load the kernels of lifting, or compile them.

    The lifting kernel takes longer to compile than the canonical form and the scores together. So
    those two are left to the second process, which loses time by starting.
    """
    lift_no_parents = _lift_within_a_bound if is_bounded else _lift_plainly
    with compiling_beside(_score_a_form):
        lift_no_parents()


def _score_a_form() -> None:
    scored(_TINY, canonical_forms(_TINY.levels, packed_factorial(_TINY)["cells"]))


def _lift_plainly() -> None:
    lift(_TINY, _NO_PARENTS, 1, 1)


def _lift_within_a_bound() -> None:
    (stage,) = stages(Prefix(_TINY, Fraction(0)))
    lift(stage.target, _NO_PARENTS, 1, 1, stage=stage)
