"""A complete Hilbert basis, put together from the bases of a cone's faces."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Family
from catalog.arrays.types import Ints
from catalog.enumeration.hilbert.cone import equations
from catalog.enumeration.hilbert.faces import FREE, FacePlan
from catalog.enumeration.hilbert.zsolve import FourTiTwoError, solve
from catalog.symmetry.group import orbit


class SolvedFace(NamedTuple):
    vectors: Ints  # counting vectors
    solver_version: str


@dataclass(frozen=True)
class Basis:
    """Every irreducible array of a family, as one orbit of counting vectors for each design."""

    family: Family
    orbits: list[Ints]
    solver_version: str | None

    @classmethod
    def from_designs(cls, family: Family, designs: Sequence[Ints], version: str | None) -> "Basis":
        """The basis whose designs have these cells."""
        vectors = (np.bincount(cells, minlength=family.cells) for cells in designs)
        return cls(family, [orbit(family.levels, vector) for vector in vectors], version)

    def elements(self) -> Ints:
        """All counting vectors: by run size, then lexicographically descending."""
        vectors = np.vstack([np.empty((0, self.family.cells), dtype=np.int16), *self.orbits])
        keys = np.column_stack([vectors.sum(axis=1), (1 << 15) - 1 - vectors]).astype(">u4")
        return np.asarray(vectors[keys.view(f"V{4 * keys.shape[1]}").ravel().argsort()])

    def by_runs(self) -> dict[int, int]:
        """The number of elements of each run size."""
        counts: Counter[int] = Counter()
        for vectors in self.orbits:
            counts[int(vectors[0].sum())] += len(vectors)
        return dict(sorted(counts.items()))


def solve_face(family: Family, face: Ints, seconds: float) -> SolvedFace:
    """The minimal arrays with the face's fixed counts, by one call to 4ti2."""
    matrix, free = equations(family), face == FREE
    solutions, version = solve(matrix[:, free], -matrix[:, ~free] @ face[~free], seconds)
    if face.max() > 0 and not (matrix[:, ~free] @ face[~free]).any():
        solutions = np.zeros((1, free.sum()))  # the fixed counts are an array by themselves
    vectors = np.tile(face.astype(np.int16), (len(solutions), 1))
    vectors[:, free] = solutions
    return SolvedFace(vectors, version)


def assemble(plan: FacePlan, solved: Sequence[SolvedFace]) -> Basis:
    """The Hilbert basis, from the minimal arrays of all faces and the splitters (see `faces`).

    These candidates are taken by run size. One that contains no smaller element is irreducible, and
    so is every array of its orbit.
    """
    candidates = np.vstack([*(face.vectors for face in solved), *plan.splitters]).astype(np.int16)
    orbits: list[Ints] = []
    known: set[bytes] = set()
    for vector in candidates[np.argsort(candidates.sum(axis=1), kind="stable")]:
        if vector.tobytes() in known or any((o <= vector).all(axis=1).any() for o in orbits):
            continue
        orbits.append(orbit(plan.family.levels, vector))
        known.update(orbits[-1].view(f"V{2 * len(vector)}").ravel().tolist())
    _check_against_faces(plan, solved, orbits, known)
    return Basis(plan.family, orbits, solved[0].solver_version if solved else None)


def _check_against_faces(
    plan: FacePlan, solved: Sequence[SolvedFace], orbits: list[Ints], known: set[bytes]
) -> None:
    """Check 4ti2's answers against each other: a face whose fixed counts are all 0 must have given
    exactly the basis elements that lie in it.

    Faces overlap, so a vector that 4ti2 dropped or made up in one shows in the others.
    """
    if not orbits:
        raise FourTiTwoError("4ti2 returned no vector, though the full factorial is in the cone")
    unused = np.ascontiguousarray(np.vstack(orbits).T == 0)
    for face, (vectors, _) in zip(plan.faces, solved, strict=True):
        if face.max() > 0:
            continue
        given = {vector.tobytes() for vector in vectors}
        if not given <= known or len(given) != unused[face == 0].all(axis=0).sum():
            raise FourTiTwoError("4ti2 returned wrong vectors: its answers contradict each other")
