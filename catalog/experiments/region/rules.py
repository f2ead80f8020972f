"""All the rules of a request, and the combinations that they forbid."""

from collections.abc import Iterator
from typing import Any

from catalog.answers.request import MAX_FORBIDDEN
from catalog.arrays.models import Combination
from catalog.experiments.region.read_rule import ReadRule, TooMany
from catalog.experiments.region.words import items_of
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput


class Rules:
    """All the rules of a request, as they were `given` and as they are `read` for some factors."""

    def __init__(self, naming: Naming, given: list[object]) -> None:
        self.naming, self.given = naming, given
        self.read: list[ReadRule] = []
        cells: set[Combination] = set()
        try:
            for rule in _read(naming, given) if given else ():
                self.read.append(rule)
                cells.update(rule.cells)
                if len(cells) > MAX_FORBIDDEN:
                    raise TooMany
        except TooMany:
            raise BadInput(
                f"too many forbidden combinations: the limit is {MAX_FORBIDDEN:,}, and a range or "
                "a set counts once for each combination of its levels"
            ) from None
        self.forbidden = tuple(sorted(cells))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.given)

    def __len__(self) -> int:
        return len(self.given)


def read_rules(naming: Naming, forbid: object) -> Rules:
    """The rules for these factors. Those that were read for them already are not read again.

    >>> read_rules(Naming.default((2, 3)), "IF A = 1 THEN B < 3").forbidden
    (((0, 0), (1, 2)),)
    """
    if isinstance(forbid, Rules) and forbid.naming == naming:
        return forbid
    return Rules(naming, items_of(forbid, "forbid"))


def _read(naming: Naming, given: list[object]) -> Iterator[ReadRule]:
    # Put off for start-up time.
    from catalog.experiments.region.reading import Reader

    return Reader(naming).rules(given)
