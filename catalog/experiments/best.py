"""`best`: the best array for some factors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from operator import index
from typing import Any, NamedTuple

from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence
from catalog.answers.inquiry import Means, Status
from catalog.answers.model_evidence import ChosenSize, EmptyFace, LostCell, SmallestForModel
from catalog.answers.model_inquiry import ModelInquiry
from catalog.answers.model_sizes import WORTHWHILE, needed_runs, resolve_model
from catalog.answers.request import (
    DEFAULT_TIME_LIMIT,
    MAX_PARAMETERS,
    Request,
    check_model,
    levels_and_strength,
)
from catalog.answers.sizes import Outcome, resolve
from catalog.answers.splits import finished
from catalog.arrays.levels import Slice, parse_levels
from catalog.arrays.types import Gwlp
from catalog.experiments import claims, model_claims
from catalog.experiments.arguments import plain_numbers
from catalog.experiments.customary import strength_for, taguchi
from catalog.experiments.design import Design, Setting, among, design_of
from catalog.experiments.frames import frame_values, is_frame
from catalog.experiments.passages import Presented
from catalog.experiments.phrases import Naming, per_replicate
from catalog.experiments.run_sheets import check_replicates
from catalog.experiments.terms import Forbidden, Interactions, check_estimable, read_model
from catalog.formats.factors.reading import check_factors
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike
from catalog.store.reader import Catalog, catalog_if_any

GivenFactors = str | Iterable[int] | Mapping[str, Sequence[object] | int]

_LARGER_SHOWN = 4
# Equal to the plain numbers, and told from them by identity when a caller gives neither.
UNSET_TIME_LIMIT: float = type("Unset", (float,), {})(DEFAULT_TIME_LIMIT)
UNSET_SEED: int = type("Unset", (int,), {})(0)


class Question(NamedTuple):
    """A request, with the words that its answer is to use."""

    request: Request
    naming: Naming
    notes: tuple[str, ...] = ()


class LargerSize(NamedTuple):
    """The best design at a larger catalogued run size."""

    runs: int
    label: str
    strength: int
    generalized_resolution: float | None
    gwlp: Gwlp


class TriedSize(NamedTuple):
    """The D-efficiency found at a run size, allowing for the blocks if there are any."""

    runs: int
    d_efficiency: float


@dataclass(frozen=True, repr=False)
class Answer(Presented):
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
    sizes: list[TriedSize] = field(default_factory=list)
    """With `nearly` and no run size, or a budget for a model: each size that was tried, and its D-efficiency."""
    notes: list[str] = field(default_factory=list)
    """What the request was taken to mean, and why there are fewer designs than asked for."""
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
            "sizes": [size._asdict() for size in self.sizes],
            "notes": self.notes,
            "evidence": [item.as_json() for item in self._evidence],
        }


@plain_numbers
def best(
    levels: GivenFactors,
    *,
    runs: int | None = None,
    max_runs: int | None = None,
    strength: int | None = None,
    resolution: int | str | None = None,
    nearly: bool = False,
    interactions: Interactions = None,
    forbid: Forbidden = None,
    top: int = 1,
    blocks: bool = False,
    block_count: int | None = None,
    replicates: int = 1,
    time_limit: float = UNSET_TIME_LIMIT,
    seed: int = UNSET_SEED,
    db: PathLike | None = None,
) -> Answer:
    """The best array for factors with these levels.

    `levels` may also be one of Taguchi's names, such as `L18`, or map each factor's name to its
    level values, as `read_factors` does, or to their number. A data frame has a factor's values in
    each column. Otherwise the factors are A, B, C with levels 1, 2, 3.

    With `runs`, of that size; with `max_runs`, the best within that budget; with neither, at the
    smallest size that has one. `strength` defaults to 2, and a `resolution` of 5 or `V` is
    strength 4. With `nearly`, the array need not be orthogonal, and is the most D-efficient found.

    `interactions` must be estimable: `"A*B,A*C"`, `"all"` or `[("A", "B")]`. No run holds a
    combination in `forbid`: `["A=1 & B=3"]` or `[{"A": 1, "B": 3}]`.

    With `blocks`, only designs that split into orthogonal arrays count. `block_count` is a number
    of equal blocks, for all the `replicates` together.

    What the catalog `db` and the records lack is computed within `time_limit` seconds, by a search
    that follows `seed` if enumeration is hopeless. If either of the two is given, the
    search also tries to beat a record.
    """
    question = posed(
        levels,
        runs=runs,
        max_runs=max_runs,
        strength=strength,
        resolution=resolution,
        nearly=nearly,
        interactions=interactions,
        forbid=forbid,
        top=top,
        blocks=blocks,
        block_count=block_count,
        replicates=replicates,
        time_limit=time_limit,
        seed=seed,
    )
    with catalog_if_any(db) as catalog:
        return answer(question, catalog)


def posed(
    levels: GivenFactors,
    *,
    runs: int | None = None,
    max_runs: int | None = None,
    strength: int | None = None,
    resolution: int | str | None = None,
    nearly: bool = False,
    interactions: Interactions = None,
    forbid: Forbidden = None,
    top: int = 1,
    blocks: bool = False,
    block_count: int | None = None,
    replicates: int = 1,
    time_limit: float = UNSET_TIME_LIMIT,
    seed: int = UNSET_SEED,
) -> Question:
    """The arguments of `best`, checked."""
    named = taguchi(levels) if isinstance(levels, str) else None
    if named:
        if max_runs is not None or runs not in (None, named.runs):
            raise BadInput(
                f"L{named.runs} has {named.runs} runs: for another size, give the levels"
            )
        levels, runs = named.levels, named.runs
    naming = _naming(levels)
    counts = tuple(map(len, naming.values))
    if resolution is not None:
        if strength not in (None, own := strength_for(resolution, len(counts))):
            raise BadInput(f"resolution {resolution} is strength {own}, not {strength}: give one")
        strength = own
    counts, strength = levels_and_strength(counts, strength)
    # Of a strength, what an array that is not orthogonal can keep is the model that it estimates.
    model = read_model(
        naming, interactions or ("all" if nearly and strength >= 4 else None), forbid
    )
    check_replicates(replicates, runs or 1, len(counts))
    if named and model.interactions and model.parameters > named.runs:
        raise BadInput(
            f"L{named.runs} with all its columns as factors has no room for those interactions: "
            f"give the levels of your own factors, with --runs {named.runs}"
        )
    if model.forbidden:
        check_model(model)
        check_estimable(model, naming)
    request = Request(
        levels=counts,
        strength=strength,
        runs=runs,
        max_runs=max_runs,
        top=top,
        blocks=bool(blocks),
        time_limit=float(time_limit),
        seed=index(seed),
        nearly=nearly,
        interactions=model.interactions,
        forbidden=model.forbidden,
        block_count=block_count,
        replicates=replicates,
        searches_on=time_limit is not UNSET_TIME_LIMIT or seed is not UNSET_SEED,
    )
    return Question(request, naming, (named.note,) if named else ())


def _naming(levels: GivenFactors) -> Naming:
    if is_frame(levels):
        levels = frame_values(levels)
    if isinstance(levels, Mapping):
        factors = check_factors((name, _values(own)) for name, own in levels.items())
        return Naming(list(factors), list(factors.values()))
    return Naming.default(parse_levels(levels))


def _values(given: Any) -> Any:
    """A count gives levels from 1, and arithmetic's 0.30000000000000004 is 0.3."""
    if isinstance(given, Integral):
        return range(1, parse_levels([int(given)])[0] + 1)
    if isinstance(given, str) or not isinstance(given, Iterable):
        return given
    return [float(f"{own:.15g}") if isinstance(own, float) else own for own in given]


def answer(question: Question, catalog: Catalog, effort: Effort | None = None) -> Answer:
    request, naming, notes = question
    effort = effort or Effort(request.time_limit)
    if request.blocks and request.block_count and request.parts == 1:
        request = replace(request, blocks=False)  # whole replicates are orthogonal arrays
    means = Means(catalog, effort, request.seed, request.rests_on_records)
    outcome = (resolve_model if request.has_model else resolve)(request, means)
    inquiry, evidence, smallest, nearest = outcome
    setting = Setting(naming, request.replicates, request.block_count)
    floor = inquiry.plain.floor if isinstance(inquiry, ModelInquiry) else inquiry.floor
    known = (floor, request.levels, request.strength, inquiry.means.effort.grace)
    designs = [design_of(own, *known, setting=setting) for own in finished(inquiry)]
    reason = _reason(request, outcome, designs, naming)
    is_plain = designs and not request.has_model
    larger = _larger_sizes(catalog, inquiry.target) if is_plain else []
    table = among(evidence, ChosenSize)
    sizes = [TriedSize(*row) for row in table.tried] if table else []
    if 0 < len(designs) < request.top:
        notes += (claims.fewer_designs(len(designs), inquiry.has_all),)
    if designs and request.replicates > 1 and (request.runs or request.max_runs):
        notes += (per_replicate(request.replicates),)
    return Answer(
        inquiry.status, reason, smallest, designs, nearest, larger, sizes, list(notes), evidence
    )


def _reason(request: Request, outcome: Outcome, designs: list[Design], naming: Naming) -> str:
    inquiry, evidence, _, nearest = outcome
    runs, said = inquiry.target.runs, claims.sentences(evidence, naming)
    has_way_out = not request.nearly and request.least_runs <= MAX_PARAMETERS
    if designs:
        reason = said or designs[0].reason
        is_strict = request.parts > 1 and not (request.interactions or request.blocks)
        if is_strict and among(evidence, SmallestForModel) and not outcome.smallest:
            reason += f" {claims.SMALLER_BLOCKS}"
        if has_way_out and runs > WORTHWHILE * needed_runs(request):
            reason += f" {claims.oversized(runs, needed_runs(request))}"
        return reason
    what = claims.wanted(request.family, request.blocks)
    if isinstance(inquiry, ModelInquiry):
        what = model_claims.wanted_for(request.levels, inquiry.demands, naming)
    way_out = claims.way_out(request.least_runs, request.blocks) * has_way_out
    if not inquiry.emptiness:
        return claims.unknown(what, inquiry.target, way_out, not request.has_model)
    size = f"in {request.max_runs} runs or fewer" if request.max_runs else f"in {runs} runs"
    if isinstance(inquiry.emptiness, LostCell | EmptyFace):
        size = "at any size"
    elif request.max_runs and request.has_model:
        said += f" {claims.OTHER_SIZES_TOO}"
    return f"{claims.impossible(what, size, said, nearest)} {way_out}".strip()


def _larger_sizes(catalog: Catalog, target: Slice) -> list[LargerSize]:
    sizes = [runs for runs in catalog.sizes_of(target.levels) if runs > target.runs]
    return [
        LargerSize(row.runs, row.label, row.strength, row.generalized_resolution, row.pattern())
        for size in sizes
        for row in catalog.designs(target.levels, size, 0, 1)
        if row.strength >= target.strength
    ][:_LARGER_SHOWN]
