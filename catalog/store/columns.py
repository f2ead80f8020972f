"""Many rows of one table, column by column: cheap to send to the writer, and to insert."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.types import Ints


class Repeating(NamedTuple):
    """Adjacent columns with few different values, and the place of each row's among them."""

    values: Sequence[tuple[Any, ...]]
    places: Ints


class Columns(NamedTuple):
    """A part is a column of numbers, a text with a line for each row, the values that all rows
    share in some columns, or repeating ones."""

    size: int
    parts: Sequence[Ints | str | list[Any] | Repeating] = ()

    def matrix(self) -> NDArray[np.object_]:
        """Rows × columns."""
        blocks = [np.empty((self.size, 0), dtype=object), *map(self._block, self.parts)]
        return np.concatenate(blocks, axis=1)

    def _block(self, part: Ints | str | list[Any] | Repeating) -> NDArray[np.object_]:
        if isinstance(part, Repeating):
            return np.array(part.values, dtype=object).take(part.places, axis=0)
        if isinstance(part, list):
            return np.broadcast_to(np.array(part, dtype=object), (self.size, len(part)))
        column = part.split("\n")[:-1] if isinstance(part, str) else part
        return np.array(column, dtype=object)[:, None]
