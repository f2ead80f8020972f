"""Names for the plain values that the whole package passes around."""

from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

Levels = tuple[int, ...]
Gwlp = tuple[Fraction, ...]
Ints = NDArray[Any]
Floats = NDArray[Any]
