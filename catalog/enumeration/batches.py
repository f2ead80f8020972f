"""The units of work of a build. Each takes plain arrays and returns them, so it runs anywhere."""

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints, Levels
from catalog.enumeration.decomposition import decompose_by_basis, decompose_by_search
from catalog.enumeration.elements import Elements
from catalog.enumeration.lifting import lift
from catalog.enumeration.packed import Batch, Packed, as_bytes, packed_type
from catalog.enumeration.possible_parts import possible_parts
from catalog.enumeration.prefixes import Stage
from catalog.enumeration.scores import scored
from catalog.enumeration.unions import unite
from catalog.symmetry.canonical import Forms, canonical_forms

# The search steps that one design may take: a few minutes.
DESIGN_STEPS = 1 << 35
# A batch takes no further parent once it has this many candidates.
BATCH_CANDIDATES = 10_000
_MANY_CHILDREN = 1000


def lifting_batch(target: Slice, parents: Ints) -> Batch:
    """The designs lifted from some of the parent slice."""
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES)
    parts = possible_parts(target) if len(lifted.children) > _MANY_CHILDREN else None
    return Batch(lifted.parents, describe(target, lifted.children, parts), lifted.arrays)


def bounded_batch(target: Slice, parents: Ints, stage: Stage) -> Batch:
    """The designs within a stage's bound, from some of the stage before. They are not decomposed."""
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES, stage=stage)
    packed = scored(target, distinct_designs(target.levels, lifted.children))
    return Batch(lifted.parents, packed, lifted.arrays)


def counting_batch(target: Slice, parents: Ints) -> Batch:
    """Only the count of the arrays that extend some of the parent slice."""
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES, count_only=True)
    return Batch(lifted.parents, np.empty(0, packed_type(target)), lifted.arrays)


def union_batch(target: Slice, parents: Ints, elements: Elements) -> Batch:
    """The unions of some smaller designs of the family with one more basis element."""
    done, sums = unite(parents, elements, target.runs - parents.shape[1], BATCH_CANDIDATES)
    return Batch(done, describe(target, sums, elements), 0)


def irreducible_batch(target: Slice, designs: Ints, elements: Elements) -> Batch:
    """The designs that are basis elements themselves."""
    return Batch(len(designs), describe(target, designs, elements), 0)


def distinct_designs(levels: Levels, arrays: Ints) -> Forms:
    """The canonical forms among arrays, each once."""
    forms = canonical_forms(levels, arrays)
    _, firsts = np.unique(as_bytes(forms.cells), return_index=True)
    return Forms(*(column[firsts] for column in forms))


def describe(target: Slice, arrays: Ints, elements: Elements | None = None) -> Packed:
    """Each design among `arrays`, packed."""
    return pack(target, distinct_designs(target.levels, arrays), elements)


def pack(target: Slice, forms: Forms, elements: Elements | None = None) -> Packed:
    packed = scored(target, forms)
    if elements is None:
        packed["parts"] = decompose_by_search(target.family, forms.cells, DESIGN_STEPS)
    else:
        packed["parts"] = decompose_by_basis(forms.cells, elements)
    return packed
