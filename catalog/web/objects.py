"""The pages of a family, a slice and a design, as plain data."""

from fractions import Fraction
from itertools import combinations
from math import prod

import numpy as np

from catalog.answers.sources.stored import decomposition_evidence
from catalog.arrays.array import Array
from catalog.arrays.counting import CountingFunction
from catalog.arrays.criteria import alias_table
from catalog.arrays.levels import Label, Slice
from catalog.arrays.union import union_terms
from catalog.bounds.sizes import rao_bound, run_divisor
from catalog.experiments.show import described, find_design, find_slice
from catalog.reports.claims import sentences
from catalog.reports.design import Design, facts, what_it_estimates
from catalog.reports.passages import lines
from catalog.reports.phrases import default_names, gwlp_json
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.reader import Catalog
from catalog.store.rows import DecompositionRow, SliceRow
from catalog.symmetry.canonical import canonical_cells
from catalog.web.addresses import (
    Parameters,
    construction_url,
    family_of,
    family_url,
    slice_of,
    slice_url,
    whole_number,
)
from catalog.web.finding import Page, constructed, summary

PAGE_SIZE = 50
_READABLE_CELLS = 256
_READABLE_TERMS = 80
_READABLE_FACTORS = 24
_READABLE_PARTS = 12


def family_page(catalog: Catalog, given: Parameters) -> Page:
    family = family_of(given)
    row = catalog.family(family)
    if row is None:
        raise CatalogError(f"The catalog has nothing on {family}.")
    slices = [s for s in catalog.slices_of(family.levels) if s.strength == family.strength]
    return row._asdict() | {
        "basis_complete": bool(row.basis_complete),
        "run_divisor": run_divisor(*family),
        "rao_bound": rao_bound(*family),
        "basis": [
            {"runs": runs, "designs": designs, "elements": str(elements)}
            for runs, (designs, elements) in catalog.basis_sizes(family).items()
        ],
        "slices": [_slice_summary(catalog, stored) for stored in slices],
    }


def _slice_summary(catalog: Catalog, row: SliceRow) -> Page:
    target = row.slice
    best = catalog.designs(target.levels, row.runs, 0, min(row.n_designs, 1))
    aberration = (*best[0].pattern(), Fraction(0))[row.strength] if best else None
    return row._asdict() | {
        "url": slice_url(target),
        "best_label": best[0].label if best else None,
        "best_aberration": None if aberration is None else str(aberration),
    }


def slice_page(catalog: Catalog, given: Parameters) -> Page:
    row = find_slice(catalog, slice_of(given))
    target, page = row.slice, whole_number(given, "page")
    pages, page = max(1, -(-row.n_stored // PAGE_SIZE)), 1 if page is None else page
    if not 1 <= page <= pages:
        raise CatalogError(f"The pages of this slice are numbered from 1 to {pages:,}.")
    start, stop = (page - 1) * PAGE_SIZE, min(page * PAGE_SIZE, row.n_stored)
    types = {split.rank: split.type for split in catalog.decompositions(target, start, stop)}
    parent = None if row.method in ("factorial", "rao") else catalog.slice(target.parent)
    return _slice_summary(catalog, row) | {
        "family_url": family_url(target.family),
        "rao_bound": rao_bound(*target.family),
        "parent": parent and _slice_summary(catalog, parent),
        "distribution": [
            {
                "type": entry.type,
                "aberration": entry.aberration,
                "designs": entry.n_designs,
                "arrays": entry.n_arrays,
            }
            for entry in catalog.distribution(target)
        ],
        "page": page,
        "pages": pages,
        "designs": [
            {
                "label": design.label,
                "rank": design.rank,
                "strength": design.strength,
                "gwlp": gwlp_json(design.pattern()),
                "generalized_resolution": design.generalized_resolution,
                "repeated_runs": design.repeated_runs,
                "orbit_size": design.orbit_size,
                "type": types.get(design.rank),
            }
            for design in catalog.designs(target.levels, row.runs, start, stop)
        ],
    }


def requested_design(catalog: Catalog, given: Parameters) -> Design:
    """The design at an address: by its label, or constructed for a slice."""
    if "label" in given:
        return described(catalog, find_design(catalog, requested_label(given)))
    target = slice_of(given)
    design = constructed(catalog, target)
    if design is None:
        raise CatalogError(f"No stored construction gives {target}.")
    return design


def requested_label(given: Parameters) -> Label:
    try:
        return Label.parse(given["label"])
    except BadInput as error:
        raise CatalogError(f"There is no such design: {error}.") from None


def array_page(design: Design) -> Page:
    """The data that every array's page has, be it of a ranked design, a record or a search."""
    array = Array(design.levels, design.array)
    page = summary(design) | {
        "names": design.factors,
        "letters": default_names(array.factors),
        "facts": facts(design),
        "estimable": what_it_estimates(design),
        "aliasing": _aliasing(array, design.strength),
        "counting_vector": None,
        "pictures": design._assessment.pictures,
        "power_words": " ".join(lines(design._assessment.power_passages())).replace("\n", " "),
        "counting_function": None,
    }
    if prod(array.levels) <= _READABLE_CELLS:
        function = CountingFunction(array)
        page["counting_vector"] = array.counting_vector().tolist()
        if (abs(function.coefficients) > 1e-9).sum() <= _READABLE_TERMS:
            page["counting_function"] = str(function)
    return page


def design_page(catalog: Catalog, given: Parameters) -> Page:
    design = requested_design(catalog, given)
    array, page = Array(design.levels, design.array), array_page(design)
    if design.label is None:
        return page | {"url": construction_url(slice_of(given)), "decompositions": []}
    row = find_design(catalog, Label.parse(design.label))
    best = catalog.designs(array.levels, row.runs, 0, 1)[0]
    return page | {
        "url": f"/design/{row.label}",
        "rank": row.rank,
        "orbit_size": row.orbit_size,
        "automorphisms": row.automorphisms,
        "meets_lower_bound": bool(row.meets_lower_bound),
        "best": {"label": best.label, "gwlp": gwlp_json(best.pattern())},
        "decompositions": [
            _decomposition(catalog, array, d) for d in catalog.decompositions_of(row)
        ],
    }


def _aliasing(array: Array, strength: int) -> Page | None:
    """For the JSON twin: each main effect's mean squared correlation with each interaction."""
    if strength < 2 or not 3 <= array.factors <= _READABLE_FACTORS:
        return None
    names = default_names(array.factors)
    pairs = [first + second for first, second in combinations(names, 2)]
    values = alias_table(array) if strength == 2 else np.zeros((array.factors, len(pairs)))
    return {"interactions": pairs, "values": values.round(4).tolist()}


def _decomposition(catalog: Catalog, array: Array, row: DecompositionRow) -> Page:
    """A design's split into smaller arrays, with the terms of Fontana and Rapallo's union formula."""
    numbers = row.run_parts()
    target = Slice(array.levels, row.strength, row.runs)
    page: Page = {"strength": row.strength, "type": row.type, "slice_url": slice_url(target)}
    page["reason"] = sentences([decomposition_evidence(row)])
    if not numbers.any():
        return page | {"parts": [], "cross_terms": []}
    parts = [Array(array.levels, array.rows[numbers == n]) for n in range(numbers.max() + 1)]
    terms = union_terms(parts) if len(parts) <= _READABLE_PARTS else None
    page["parts"] = [
        {
            "runs": ((numbers == n).nonzero()[0] + 1).tolist(),
            "label": _label_of(catalog, part, row.strength),
            "share": gwlp_json(terms.shares[n]) if terms else None,
        }
        for n, part in enumerate(parts)
    ]
    page["cross_terms"] = [
        {"parts": [first + 1, second + 1], "term": gwlp_json(term)}
        for (first, second), term in (terms.cross_terms.items() if terms else ())
    ]
    return page


def _label_of(catalog: Catalog, part: Array, strength: int) -> str | None:
    if part.factors <= strength:
        row = catalog.design(Label(part.runs, part.levels, 1))
    else:
        row = catalog.design_with_cells(part.levels, canonical_cells(part))
    return row.label if row else None
