"""The table `constructions`: the parents that a plan stores."""

from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import strength
from catalog.constructions.parents import standard_parents
from catalog.pipeline.plans import Plan
from catalog.store.reader import Catalog
from catalog.store.rows import ConstructionRow
from catalog.store.text import json_matrix
from catalog.store.writer import Writer


def lacks_constructions(plan: Plan, catalog: Catalog) -> bool:
    return plan.constructions and not catalog.constructions()


def store_constructions(plan: Plan, writer: Writer) -> None:
    """Construct the standard parents and store them, if the plan asks and the catalog has none."""
    if lacks_constructions(plan, writer):
        with writer.database.atomic():
            writer.add_constructions(_construction_rows())


def _construction_rows() -> list[ConstructionRow]:
    return [
        ConstructionRow(
            name,
            format_levels(array.levels),
            array.factors,
            array.runs,
            strength(array),
            json_matrix(array.rows),
        )
        for name, array in standard_parents()
    ]
