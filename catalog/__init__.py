"""Orthogonal arrays, enumerated completely and ranked exactly.

The names listed here and in `catalog.arrays` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalog.runtime.errors import BadInput, CatalogError, OutOfReach
from catalog.version import __version__

if TYPE_CHECKING:
    from catalog.experiments.augment import Augmentation, augment
    from catalog.experiments.best import Answer, best
    from catalog.experiments.building import build, hilbert_basis
    from catalog.experiments.check import Report, check
    from catalog.experiments.design import Design
    from catalog.experiments.export import export
    from catalog.experiments.run_sheets import RunSheet, run_sheet
    from catalog.experiments.show import show
    from catalog.formats.factors.reading import read_factors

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
    "Augmentation": "experiments.augment",
    "augment": "experiments.augment",
    "Report": "experiments.check",
    "check": "experiments.check",
    "Answer": "experiments.best",
    "best": "experiments.best",
    "build": "experiments.building",
    "hilbert_basis": "experiments.building",
    "Design": "experiments.design",
    "export": "experiments.export",
    "show": "experiments.show",
    "RunSheet": "experiments.run_sheets",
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
