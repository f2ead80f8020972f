"""One enumeration with nothing around it, timed from inside: no start-up, ranking or storage.

`python enumerate_alone.py METHOD LEVELS STRENGTH RUNS...` prints the seconds,
and the number of designs of each slice on the way.
"""

import json
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np

from catalog.arrays.array import vector_cells
from catalog.arrays.levels import Family, Slice
from catalog.arrays.types import Ints
from catalog.enumeration.packed import as_bytes, packed_factorial

Counts = dict[str, int]
Work = Callable[[list[int]], Counts]


def by_oapackage(family: Family) -> Work:
    import oapackage

    def work(sizes: list[int]) -> Counts:
        levels, strength = family
        counts = {}
        for runs in sizes:
            shape = oapackage.arraydata_t(list(levels[::-1]), runs, strength, len(levels))
            arrays = [shape.create_root()]
            for factors in range(strength + 1, len(levels) + 1):
                arrays = oapackage.extend_arraylist(arrays, shape)
                counts[str(Slice(levels[-factors:], strength, runs))] = len(arrays)
        return counts

    return work


def best_by_oapackage(family: Family) -> Work:
    """Enumerating and ranking. It counts n²·Aj of the best design, for each j."""
    import oapackage

    def work(sizes: list[int]) -> Counts:
        (levels, strength), (runs,) = family, sizes
        shape = oapackage.arraydata_t(list(levels[::-1]), runs, strength, len(levels))
        arrays = [shape.create_root()]
        for _ in range(strength, len(levels)):
            arrays = oapackage.extend_arraylist(arrays, shape)
        best = min(tuple(round(a * runs**2) for a in array.GWLP()[1:]) for array in arrays)
        return {f"A{order}": total for order, total in enumerate(best, 1)}

    return work


def best_by_prefix(family: Family) -> Work:
    """The search for a bound, and the prefix, with no record and no linear program."""
    from catalog.answers import sources
    from catalog.answers.effort import Effort
    from catalog.answers.inquiry import Inquiry, Means
    from catalog.store.reader import empty_catalog

    def work(sizes: list[int]) -> Counts:
        with empty_catalog() as catalog:
            chosen = [*sources.SEARCHES, sources.PROOFS[1]]
            inquiry = Inquiry(family.at(sizes[0]), Means(catalog, Effort(600)), chosen)
            inquiry.advance(60)
        assert inquiry.is_best_known
        return {f"A{j}": int(a * sizes[0] ** 2) for j, a in enumerate(inquiry.best.gwlp, 1)}

    return work


def _forms(family: Family, candidates: Ints) -> Ints:
    """One batch's canonical forms, as narrow as a build keeps them."""
    from catalog.symmetry.canonical import canonical_forms

    return canonical_forms(family.levels, candidates).cells.astype(np.min_scalar_type(family.cells))


def _distinct(batches: list[Ints]) -> Ints:
    forms = np.vstack(batches)
    return np.unique(as_bytes(forms)).view(forms.dtype).reshape(-1, forms.shape[1])


def by_lifting(family: Family) -> Work:
    from catalog.enumeration.batches import BATCH_CANDIDATES, DESIGN_STEPS
    from catalog.enumeration.lifting.extensions import lift

    def work(sizes: list[int]) -> Counts:
        levels, strength = family
        counts = {}
        for runs in sizes:
            designs = packed_factorial(Slice(levels[-strength:], strength, runs))["cells"]
            for factors in range(strength + 1, len(levels) + 1):
                target, children = Slice(levels[-factors:], strength, runs), []
                while len(designs):
                    lifted = lift(target, designs[:500], DESIGN_STEPS, BATCH_CANDIDATES)
                    children.append(_forms(target.family, lifted.children))
                    designs = designs[lifted.parents :]
                designs = _distinct(children) if children else designs
                counts[str(target)] = len(designs)
        return counts

    return work


def by_unions(family: Family) -> Work:
    from catalog.enumeration.batches import BATCH_CANDIDATES
    from catalog.enumeration.hilbert.basis import assemble, solve_face
    from catalog.enumeration.hilbert.elements import Elements
    from catalog.enumeration.hilbert.faces import plan_faces
    from catalog.enumeration.hilbert.unions import unite

    plan = plan_faces(family)
    basis = assemble(plan, [solve_face(family, face, 60) for face in plan.faces])

    def work(sizes: list[int]) -> Counts:
        elements, designs = Elements.of(basis.elements()), {}
        for runs in sizes:
            own = [vectors[0] for vectors in basis.orbits if vectors[0].sum() == runs]
            irreducible = vector_cells(np.array(own, dtype=int).reshape(-1, family.cells), runs)
            candidates = [_forms(family, irreducible)]
            for added in (size for size in basis.by_runs() if 2 * size <= runs):
                parents = designs[runs - added]
                while len(parents):
                    done, sums = unite(parents, elements, added, BATCH_CANDIDATES)
                    candidates.append(_forms(family, sums))
                    parents = parents[done:]
            designs[runs] = _distinct(candidates)
        return {str(family.at(runs)): len(cells) for runs, cells in designs.items()}

    return work


def main() -> None:
    method, levels, strength, *runs = sys.argv[1:]
    methods = {"oapackage": by_oapackage, "unions": by_unions, "lifting": by_lifting}
    methods |= {"oapackage-best": best_by_oapackage, "prefix": best_by_prefix}
    family, sizes = Family.parse(levels, int(strength)), list(map(int, runs))
    work = methods[method](family)
    # Load the compiled kernels before the clock starts.
    if method == "unions":
        work(sizes[:3])
    elif method == "lifting":
        by_lifting(Family.parse("2^3"))([8])
    elif method == "prefix":
        best_by_prefix(Family.parse("2^8"))([20])
    started = perf_counter()
    counts = work(sizes)
    print(json.dumps({"seconds": perf_counter() - started, "counts": counts}))


if __name__ == "__main__":
    main()
