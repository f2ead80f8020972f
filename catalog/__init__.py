"""Orthogonal arrays, enumerated completely and ranked exactly.

The names listed here and in `catalog.arrays` are the public API. Every other module is internal.
"""

from catalog.errors import BadInput, CatalogError, OutOfReach
from catalog.experiments.augmenting import Augmentation, augment
from catalog.experiments.checking import Report, check
from catalog.experiments.choosing import Answer, best
from catalog.experiments.design import Design
from catalog.experiments.exporting import export
from catalog.experiments.lookup import show
from catalog.experiments.sheets import RunSheet, run_sheet
from catalog.formats.factors import read_factors
from catalog.version import __version__

__all__ = [
    "Answer",
    "Augmentation",
    "BadInput",
    "CatalogError",
    "Design",
    "OutOfReach",
    "Report",
    "RunSheet",
    "__version__",
    "augment",
    "best",
    "check",
    "export",
    "read_factors",
    "run_sheet",
    "show",
]
