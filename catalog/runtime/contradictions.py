"""Failures that no request causes: two things that must agree do not."""

from catalog.runtime.errors import CatalogError


class DamagedCatalog(CatalogError):
    """The catalog's tables disagree about a slice or a design."""

    def __init__(self, subject: object) -> None:
        super().__init__(f"the catalog's entries for {subject} are damaged: run `oacat verify`")


class FaultyEnumeration(CatalogError):
    """An enumeration lacks an array that is known, or holds one that does not belong."""

    def __init__(self, subject: object) -> None:
        super().__init__(f"the enumeration of {subject} fails its own check, so nothing is claimed")
