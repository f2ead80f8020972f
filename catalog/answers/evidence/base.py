"""What all kinds of evidence share: a name, and a form in JSON."""

from collections.abc import Iterable
from dataclasses import FrozenInstanceError, dataclass, fields, is_dataclass
from fractions import Fraction
from typing import Any, ClassVar, TypeVar, dataclass_transform

from catalog.arrays.levels import format_levels


class Evidence:
    """A value that cannot be changed. Each kind declares its fields with `@fact`."""

    kind: ClassVar[str]

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise FrozenInstanceError(name)
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({values})"

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind} | _fields_as_json(self)


Kind = TypeVar("Kind", bound=Evidence)


@dataclass_transform(frozen_default=True)
def fact(kind: type[Kind]) -> type[Kind]:
    """Like a frozen dataclass, but with the methods of `Evidence`.

    Generating those anew for some sixty kinds would take a tenth of a look-up's time.
    """
    return dataclass(repr=False, eq=False)(kind)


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
