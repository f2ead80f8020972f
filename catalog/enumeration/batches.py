"""The units of work of a build. Each takes plain arrays and returns them, so it runs anywhere."""

from contextlib import suppress
from math import prod

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints, Levels
from catalog.enumeration.hilbert.decomposition import decompose_by_basis, decompose_by_search
from catalog.enumeration.hilbert.elements import BasisDesigns, Elements, elements_of
from catalog.enumeration.hilbert.possible_parts import possible_parts
from catalog.enumeration.hilbert.unions import unite
from catalog.enumeration.lifting.extensions import lift
from catalog.enumeration.packed import Batch, Packed, as_bytes, packed_type
from catalog.enumeration.prefixes.stages import Stage
from catalog.enumeration.scores import scored
from catalog.runtime.errors import OutOfReach
from catalog.symmetry.canonical import Forms, canonical_forms

# The search steps that one design may take: a few minutes.
DESIGN_STEPS = 1 << 35
# A batch takes no further parent once it has this many candidates.
BATCH_CANDIDATES = 10_000
_MANY_CHILDREN = 1000
# A parent with this many children is searched for sub-arrays before they are, for so many steps.
_WORTH_A_SEARCH, _PARENT_STEPS = 4, 1 << 20


def lifting_batch(target: Slice, parents: Ints) -> Batch:
    """The designs that extend a batch of the parent slice's designs by one factor."""
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES)
    children = lifted.children
    if elements := len(children) > _MANY_CHILDREN and possible_parts(target):
        return Batch(lifted.parents, describe(target, children, elements), lifted.arrays)
    forms, firsts = _distinct(target.levels, children)
    packed = scored(target, forms)
    # A sub-array of a child is one of its parent too, so an irreducible parent's need no search.
    searched = _may_be_reducible(target.parent, parents, lifted.ends)[firsts]
    packed["parts"][searched] = decompose_by_search(
        target.family, forms.cells[searched], DESIGN_STEPS
    )
    return Batch(lifted.parents, packed, lifted.arrays)


def _may_be_reducible(parent: Slice, parents: Ints, ends: Ints) -> Ints:
    """For each child, whether it still needs a search for sub-arrays.

    It needs none if its parent is irreducible. Only parents with several children are searched.
    """
    children = np.diff(ends, prepend=0)
    reducible, tried = np.ones(len(ends), dtype=bool), np.flatnonzero(children >= _WORTH_A_SEARCH)
    if not parent.family.is_factorial:
        with suppress(OutOfReach):
            parts = decompose_by_search(parent.family, parents[tried], _PARENT_STEPS)
            reducible[tried] = parts.any(axis=1)
    return np.repeat(reducible, children)


def bounded_batch(target: Slice, parents: Ints, stage: Stage) -> Batch:
    """The designs within a stage's bound that extend a batch of the stage before.

    They are not decomposed.
    """
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES, stage=stage)
    packed = scored(target, distinct_designs(target.levels, lifted.children))
    return Batch(lifted.parents, packed, lifted.arrays)


def counting_batch(target: Slice, parents: Ints) -> Batch:
    """The number of arrays that extend a batch of the parent slice, without their designs."""
    lifted = lift(target, parents, DESIGN_STEPS, BATCH_CANDIDATES, count_only=True)
    return Batch(lifted.parents, np.empty(0, packed_type(target)), lifted.arrays)


def union_batch(target: Slice, parents: Ints, basis: BasisDesigns) -> Batch:
    """The unions of some smaller designs of the family with one more basis element."""
    elements = elements_of(basis).up_to(target.runs // 2)
    done, sums = unite(parents, elements, target.runs - parents.shape[1], BATCH_CANDIDATES)
    return Batch(done, describe(target, sums, elements), 0)


def irreducible_batch(target: Slice, designs: Ints, basis: BasisDesigns) -> Batch:
    """The designs that are basis elements themselves."""
    return Batch(
        len(designs), describe(target, designs, elements_of(basis).up_to(target.runs // 2)), 0
    )


def distinct_designs(levels: Levels, arrays: Ints) -> Forms:
    """The canonical forms among arrays, each once."""
    return _distinct(levels, arrays)[0]


def _distinct(levels: Levels, arrays: Ints) -> tuple[Forms, Ints]:
    forms = canonical_forms(levels, arrays)
    narrow = forms.cells.astype(np.min_scalar_type(prod(levels)))
    _, firsts = np.unique(as_bytes(narrow), return_index=True)
    return Forms(*(column[firsts] for column in forms)), firsts


def describe(target: Slice, arrays: Ints, elements: Elements) -> Packed:
    """The different designs among `arrays`, each packed with its scores and its decomposition."""
    return pack(target, distinct_designs(target.levels, arrays), elements)


def pack(target: Slice, forms: Forms, elements: Elements | None = None) -> Packed:
    packed = scored(target, forms)
    if elements is None:
        packed["parts"] = decompose_by_search(target.family, forms.cells, DESIGN_STEPS)
    else:
        packed["parts"] = decompose_by_basis(forms.cells, elements)
    return packed
