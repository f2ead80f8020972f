"""The tables of the best known arrays: of one level count, and for ordered factors."""

import json
from fractions import Fraction

from catalog.arrays.levels import levels_slug
from catalog.runtime.errors import CatalogError
from catalog.store.reader import Catalog
from catalog.store.rows import BestKnownRow, stored_levels
from catalog.web.addresses import Parameters, whole_number
from catalog.web.finding import Page

LEVEL_COUNTS = (2, 3, 4, 5, 6)


def records_page(catalog: Catalog, given: Parameters) -> Page:
    count = whole_number(given, "count") or LEVEL_COUNTS[0]
    rows = [row for row in catalog.best_known(count) if row.factors > 1]
    if not rows and count not in LEVEL_COUNTS:
        raise CatalogError(f"The catalog has no array whose factors all have {count} levels.")
    return {"count": count, "counts": LEVEL_COUNTS, "entries": [_entry(count, row) for row in rows]}


def _entry(count: int, row: BestKnownRow) -> Page:
    first = Fraction([*json.loads(row.gwlp), 0][row.strength])
    standing = "proven" if row.proven else "partly" if row.proven_orders > row.strength else "open"
    return {
        "runs": row.runs,
        "factors": row.factors,
        "strength": row.strength,
        "aberration": str(first),
        "lower_bound": row.lower_bound,
        "standing": standing,
        "url": f"/design/{row.label}" if row.label else f"/best/{count}p{row.factors}/{row.runs}",
    }


def ordered_records_page(catalog: Catalog, _: Parameters) -> Page:
    entries = [
        {
            "levels": row.levels,
            "runs": row.runs,
            "beta": json.loads(row.beta),
            "proven": bool(row.proven),
            "url": f"/best/{levels_slug(stored_levels(row.levels))}/{row.runs}?ordered=all",
        }
        for row in catalog.ordered_records()
    ]
    return {"counts": LEVEL_COUNTS, "entries": entries}
