"""Plans: what a build is to hold, read from TOML."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT, Family, Slice
from catalog.arrays.types import Levels
from catalog.bounds.sizes import possible_runs, run_divisor
from catalog.enumeration.packed import MAX_RUNS
from catalog.enumeration.prefixes.stages import Prefix
from catalog.pipeline.records.grid import GridEntry
from catalog.runtime.encoding import decode
from catalog.runtime.errors import BadInput
from catalog.runtime.resources import PLANS
from catalog.search import MAX_SEARCH_RUNS

METHODS = ("auto", "hilbert", "lifting")
DEFAULT_MAX_DESIGNS = 1_000_000
DEFAULT_SEARCH_SECONDS = 2
MAX_BEST = 100_000
_MAX_PLAN_BYTES = 1 << 20
_MAX_GRID_LEVELS = 100_000
_SHARED_KEYS = ("strength", "runs", "max_runs", "keep_best")


@dataclass(frozen=True)
class FamilyEntry:
    """One family at some run sizes."""

    family: Family
    sizes: tuple[int, ...]
    method: str = "auto"
    keep_best: int | None = None
    arrays_max_runs: int = 0
    basis_elements: bool = False

    def slices(self) -> list[Slice]:
        return [self.family.at(runs) for runs in self.sizes]


@dataclass(frozen=True)
class BestEntry:
    """A plan's demand for the best `count` designs of a slice.

    They are found as a prefix: `start` if it is given, or else one whose bound comes from a search.
    """

    slice: Slice
    count: int
    search_work: float = DEFAULT_SEARCH_SECONDS
    start: Prefix | None = None


def best_entries(
    family: Family, sizes: tuple[int, ...], count: int, search_work: float = DEFAULT_SEARCH_SECONDS
) -> list[BestEntry]:
    if not 1 <= count <= MAX_BEST:
        raise BadInput(f"the number of best designs must be from 1 to {MAX_BEST:,}")
    return [BestEntry(family.at(runs), count, search_work) for runs in sizes]


@dataclass(frozen=True)
class MixEntry:
    """A plan's demand for every mix of these level counts at some run sizes.

    Factors are added as long as arrays exist, so the first empty slices are included.
    """

    strength: int
    sizes: tuple[int, ...]
    level_counts: tuple[int, ...]
    max_factors: int | None = None
    keep_best: int | None = None

    def roots(self) -> Iterator[Slice]:
        """Its full factorials, from which all its other slices descend."""
        for runs in self.sizes:
            grown: list[Levels] = [()]
            for _ in range(self.strength):
                grown = [more for levels in grown for more in self._wider(levels, runs)]
            yield from (Slice(levels, self.strength, runs) for levels in grown)

    def children(self, parent: Slice) -> list[Slice]:
        return [parent._replace(levels=more) for more in self._wider(parent.levels, parent.runs)]

    def covers(self, target: Slice) -> bool:
        return (
            target.strength == self.strength
            and target.runs in self.sizes
            and len(target.levels) <= (self.max_factors or len(target.levels))
            and set(target.levels) <= set(self.level_counts)
        )

    def _wider(self, levels: Levels, runs: int) -> list[Levels]:
        if len(levels) == self.max_factors:
            return []
        wider = [(s, *levels) for s in self.level_counts if s <= min(levels, default=runs)]
        return [more for more in wider if runs % run_divisor(more, self.strength) == 0]


@dataclass
class Plan:
    families: list[FamilyEntry] = field(default_factory=list)
    mixes: list[MixEntry] = field(default_factory=list)
    constructions: bool = False
    max_designs: int = DEFAULT_MAX_DESIGNS
    best: list[BestEntry] = field(default_factory=list)
    records: bool = False
    grid: list[GridEntry] = field(default_factory=list)
    ordered: list[GridEntry] = field(default_factory=list)

    def with_method(self, method: str) -> "Plan":
        return replace(self, families=[replace(entry, method=method) for entry in self.families])


def family_sizes(family: Family, runs: int | None, max_runs: int | None) -> tuple[int, ...]:
    """The run sizes that a request means. With no bound, those up to the smallest possible."""
    divisor = run_divisor(*family)
    if runs is not None and max_runs is not None:
        raise BadInput("give one run size or a bound on run sizes, not both")
    bound = runs if runs is not None else max_runs
    if bound is None:
        bound = possible_runs(*family, max_runs=0).start
    if not 1 <= bound <= MAX_RUNS:
        raise BadInput(f"designs are enumerated from 1 to {MAX_RUNS:,} runs, not {bound:,}")
    if runs is not None and runs % divisor:
        raise BadInput(f"the run sizes of {family} are multiples of {divisor}; {runs} is not")
    return (runs,) if runs else tuple(range(divisor, bound + 1, divisor))


def load_plan(name: str, _including: tuple[Path, ...] = ()) -> Plan:
    """The plan of that name that comes with the program, or else the one in that file."""
    path = _find_plan(name, _including[-1].parent if _including else Path())
    if path is None:
        shipped = ", ".join(sorted(plan.stem for plan in PLANS.glob("*.toml")))
        raise BadInput(f"no plan {name!r}: give a TOML file, or one of {shipped}")
    if path.resolve() in _including:
        raise BadInput(f"{path}: key 'include' makes the plan include itself")
    top = _Table(_read_toml(path), str(path))
    top.allow(
        "include", "constructions", "records", "max_designs", "family", "mix", "grid", "ordered"
    )
    plan = Plan(constructions=top.flag("constructions"), records=top.flag("records"))
    for included in top.several("include", str):
        if _find_plan(included, path.parent) is None:
            raise top.mistake("include", f"there is no plan {included!r}")
        other = load_plan(included, (*_including, path.resolve()))
        plan.families += other.families
        plan.mixes += other.mixes
        plan.best += other.best
        plan.grid += other.grid
        plan.ordered += other.ordered
        plan.records |= other.records
        plan.constructions |= other.constructions
        plan.max_designs = max(plan.max_designs, other.max_designs)
    plan.max_designs = top.number("max_designs") or plan.max_designs
    for table in top.tables("family"):
        entries = list(_families(table))
        if count := table.number("best", MAX_BEST):
            work = table.number("search_seconds", 86_400) or DEFAULT_SEARCH_SECONDS
            plan.best += [
                own for e in entries for own in best_entries(e.family, e.sizes, count, work)
            ]
        else:
            plan.families += entries
    plan.mixes += [_mix(table) for table in top.tables("mix")]
    plan.grid += [_grid(table) for table in top.tables("grid")]
    plan.ordered += [_grid(table) for table in top.tables("ordered")]
    tables = (plan.families, plan.mixes, plan.best, plan.grid, plan.ordered)
    if not any((*tables, plan.constructions, plan.records)):
        raise BadInput(f"{path}: the plan has no [[family]] and no [[mix]]")
    return plan


def _find_plan(name: str, folder: Path) -> Path | None:
    path = {plan.stem: plan for plan in PLANS.glob("*.toml")}.get(name) or folder / name
    return path if path.is_file() else None


def _read_toml(path: Path) -> dict[str, Any]:
    if path.stat().st_size > _MAX_PLAN_BYTES:
        raise BadInput(f"{path} is larger than 1 MB, the limit for a plan")
    try:
        return tomllib.loads(decode(path.read_bytes()))
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{path} is not valid TOML: {error}") from None


class _Table:
    """A TOML table whose every mistake is reported with its key."""

    def __init__(self, values: dict[str, Any], place: str) -> None:
        self.values, self.place = values, place

    def mistake(self, key: str, problem: object) -> BadInput:
        return BadInput(f"{self.place}: key {key!r}: {problem}")

    def allow(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                near = get_close_matches(key, keys, 1)
                hint = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(keys)}"
                raise self.mistake(key, f"unknown; {hint}")

    def number(self, key: str, most: int = 1 << 62) -> int | None:
        value = self.values.get(key)
        if value is not None and (type(value) is not int or not 1 <= value <= most):
            span = "of at least 1" if most == 1 << 62 else f"from 1 to {most:,}"
            raise self.mistake(key, f"must be a whole number {span}, not {value!r}")
        return value

    def flag(self, key: str) -> bool:
        value = self.values.get(key, False)
        if not isinstance(value, bool):
            raise self.mistake(key, f"must be true or false, not {value!r}")
        return value

    def several(self, key: str, kind: type) -> list[Any]:
        value = self.values.get(key, [])
        values = value if isinstance(value, list) else [value]
        if any(type(item) is not kind for item in values):
            name = {str: "quoted text", int: "a whole number", dict: f"a [[{key}]] table"}[kind]
            raise self.mistake(key, f"must be {name}, or a list of such")
        return values

    def tables(self, key: str) -> list["_Table"]:
        numbered = enumerate(self.several(key, dict), 1)
        return [_Table(values, f"{self.place}, [[{key}]] {n}") for n, values in numbered]

    def bounds(self) -> tuple[int | None, int | None]:
        runs, max_runs = self.number("runs", MAX_RUNS), self.number("max_runs", MAX_RUNS)
        if (runs is None) == (max_runs is None):
            raise self.mistake("max_runs", "give either it or 'runs'")
        return runs, max_runs


def _families(table: _Table) -> Iterator[FamilyEntry]:
    whole = ("keep_best", "method", "arrays_max_runs", "basis_elements")
    table.allow("levels", *_SHARED_KEYS, *whole[1:], "best", "search_seconds")
    for key in table.values:
        if key in whole and "best" in table.values:
            raise table.mistake(key, "is for whole slices, so it rules out 'best'")
        if key == "search_seconds" and "best" not in table.values:
            raise table.mistake(key, "goes with 'best'")
    strength, (runs, max_runs) = table.number("strength"), table.bounds()
    method = table.values.get("method", "auto")
    if method not in METHODS:
        raise table.mistake("method", f"must be one of {', '.join(METHODS)}, not {method!r}")
    keep_best, arrays_max_runs = table.number("keep_best"), table.number("arrays_max_runs") or 0
    if keep_best and arrays_max_runs:
        raise table.mistake("arrays_max_runs", "lists whole slices, so it rules out 'keep_best'")
    if not table.several("levels", str):
        raise table.mistake("levels", "is missing")
    for levels in table.several("levels", str):
        key = "levels"
        try:
            Family.parse(levels)
            key = "strength"
            family = Family.parse(levels, strength)
            key = "runs"
            sizes = family_sizes(family, runs, max_runs)
        except BadInput as error:
            raise table.mistake(key, error) from None
        elements = table.flag("basis_elements")
        yield FamilyEntry(family, sizes, method, keep_best, arrays_max_runs, elements)


def _mix(table: _Table) -> MixEntry:
    table.allow(*_SHARED_KEYS, "level_counts", "max_factors")
    runs, max_runs = table.bounds()
    every = range(2, MAX_LEVEL_COUNT + 1)
    counts = table.several("level_counts", int) or every
    if not all(count in every for count in counts):
        raise table.mistake("level_counts", f"must be from 2 to {MAX_LEVEL_COUNT}")
    strength, max_factors = table.number("strength", 10) or 2, table.number("max_factors")
    if max_factors and max_factors < strength:
        raise table.mistake("max_factors", f"must be at least the strength, {strength}")
    return MixEntry(
        strength,
        (runs,) if runs else tuple(range(2, (max_runs or 0) + 1)),
        tuple(sorted(set(counts))),
        max_factors,
        table.number("keep_best"),
    )


def _grid(table: _Table) -> GridEntry:
    mix_keys = ("levels", "level_counts", "parts_of", "max_factors")
    table.allow(*mix_keys, "runs", "max_runs", "sizes", "weight")
    levels, factors = _grid_levels(table, "levels"), _grid_factors(table)
    if not levels and not factors:
        problem = "give it with 'max_factors', or give 'levels' or 'parts_of'"
        raise table.mistake("level_counts", problem)
    runs = sorted(set(table.several("runs", int)))
    max_runs = table.number("max_runs", MAX_SEARCH_RUNS)
    if bool(runs) == bool(max_runs) or (runs and "sizes" in table.values):
        raise table.mistake("runs", "give either it, or 'max_runs' and perhaps 'sizes'")
    if not all(1 <= own <= MAX_SEARCH_RUNS for own in runs):
        raise table.mistake("runs", f"must be from 1 to {MAX_SEARCH_RUNS:,}")
    sizes, weight = table.number("sizes") or 1, table.number("weight", 10_000) or 1
    max_factors = table.number("max_factors", MAX_FACTORS) or len(factors)
    entry = GridEntry(
        tuple(levels), factors, max_factors, tuple(runs), max_runs or 0, sizes, weight
    )
    if entry.mix_count() > _MAX_GRID_LEVELS:
        raise table.mistake("max_factors", f"it makes more than {_MAX_GRID_LEVELS:,} mixes")
    return entry


def _grid_levels(table: _Table, key: str) -> list[Levels]:
    texts = table.several(key, str)
    try:
        return [Family.parse(text, 2).levels for text in texts]
    except BadInput as error:
        raise table.mistake(key, error) from None


def _grid_factors(table: _Table) -> Levels:
    """The factors from which a grid's mixes are chosen."""
    counts, wholes = set(table.several("level_counts", int)), _grid_levels(table, "parts_of")
    max_factors = table.number("max_factors", MAX_FACTORS)
    if wholes and (counts or len(wholes) > 1):
        raise table.mistake("parts_of", "give one set of levels, and no 'level_counts'")
    if wholes:
        return wholes[0]
    if bool(counts) != bool(max_factors):
        raise table.mistake("level_counts", "give it with 'max_factors', or give 'levels'")
    if not all(2 <= count <= MAX_LEVEL_COUNT for count in counts):
        raise table.mistake("level_counts", f"must be from 2 to {MAX_LEVEL_COUNT}")
    return tuple(sorted([*counts] * (max_factors or 0)))
