"""The customary names of arrays and of their properties: Taguchi's L18, and resolution V."""

import re
from typing import NamedTuple

from catalog.experiments.phrases import NUMERALS, listed
from catalog.runtime.errors import BadInput

# The first shape is the one that the name usually means.
_SHAPES = {
    4: ("2^3",),
    8: ("2^7", "2^4 4^1"),
    9: ("3^4",),
    12: ("2^11",),
    16: ("2^15", "4^5", "2^12 4^1", "2^9 4^2", "2^6 4^3", "2^3 4^4", "2^8 8^1"),
    18: ("2^1 3^7", "3^6 6^1"),
    25: ("5^6",),
    27: ("3^13",),
    32: ("2^31", "2^1 4^9"),
    36: ("2^11 3^12", "2^3 3^13"),
    50: ("2^1 5^11",),
    54: ("2^1 3^25",),
    64: ("2^63", "4^21"),
    81: ("3^40",),
}


class Taguchi(NamedTuple):
    runs: int
    levels: str
    others: tuple[str, ...]

    @property
    def note(self) -> str:
        text = f"Taguchi's L{self.runs} is {self.levels} in {self.runs} runs."
        if not self.others:
            return text
        example = self.others[0].replace("^", "p").replace(" ", "-")
        return (
            f"{text} The name is also used for {listed(list(self.others))}; for another shape, "
            f"give its levels, as in `{example} --runs {self.runs}`."
        )


def taguchi(text: str) -> Taguchi | None:
    """The array of this name; None if the text is no such name.

    >>> taguchi("l9")
    Taguchi(runs=9, levels='3^4', others=())
    """
    if not (match := re.fullmatch(r"[Ll][ _-]?([0-9]{1,6})", text.strip())):
        return None
    if (runs := int(match[1])) not in _SHAPES:
        raise BadInput(
            f"L{runs} is none of Taguchi's arrays ({', '.join(f'L{n}' for n in _SHAPES)}): "
            f"give the levels, and --runs {runs}"
        )
    return Taguchi(runs, _SHAPES[runs][0], _SHAPES[runs][1:])


def strength_for(resolution: int | str, factors: int) -> int:
    """The strength that gives at least this resolution. A full factorial has every one.

    >>> strength_for("V", 6), strength_for(5, 3)
    (4, 3)
    """
    text = str(resolution).strip().upper()
    number = NUMERALS.index(text) + 1 if text in NUMERALS else 0
    number = int(text) if re.fullmatch("[0-9]{1,3}", text) else number
    if number < 2:
        raise BadInput(
            f"cannot read the resolution {text[:20]!r}: give III, IV, V or 3, 4, 5 and so on"
        )
    return min(number - 1, factors)
