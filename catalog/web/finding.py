"""The pages for finding a design. Each is a function from the catalog to plain data, which its
template shows and its JSON twin returns. None starts an enumeration."""

from collections import Counter, defaultdict
from typing import Any

from catalog.arrays.bounds import is_unbeatable, possible_runs
from catalog.arrays.levels import Family, Slice, format_levels, is_part_of
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.enumeration.records import MAX_RUNS
from catalog.experiments.design import Design, computed_design, factorial_design
from catalog.experiments.facts import nearest_sizes, ranking_slice, ruled_out
from catalog.experiments.lookup import described
from catalog.experiments.wording import (
    bound_words,
    build_command,
    estimable,
    residual_words,
    resolution_words,
)
from catalog.search.columns import choose_columns
from catalog.store.reader import Catalog
from catalog.store.rows import ConstructionRow, stored_levels
from catalog.web.addresses import (
    Parameters,
    construction_url,
    family_of,
    family_url,
    runs_of,
    slice_url,
)

Page = dict[str, Any]

_OPEN_SIZES_SHOWN = 3
_IMPOSSIBLE_SIZES_SHOWN = 3
# A page has some milliseconds for each choice of columns.
_COLUMN_WORK = 3e7
_RESOLUTION_WORK = 1_000_000


def home(catalog: Catalog, _: Parameters) -> Page:
    slices = catalog.slices()
    designs: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for row in slices:
        known = designs[row.runs, row.factors]
        known[row.levels] = max(known[row.levels], row.n_stored)
    coverage = [
        {"runs": runs, "factors": factors, "designs": counts.total()}
        for (runs, factors), counts in sorted(designs.items())
    ]
    total = sum(counts.total() for counts in designs.values())
    return {"designs": total, "slices": len(slices), "coverage": coverage}


def results(catalog: Catalog, given: Parameters) -> Page:
    family, runs = family_of(given), runs_of(given)
    parents = fitting_parents(catalog, family)
    sizes = [runs] if runs else _sizes_worth_showing(catalog, family, parents)
    possible = possible_runs(*family, max_runs=0)
    return {
        "levels": format_levels(family.levels),
        "strength": family.strength,
        "runs": runs,
        "run_divisor": possible.step if possible.step < 10**15 else None,
        "family_url": family_url(family) if catalog.family(family) else None,
        "sizes": [_size(catalog, family.at(n), parents.get(n, [])) for n in sizes],
        "nearest_runs": nearest_sizes(catalog, family, runs) if runs else [],
    }


def fitting_parents(catalog: Catalog, family: Family) -> dict[int, list[ConstructionRow]]:
    """The stored constructions that have the family's columns and strength, by run size."""
    parents = defaultdict(list)
    for row in catalog.constructions():
        if row.strength >= family.strength and is_part_of(family.levels, stored_levels(row.levels)):
            parents[row.runs].append(row)
    return dict(parents)


def _sizes_worth_showing(
    catalog: Catalog, family: Family, parents: dict[int, list[ConstructionRow]]
) -> list[int]:
    """Every size to the last catalogued one and a few more, with the first that is sure to work."""
    possible = possible_runs(*family, max_runs=MAX_RUNS)
    stored = [row.runs for row in catalog.slices_of(family.levels)]
    last = max(stored, default=0)
    below = range(possible.step, min(possible.start, MAX_RUNS + 1), possible.step)
    sizes = {*below[-_IMPOSSIBLE_SIZES_SHOWN:], *stored}
    sizes.update([n for n in possible if n < last and n not in sizes][: 2 * _OPEN_SIZES_SHOWN])
    sizes.update([n for n in possible if n > last][:_OPEN_SIZES_SHOWN])
    sizes.update(sorted(parents)[:1] or [n for n in [family.cells] if n in possible])
    return sorted(sizes)


def _size(catalog: Catalog, target: Slice, parents: list[ConstructionRow]) -> Page:
    entry: Page = {"runs": target.runs, "design": None, "slice_url": None, "command": None}
    if catalog.slice(target):
        entry["slice_url"] = slice_url(target)
    if proof := ruled_out(catalog, target):
        return entry | {"status": "impossible", "reason": proof}
    if ranking := ranking_slice(catalog, target):
        design = described(catalog, catalog.designs(target.levels, target.runs, 0, 1)[0])
        shown = summary(design) | {"url": f"/design/{design.label}"}
        found = {"design": shown, "slice_url": entry["slice_url"] or slice_url(ranking.slice)}
        return entry | found | {"status": "complete", "reason": design.reason}
    if target.runs <= MAX_RUNS:
        entry["command"] = build_command(target)
    if design_of_parts := constructed(target, parents):
        shown = summary(design_of_parts) | {"url": construction_url(target)}
        return entry | {"status": "constructed", "reason": design_of_parts.reason, "design": shown}
    reason = "Nothing rules this size out, but it has not been computed."
    return entry | {"status": "not computed", "reason": reason}


def constructed(target: Slice, parents: list[ConstructionRow]) -> Design | None:
    """An unranked array of the slice: the full factorial, or columns of the strongest parent."""
    levels, strength, runs = target
    if runs % target.family.cells == 0 and runs <= MAX_RUNS:
        return factorial_design(levels, strength, runs)
    if not parents:
        return None
    parent = max(parents, key=lambda row: (row.strength, row.factors))
    array = choose_columns(parent.array(), levels, _COLUMN_WORK, 0)
    source = f"{parent.levels} array from a construction ({parent.name})"
    pattern = gwlp(array)
    if leading_zeros(pattern) < strength:
        return None
    proven = is_unbeatable(array, pattern)
    reason = f"Unranked: columns of the {source}. {bound_words(levels, runs, pattern, proven)}"
    return computed_design(array, pattern, levels, strength, proven, reason, _RESOLUTION_WORK)


def summary(design: Design) -> Page:
    """A design's JSON, with its properties in words."""
    strength, factors = design.strength, len(design.levels)
    resolution = design.generalized_resolution
    return design.as_json() | {
        "resolution_words": resolution_words(strength, factors, resolution),
        "residual_words": residual_words(design.levels, design.runs),
        "estimable": estimable(strength, factors, resolution),
    }
