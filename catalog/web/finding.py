"""The home page and the search results.

A page is a function from the catalog to plain data. Its template shows the data, and the same
address with `.json` returns it. No page starts an enumeration.
"""

from collections import Counter, defaultdict
from typing import Any

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.findings import plain_finding
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.request import Request
from catalog.answers.sizes.inquiries import Sizes
from catalog.answers.sources.constructions import stored_parents
from catalog.answers.sources.stored import ranking_slice
from catalog.arrays.levels import Family, Slice, format_levels, levels_slug
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.packed import MAX_RUNS
from catalog.reports.claims import sentences
from catalog.reports.design import Design, design_of, is_record
from catalog.reports.estimability import estimable, residual_words, resolution_words
from catalog.reports.phrases import build_command, default_names
from catalog.store.reader import Catalog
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
# The work for an array's generalized resolution: some milliseconds, as a page lists many arrays.
_RESOLUTION_WORK = 1_000_000


def home(catalog: Catalog, _: Parameters) -> Page:
    slices = catalog.slices()
    designs: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for row in slices:
        known = designs[row.runs, row.factors]
        known[row.levels] = max(known[row.levels], row.n_stored)
    for prefix in catalog.prefixes():
        known = designs[prefix.runs, prefix.factors]
        known[prefix.levels] = max(known[prefix.levels], prefix.n_stored)
    coverage = [
        {"runs": runs, "factors": factors, "designs": counts.total()}
        for (runs, factors), counts in sorted(designs.items())
    ]
    total = sum(counts.total() for counts in designs.values())
    counts = {"designs": total, "slices": len(slices), "records": catalog.record_count()}
    return counts | {"coverage": coverage}


def results(catalog: Catalog, given: Parameters) -> Page:
    family, runs = family_of(given), runs_of(given)
    sizes = Sizes(Request(*family), Means(catalog, Effort(0)), sources.STORED)
    possible = possible_runs(*family, max_runs=0)
    return {
        "levels": format_levels(family.levels),
        "strength": family.strength,
        "runs": runs,
        "run_divisor": possible.step if possible.step < 10**15 else None,
        "family_url": family_url(family) if catalog.family(family) else None,
        "sizes": [
            _size(sizes.at(n)) for n in ([runs] if runs else _sizes_worth_showing(catalog, family))
        ],
        "nearest_runs": sizes.nearest(runs) if runs else [],
    }


def _sizes_worth_showing(catalog: Catalog, family: Family) -> list[int]:
    """The stored run sizes, a few impossible and open ones, and the first that a construction gives."""
    possible = possible_runs(*family, max_runs=MAX_RUNS)
    stored = catalog.sizes_of(family.levels)
    last = max(stored, default=0)
    below = range(possible.step, min(possible.start, MAX_RUNS + 1), possible.step)
    sizes = {*below[-_IMPOSSIBLE_SIZES_SHOWN:], *stored}
    sizes.update([n for n in possible if n < last and n not in sizes][: 2 * _OPEN_SIZES_SHOWN])
    sizes.update([n for n in possible if n > last][:_OPEN_SIZES_SHOWN])
    sizes.update(
        sorted(row.runs for row in stored_parents(catalog, family))[:1]
        or [n for n in [family.cells] if n in possible]
    )
    return sorted(sizes)


def _size(inquiry: Inquiry) -> Page:
    """One run size in the search results: what is known of it, and where to go from there."""
    catalog, target = inquiry.means.catalog, inquiry.target
    entry: Page = {"runs": target.runs, "design": None, "slice_url": None, "command": None}
    if catalog.slice(target):
        entry["slice_url"] = slice_url(target)
    if inquiry.emptiness:
        return entry | {"status": "impossible", "reason": sentences([inquiry.emptiness])}
    design = _best_design(inquiry)
    ranking = ranking_slice(catalog, target)
    if design and design.label and ranking and ranking.strength <= target.strength:
        shown = summary(design) | {"url": f"/design/{design.label}"}
        found = {"design": shown, "slice_url": entry["slice_url"] or slice_url(ranking.slice)}
        return entry | found | {"status": "complete", "reason": design.reason}
    if design and design.label:
        shown = summary(design) | {"url": f"/design/{design.label}"}
        return entry | {"status": "best proven", "reason": design.reason, "design": shown}
    if target.runs <= MAX_RUNS:
        entry["command"] = build_command(target)
    entry["best_url"] = f"/best/{levels_slug(target.levels)}/{target.runs}"
    if target.strength != 2:
        entry["best_url"] += f"?strength={target.strength}"
    if design and is_record(design):
        shown, status = (
            summary(design) | {"url": entry["best_url"]},
            "best proven" if design.proven else "best known",
        )
        return entry | {"status": status, "reason": design.reason, "design": shown}
    if design:
        shown = summary(design) | {"url": construction_url(target)}
        return entry | {"status": "constructed", "reason": design.reason, "design": shown}
    reason = "Nothing rules this size out, but it has not been computed."
    return entry | {"status": "not computed", "reason": reason}


def constructed(catalog: Catalog, target: Slice) -> Design | None:
    """An unranked array of the slice: the full factorial, or columns of a stored parent."""
    return _best_design(Inquiry(target, Means(catalog, Effort(0)), sources.UNRANKED))


def _best_design(inquiry: Inquiry) -> Design | None:
    levels, strength, runs = inquiry.target
    if runs > MAX_RUNS or not inquiry.best:
        return None
    best = inquiry.best._replace(array=inquiry.best.array.with_levels(levels))
    return design_of(plain_finding(best, inquiry.floor, strength, _RESOLUTION_WORK))


def summary(design: Design) -> Page:
    """A design's JSON, with its properties in words."""
    strength, factors = design.strength, len(design.levels)
    resolution = design.generalized_resolution
    return design.as_json() | {
        "resolution_words": resolution_words(strength, factors, resolution),
        "residual_words": residual_words(design.levels, design.runs),
        "estimable": estimable(strength, default_names(factors), resolution),
    }
