"""Orthogonal arrays, enumerated completely and ranked exactly.

The names listed here and in `catalog.arrays` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalog.runtime.errors import BadInput, CatalogError, OutOfReach
from catalog.version import __version__

if TYPE_CHECKING:
    from catalog.experiments.augment import augment
    from catalog.experiments.best import best
    from catalog.experiments.building import build, hilbert_basis
    from catalog.experiments.check import check
    from catalog.experiments.export import export
    from catalog.experiments.run_sheets import run_sheet
    from catalog.experiments.show import show
    from catalog.formats.factors.reading import read_factors
    from catalog.reports.answer import Answer
    from catalog.reports.augmentation import Augmentation
    from catalog.reports.design import Design
    from catalog.reports.inspection import Report
    from catalog.reports.run_sheet import RunSheet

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
    "build",
    "check",
    "export",
    "hilbert_basis",
    "read_factors",
    "run_sheet",
    "show",
]

# Loaded on first use, so that each command imports only what it needs.
_HOMES = {
    "Augmentation": "reports.augmentation",
    "augment": "experiments.augment",
    "Report": "reports.inspection",
    "check": "experiments.check",
    "Answer": "reports.answer",
    "best": "experiments.best",
    "build": "experiments.building",
    "hilbert_basis": "experiments.building",
    "Design": "reports.design",
    "export": "experiments.export",
    "show": "experiments.show",
    "RunSheet": "reports.run_sheet",
    "run_sheet": "experiments.run_sheets",
    "read_factors": "formats.factors.reading",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'catalog' has no attribute {name!r}")
        return getattr(import_module(f"catalog.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
