"""Proofs in a catalog: a record's certificate as JSON, and the premises that it may cite."""

import json
from collections.abc import Iterable
from fractions import Fraction
from operator import index
from typing import Any

from catalog.bounds.certificates import Premise, Step
from catalog.bounds.words import Words
from catalog.runtime.errors import CatalogError
from catalog.store.reader import Catalog
from catalog.store.rows import RecordRow, stored_levels


def steps_json(steps: Iterable[Step], runs: int) -> str:
    """The JSON for the column `certificate`. Each step has the keys that a linear program has in
    the JSON of `best`.
    """
    items = [
        {
            "order": order,
            "bound": str(Fraction(total, runs * runs)),
            "certificate": [[name, str(multiplier)] for name, multiplier in certificate],
        }
        for order, total, certificate in steps
    ]
    return json.dumps(items, separators=(",", ":"))


def stored_steps(row: RecordRow) -> list[Step]:
    """The steps of a record's certificate, unchecked. Raises CatalogError if they are unreadable."""
    try:
        return [_step(item, row) for item in json.loads(row.certificate or "[]")]
    except (KeyError, TypeError, ValueError, ArithmeticError):
        raise CatalogError(f"the certificate of the record of {row.record} is damaged") from None


def _step(item: dict[str, Any], row: RecordRow) -> Step:
    order, total = index(item["order"]), Fraction(item["bound"]) * row.runs**2
    if total.denominator != 1 or not 1 <= order <= row.factors:
        raise ValueError
    certificate = tuple((str(name), Fraction(own)) for name, own in item["certificate"])
    return Step(order, total.numerator, certificate)


def stored_premises(catalog: Catalog, runs: int) -> list[Premise]:
    """What the catalog's slices and prefixes show about aberration at this run size.

    No array of the best design's strength has a lower first nonzero Aj than that design. And where
    no array has strength t, At is not 0. Whatever counting alone shows is left out.
    """
    premises = []
    for text, strength, pattern in catalog.best_patterns(runs):
        if strength < len(pattern):
            total = int(pattern[strength] * runs * runs)
            premises.append(Premise(stored_levels(text), strength + 1, total))
    for row in catalog.empty_slices(runs, max_strength=runs):
        levels, strength, _ = row.slice
        total = Words(levels, runs).order_lattice(strength, strength - 1).round_up(1)
        premises.append(Premise(levels, strength, total))
    return [
        own
        for own in premises
        if own.total > Words(own.levels, runs).order_lattice(own.order, own.order - 1).least
    ]
