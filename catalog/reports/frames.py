"""Results as pandas data frames. pandas is loaded only when one is asked for."""

from collections.abc import Sequence
from typing import Any

from catalog.runtime.errors import CatalogError


def frame_of(
    header: Sequence[str], rows: Sequence[Sequence[object]], values: dict[int, Sequence[str]]
) -> Any:
    """A data frame of these rows. `values` has the level values of the columns that are factors, by
    their place.

    A factor is numeric if that loses nothing of how it was typed, and else categorical.
    """
    try:
        # Put off for start-up time.
        import pandas
    except ImportError:
        raise CatalogError("data frames need pandas: pip install pandas") from None
    columns: dict[int, Any] = {}
    for place in range(len(header)):
        cells: list[Any] = [row[place] for row in rows]
        if place not in values:
            columns[place] = [float("nan") if cell == "" else cell for cell in cells]
        elif None in (numbers := {text: _number(text) for text in values[place]}).values():
            columns[place] = pandas.Categorical(cells, values[place])
        else:
            columns[place] = [numbers[cell] for cell in cells]
    return pandas.DataFrame(columns).set_axis(list(header), axis="columns")


def _number(text: str) -> float | None:
    """
    >>> [_number(text) for text in ("150", "-0.5", "007", "0.20", "nan")]
    [150, -0.5, None, None, None]
    """
    for kind in (int, float):
        try:
            if str(number := kind(text)) == text and abs(number) < 1 << 53:
                return number
        except ValueError:
            pass
    return None
