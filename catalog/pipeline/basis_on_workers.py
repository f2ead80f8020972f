"""Computing a complete Hilbert basis, its faces spread over the workers."""

from catalog.arrays.types import Ints
from catalog.enumeration.hilbert.basis import Basis, SolvedFace, assemble, solve_face
from catalog.enumeration.hilbert.faces import FacePlan
from catalog.pipeline.workers.scheduler import Scheduler, together

# Faces within reach nearly all take under a second.
FACE_SECONDS = 20.0


async def compute_basis(plan: FacePlan, scheduler: Scheduler) -> Basis:
    """Have 4ti2 solve each face of the plan as a task of its own, and put the results together."""
    solved = 0

    async def solve(face: Ints) -> SolvedFace:
        nonlocal solved
        result = await scheduler.run(solve_face, plan.family, face, FACE_SECONDS)
        solved += 1
        scheduler.status = status
        return result

    def status() -> str:
        return f"4ti2 on {plan.family}: {solved} of {len(plan.faces)} faces"

    scheduler.status = status
    return assemble(plan, await together(map(solve, plan.faces)))
