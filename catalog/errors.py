"""The path under which tracebacks of released versions name the errors, kept for their callers."""

from catalog.runtime.errors import BadInput, CatalogError, OutOfReach

__all__ = ["BadInput", "CatalogError", "OutOfReach"]
