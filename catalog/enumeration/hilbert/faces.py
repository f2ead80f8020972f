"""Splitting a cone into faces that 4ti2 can solve, one for each symmetry class.

A *face* here fixes the counts of some cells, mostly to 0. Let B, the *splitter*, be an array
within those counts. An irreducible array of the face other than B has some free cell p below
B's count, or B could be subtracted from it. So the face is covered by B and by the subfaces
"p is v", for each v < B[p]. A face is skipped when it lies in an image of a finished one.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Family
from catalog.arrays.types import Floats, Ints
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.hilbert.cone import dimension, equations, small_arrays
from catalog.runtime.errors import OutOfReach
from catalog.symmetry.group import cell_permutations, group_order

FREE = -1
MAX_FACES = 400
# A cone is split only if its cells fit one bit mask and its symmetries can all be listed.
_MAX_CELLS_UNSPLIT = 256
_MAX_CELLS_SPLIT = 64
_MAX_GROUP = 100_000
_TRIVIAL_DIMENSION = 6
# A face with no array to split by may pass the usual dimension by this much.
_STALL_MARGIN = 2
_INHOMOGENEOUS_COST = 1
# The highest count in a splitter, and the most partial arrays kept while splitters are sought.
_SPLITTER_MOST = 2
_SPLITTER_ROOM = 50_000


class FacePlan(NamedTuple):
    """Up to symmetry, every irreducible array is in one of `faces` or is one of `splitters`."""

    family: Family
    faces: list[Ints]  # each cell's fixed count, or FREE
    splitters: list[Ints]  # counting vectors


def plan_faces(family: Family) -> FacePlan:
    """Plan the calls to 4ti2, in about a second at most. Raises OutOfReach for a hopeless cone."""
    splittable = family.cells <= _MAX_CELLS_SPLIT and group_order(family.levels) <= _MAX_GROUP
    if family.cells > _MAX_CELLS_UNSPLIT:
        raise _beyond_reach(family)
    if dimension(family) <= (_TRIVIAL_DIMENSION if splittable else _easy_dimension(family)):
        return FacePlan(family, [np.full(family.cells, FREE)], [])
    if not splittable:
        raise _beyond_reach(family)
    planner = _Planner(family)
    matrix = equations(family).astype(float)
    space = np.linalg.svd(matrix)[2][len(matrix) :]
    planner.cover(np.full(family.cells, FREE), space, _splitters(family))
    return planner.plan


def _easy_dimension(family: Family) -> int:
    """The largest dimension of a face that 4ti2 solves quickly.

    It is less where many cells are dependent: 4ti2 takes those one by one, at a growing cost.
    """
    return 10 if family.cells - dimension(family) <= 18 else 8


def _beyond_reach(family: Family) -> OutOfReach:
    return OutOfReach(f"the complete Hilbert basis of {family} is out of reach")


def _splitters(family: Family) -> Ints:
    """Small arrays with low counts, as many as are quickly found."""
    found = [np.ones((1, family.cells), dtype=np.int8)]
    for most in range(1, _SPLITTER_MOST + 1):
        if len(found) > 1:
            break  # arrays without repeats leave the faces that 4ti2 solves fastest
        # A larger array's complement is smaller, and so a better splitter.
        for runs in possible_runs(*family, max_runs=most * family.cells // 2):
            vectors = small_arrays(family, runs, most, _SPLITTER_ROOM)
            if vectors is None:
                break
            found += list(vectors[vectors.max(axis=1) == most])
    return np.vstack(found)


class _Planner:
    """Plans the faces by a depth-first walk. A face's conditions are bit masks of cells, one mask
    for each fixed count.
    """

    def __init__(self, family: Family) -> None:
        self.plan = FacePlan(family, [], [])
        self.permutations = cell_permutations(family.levels)
        self.bits = np.uint64(1) << np.arange(family.cells, dtype=np.uint64)
        self.moved_bits = self.bits[np.ascontiguousarray(self.permutations.T)]
        self.finished: list[Ints] = []  # for each face: counts × its images

    def cover(self, face: Ints, space: Floats, splitters: Ints) -> None:
        """Add to the plan faces that cover `face`: itself if 4ti2 can solve it, or else its
        subfaces.

        `space` spans the face's directions. Its floats only steer the plan, and decide no result.
        """
        images = np.array(
            [np.bitwise_or.reduce(self.moved_bits[face == v]) for v in range(_SPLITTER_MOST)]
        )
        excess = len(space) - _easy_dimension(self.plan.family)
        # A count fixed above 0 costs 4ti2 more than a dimension; the first split costs nothing.
        if face.max() > 0:
            excess += _INHOMOGENEOUS_COST
        if (excess > 0 or face.max() == FREE) and len(splitters):
            self._split(face, space, splitters, images)
        elif excess > _STALL_MARGIN or len(self.plan.faces) == MAX_FACES:
            raise _beyond_reach(self.plan.family)
        else:
            self.plan.faces.append(face)
        self.finished.append(images)

    def _split(self, face: Ints, space: Floats, splitters: Ints, images: Ints) -> None:
        """Cover `face` by subfaces, with the splitter that leaves the fewest new kinds of them."""
        own = images[:, :1]  # the first permutation is the identity
        known = len(self.finished)
        wanted = (face == FREE) & ~self._covered(own, self.finished)
        classes = self.permutations[(images == own).all(axis=0)].min(axis=0)
        subfaces = sum(
            np.bitwise_count(np.bitwise_or.reduce(((splitters > v) & row) * self.bits[classes], 1))
            * (1 + v / 2)
            for v, row in enumerate(wanted)
        )
        splitter = splitters[np.argmin(subfaces)]
        self.plan.splitters.append(splitter)
        for value, cell in np.argwhere(splitter > np.arange(_SPLITTER_MOST)[:, None]):
            if wanted[value, cell]:
                subface = face.copy()
                subface[cell] = value
                self.cover(subface, _fix(space, cell), splitters[splitters[:, cell] <= value])
                wanted &= ~self._covered(own, self.finished[-1:])
        # This face will stand for its subfaces.
        del self.finished[known:]

    def _covered(self, own: Ints, finished: list[Ints]) -> Ints:
        """For each count and cell, whether fixing it puts the face `own` inside a finished one."""
        covered = np.zeros(_SPLITTER_MOST, dtype=np.uint64)
        for images in finished:
            lacking = images & ~own
            single = np.bitwise_count(lacking).sum(axis=0, dtype=np.uint8) == 1
            covered |= np.bitwise_or.reduce(lacking[:, single], axis=1)
        return np.asarray(covered[:, None] & self.bits != 0)


def _fix(space: Floats, cell: int) -> Floats:
    """The directions within a face that remain when one more cell's count is fixed."""
    if np.linalg.norm(space[:, cell]) < 1e-9:
        return space
    return np.asarray(np.linalg.svd(space[None, :, cell])[2][1:] @ space)
