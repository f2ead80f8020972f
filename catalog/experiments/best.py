"""`best`: the best orthogonal array for some factors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catalog.answers.evidence import Evidence
from catalog.answers.inquiry import Status
from catalog.answers.request import DEFAULT_TIME_LIMIT, Request, levels_and_strength
from catalog.answers.sizes import resolve
from catalog.arrays.levels import Slice
from catalog.arrays.types import Gwlp
from catalog.experiments import claims
from catalog.experiments.design import Design, design_of
from catalog.store.files import PathLike
from catalog.store.reader import Catalog, catalog_if_any

_LARGER_SHOWN = 4


class LargerSize(NamedTuple):
    """The best design at a larger catalogued run size."""

    runs: int
    label: str
    strength: int
    generalized_resolution: float | None
    gwlp: Gwlp


@dataclass(frozen=True)
class Answer:
    """What `best` found."""

    status: Status
    """`found`; `impossible`, only with a proof; or `unknown`."""
    reason: str
    """Why this run size, or the proof, or what would settle it."""
    smallest: bool
    """Whether every smaller run size is ruled out."""
    designs: list[Design]
    """Best first; empty unless the status is `found`."""
    nearest_runs: list[int]
    """When nothing is found: the nearest run sizes that could work."""
    larger: list[LargerSize]
    """What the next catalogued run sizes offer."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "status": self.status,
            "reason": self.reason,
            "smallest": self.smallest,
            "designs": [design.as_json() for design in self.designs],
            "nearest_runs": self.nearest_runs,
            "larger": [
                size._asdict() | {"gwlp": [str(value) for value in size.gwlp]}
                for size in self.larger
            ],
            "evidence": [item.as_json() for item in self._evidence],
        }


def best(
    levels: str | Iterable[int],
    *,
    runs: int | None = None,
    max_runs: int | None = None,
    strength: int | None = None,
    top: int = 1,
    blocks: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    db: PathLike | None = None,
) -> Answer:
    """The best orthogonal array for factors with these levels.

    With `runs`, of that size; with `max_runs`, the best GWLP within that budget; with neither,
    at the smallest size that has one. `strength` defaults to 2. With `blocks`, only designs
    that split into orthogonal arrays count. What the catalog `db` lacks is computed within
    `time_limit` seconds, by a search that follows `seed` if enumeration is hopeless.
    """
    factors = levels_and_strength(levels, strength)
    request = Request(*factors, runs, max_runs, top, blocks, time_limit, seed)
    with catalog_if_any(db) as catalog:
        return answer(request, catalog)


def answer(request: Request, catalog: Catalog) -> Answer:
    inquiry, evidence, smallest, nearest = resolve(request, catalog)
    target, grace = inquiry.target, inquiry.means.effort.grace
    designs = [
        design_of(candidate, inquiry.floor, request.levels, request.strength, grace)
        for candidate in inquiry.candidates
    ]
    if designs:
        reason = claims.sentences(evidence) or designs[0].reason
    elif inquiry.emptiness:
        size = (
            f"in {request.max_runs} runs or fewer" if request.max_runs else f"in {target.runs} runs"
        )
        reason = claims.impossible(request.family, request.blocks, size, evidence, nearest)
    else:
        reason = claims.unknown(target, request.blocks)
    larger = _larger_sizes(catalog, target) if designs else []
    return Answer(inquiry.status, reason, smallest, designs, nearest, larger, evidence)


def _larger_sizes(catalog: Catalog, target: Slice) -> list[LargerSize]:
    sizes = [runs for runs in catalog.sizes_of(target.levels) if runs > target.runs]
    return [
        LargerSize(row.runs, row.label, row.strength, row.generalized_resolution, row.pattern())
        for size in sizes
        for row in catalog.designs(target.levels, size, 0, 1)
        if row.strength >= target.strength
    ][:_LARGER_SHOWN]
