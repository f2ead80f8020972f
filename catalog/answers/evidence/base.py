"""What all kinds of evidence share: a name, and a form in JSON."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

from catalog.arrays.levels import format_levels


@dataclass(frozen=True)
class Evidence:
    kind: ClassVar[str]

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind} | _fields_as_json(self)


Kind = TypeVar("Kind", bound=Evidence)


def among(evidence: Iterable[Evidence], kind: type[Kind]) -> Kind | None:
    """The first piece of evidence of this kind, if there is one."""
    return next((item for item in evidence if isinstance(item, kind)), None)


def _fields_as_json(item: Any) -> dict[str, Any]:
    content = {field.name: _as_json(getattr(item, field.name)) for field in fields(item)}
    if "levels" in content:
        content["levels"] = format_levels(item.levels)
    return content


def _as_json(value: Any) -> Any:
    if is_dataclass(value):
        return _fields_as_json(value)
    if isinstance(value, tuple):
        return [_as_json(item) for item in value]
    # Readers of JSON round whole numbers past 2^53, so those go as text, like fractions.
    if isinstance(value, Fraction) or (isinstance(value, int) and abs(value) >= 1 << 53):
        return str(value)
    return value
