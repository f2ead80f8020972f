"""Orthogonal arrays, enumerated completely and ranked exactly.

The names listed here and in `catalog.arrays` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalog.errors import BadInput, CatalogError, OutOfReach
from catalog.version import __version__

if TYPE_CHECKING:
    from catalog.experiments.augmenting import Augmentation, augment
    from catalog.experiments.checking import Report, check
    from catalog.experiments.choosing import Answer, best
    from catalog.experiments.design import Design
    from catalog.experiments.exporting import export
    from catalog.experiments.lookup import show
    from catalog.experiments.sheets import RunSheet, run_sheet
    from catalog.formats.factors import read_factors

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

# Loaded on first use, so that each command imports only what it needs.
_HOMES = {
    "Augmentation": "experiments.augmenting",
    "augment": "experiments.augmenting",
    "Report": "experiments.checking",
    "check": "experiments.checking",
    "Answer": "experiments.choosing",
    "best": "experiments.choosing",
    "Design": "experiments.design",
    "export": "experiments.exporting",
    "show": "experiments.lookup",
    "RunSheet": "experiments.sheets",
    "run_sheet": "experiments.sheets",
    "read_factors": "formats.factors",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'catalog' has no attribute {name!r}")
        return getattr(import_module(f"catalog.{_HOMES[name]}"), name)
