"""All arrays that could be a part of a slice's designs, where they are few.

Looking through such a list is several times faster than searching each design's sub-arrays.
"""

from functools import lru_cache

import numpy as np

from catalog.arrays.levels import Slice
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.hilbert.basis import Basis
from catalog.enumeration.hilbert.elements import Elements
from catalog.enumeration.on_the_spot import enumerate_slice
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance
from catalog.symmetry.canonical import canonical_forms
from catalog.symmetry.group import group_order

# Past these, the masks are folded or the list is long, and the search is faster.
_MAX_CELLS, _MAX_ARRAYS = 64, 6000
_WORK = 0.05


@lru_cache(maxsize=8)
def possible_parts(target: Slice) -> Elements | None:
    """The family's arrays of up to half the target's runs; None if they are too many."""
    family, designs, arrays = target.family, [], 0
    if family.cells > _MAX_CELLS:
        return None
    for runs in possible_runs(*family, max_runs=target.runs // 2):
        try:
            cells = enumerate_slice(family.at(runs), Allowance(_WORK)).cells
        except OutOfReach:
            return None
        automorphisms = canonical_forms(family.levels, cells).automorphism_counts()
        arrays += sum(group_order(family.levels) // count for count in automorphisms)
        if arrays > _MAX_ARRAYS:
            return None
        designs += list(cells)
    return Elements.of(np.asarray(Basis.from_designs(family, designs, None).elements()))
