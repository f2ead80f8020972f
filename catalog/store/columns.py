"""Many rows of one table, column by column: cheap to send to the writer, and to insert."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.types import Ints

Block = NDArray[np.object_]


class Constant(NamedTuple):
    """Adjacent columns in which all rows agree."""

    values: Sequence[Any]

    def block(self, size: int) -> Block:
        return np.broadcast_to(np.array(self.values, dtype=object), (size, len(self.values)))


class Repeating(NamedTuple):
    """Adjacent columns with few different values, and the place of each row's among them."""

    values: Sequence[tuple[Any, ...]]
    places: Ints

    def columns(self, which: slice) -> "Repeating":
        """The same rows with only some of the columns."""
        return Repeating([values[which] for values in self.values], self.places)

    def block(self, size: int) -> Block:
        return np.array(self.values, dtype=object).take(self.places, axis=0)


class Numbers(NamedTuple):
    """A column of whole numbers."""

    values: Ints

    def block(self, size: int) -> Block:
        return self.values.astype(object)[:, None]


class Lines(NamedTuple):
    """A column of texts, one in each line."""

    text: str

    def block(self, size: int) -> Block:
        return np.array(self.text.split("\n")[:size], dtype=object)[:, None]


class Columns(NamedTuple):
    """`size` rows, as their groups of columns from left to right."""

    size: int
    parts: Sequence[Constant | Repeating | Numbers | Lines] = ()

    def matrix(self) -> Block:
        """The rows as a matrix of Python objects, which is what SQLite takes."""
        blocks = (part.block(self.size) for part in self.parts)
        return np.concatenate([np.empty((self.size, 0), dtype=object), *blocks], axis=1)
