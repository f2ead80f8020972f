"""Two sheets of this program that were pasted together, though their columns differ."""

from collections.abc import Sequence
from itertools import accumulate

from catalog.formats.runs.columns import Column
from catalog.formats.values import Key, level_key, whole_number
from catalog.runtime.errors import BadInput

# A sheet in standard order could end after every run; only so many places are tried.
_MOST_ENDS = 64


def refuse_shifted_rows(every: list[Column], rows: Sequence[int]) -> None:
    """Refuse a sheet of added runs that was pasted below one with a column more or fewer.

    `rows` are the file's numbers.
    """
    numbers = [whole_number(cell) or 0 for cell in every[0].cells]
    highest = accumulate(numbers, max)
    # The first sheet ends where its runs have used all the numbers up to their count.
    ends = [end for end, most in enumerate(highest, 1) if most == end and 3 < end < len(rows) - 1]
    lasts = list(map(_last_places, every)) if ends else []
    for end in ends[:_MOST_ENDS]:
        known = {own.place: set(map(level_key, own.cells[:end])) for own in every[2:]}
        known = {place: keys for place, keys in known.items() if 1 < len(keys) <= end / 2}
        fits = {shift: _share_known(lasts, known, end, shift) for shift in (-1, 0, 1)}
        if len(known) > 1 and fits[0] <= 0.5 and max(fits.values()) == 1:
            raise BadInput(
                f"from row {rows[end]} on, the values stand one column off, as when a sheet with "
                "other columns is pasted below: match the columns by name"
            )


def _last_places(column: Column) -> dict[Key, int]:
    """Where each of a column's values occurs for the last time."""
    places = {cell: at for at, cell in enumerate(column.cells)}
    return {level_key(cell): places[cell] for cell in sorted(places, key=places.__getitem__)}


def _share_known(
    lasts: list[dict[Key, int]], known: dict[int, set[Key]], start: int, shift: int
) -> float:
    """The share of the columns whose `known` values are all that a neighbour has from `start` on."""
    fitting = [
        all(key in keys for key, last in lasts[place + shift].items() if last >= start)
        for place, keys in known.items()
        if place + shift < len(lasts)
    ]
    return sum(fitting) / max(len(known), 1)
