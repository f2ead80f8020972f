"""The arrays that a user gives to `check` or `augment`."""

from collections.abc import Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from catalog.experiments.design import Design
from catalog.formats.reading import read_arrays, table_array
from catalog.formats.roles import NamedArray
from catalog.store.files import PathLike

Given = PathLike | Design | ArrayLike


def load(
    source: Given, columns: Sequence[str] | None, encoding: str | None, table: int | None
) -> list[NamedArray]:
    if isinstance(source, Design):
        blocks = source.blocks if source.blocks is not None and source.blocks.any() else None
        named = table_array(source.array, columns)
        return [named._replace(blocks=blocks)]
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        return read_arrays(Path(source), columns, encoding, table)  # type: ignore[arg-type]
    return [table_array(source, columns)]
