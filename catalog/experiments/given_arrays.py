"""The arrays that a user gives to `check` or `augment`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from catalog.formats.runs.named_array import NamedArray
from catalog.formats.runs.reading import given_array, read_arrays, sheet_array, table_array
from catalog.reports.answer import Answer
from catalog.reports.design import Design
from catalog.reports.phrases import Naming
from catalog.reports.run_sheet import RunSheet
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike


class Loaded(list[NamedArray]):
    """Arrays that have been read. `load` gives them back, so that no source is read twice."""


Given = Loaded | PathLike | Design | RunSheet | ArrayLike | Mapping[str, Any]


def load(
    source: Given, columns: Sequence[str] | None, encoding: str | None, table: int | None
) -> Loaded:
    return source if isinstance(source, Loaded) else Loaded(_read(source, columns, encoding, table))


def _read(
    source: Given, columns: Sequence[str] | None, encoding: str | None, table: int | None
) -> list[NamedArray]:
    if isinstance(source, Answer):
        raise BadInput("give one design of the answer, such as answer.designs[0]")
    if isinstance(source, Design):
        blocks = source.blocks if source.blocks is not None and source.blocks.any() else None
        named = table_array(source.array, columns)
        if source._naming != Naming.default(source.levels):
            named = table_array(source._naming.settings(source.array), columns, source.factors)
        listed = dict(zip(*source._naming, strict=True))
        return [named._replace(blocks=blocks, whole_plots=source.whole_plots, listed_values=listed)]
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        return read_arrays(Path(source), columns, encoding, table)  # type: ignore[arg-type]
    if isinstance(source, RunSheet):
        listed = {source.header[place]: own for place, own in source._values.items()}
        return [sheet_array(source.header, source.rows, columns)._replace(listed_values=listed)]
    return [given_array(source, columns)]
