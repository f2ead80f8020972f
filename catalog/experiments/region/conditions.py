"""From a parsed rule to forbidden combinations, by way of its disjunctive normal form.

That form is held as a list of *boxes*. A box gives some factors each a set of levels.
"""

from collections.abc import Iterable
from itertools import product
from math import prod

from catalog.answers.request import MAX_FORBIDDEN
from catalog.arrays.models import Combination
from catalog.experiments.region.comparisons import Box, Comparer
from catalog.experiments.region.grammar import Node
from catalog.experiments.region.read_rule import TooMany
from catalog.experiments.region.tokens import OPERANDS
from catalog.experiments.region.words import Words

# For all the rules of a request, in factors of the boxes made: about a tenth of a second.
_MAX_WORK = 200_000
# So many levels of a box cost as much as one of its factors.
_LEVELS_A_FACTOR = 3


class Expander:
    """Multiplies out the rules about one list of factors."""

    def __init__(self, words: Words) -> None:
        self._comparer = Comparer(words)
        self._counts = [len(values) for values in words.values]
        self._work = 0.0

    def boxes(self, node: Node, true: bool) -> list[Box]:
        """The boxes of the runs in which this part of a rule holds, or with `true` False those in
        which it fails.
        """
        parts, tokens = node.parts, node.tokens
        match node.kind:
            case "group":
                return self.boxes(parts[0], true)
            case "negation":
                return self.boxes(parts[0], not true)
            case "either" | "both":
                own = [self.boxes(part, true) for part in parts]
                return self._all_of(own) if (node.kind == "both") == true else self._any_of(own)
            case "comparison":
                # A range such as 10 < A < 20 is two comparisons.
                triples = zip(tokens[::2], tokens[1::2], tokens[2::2], strict=False)
                own = [self._tidied(self._comparer.compared(*each, true)) for each in triples]
                return self._all_of(own) if true else self._any_of(own)
            case "membership":
                values = [token for token in tokens[2:] if token.kind in OPERANDS]
                return self._tidied(self._comparer.among(tokens[0], tokens[1], values, true))
        # IF, THEN and ELSE stand only where a rule is asked for the runs that break it.
        broken = [self._all_of([self.boxes(parts[0], True), self.boxes(parts[1], False)])]
        if parts[2:]:
            broken.append(self._all_of([self.boxes(parts[0], False), self.boxes(parts[2], False)]))
        return self._any_of(broken)

    def _any_of(self, alternatives: list[list[Box]]) -> list[Box]:
        """The union of several lists of boxes. Boxes that restrict only one and the same factor are
        merged.
        """
        alone: dict[int, frozenset[int]] = {}
        others = []
        for box in (box for boxes in alternatives for box in boxes):
            if len(box) == 1:
                ((factor, levels),) = box.items()
                alone[factor] = alone.get(factor, frozenset()) | levels
            else:
                others.append(box)
        return self._tidied([*({f: levels} for f, levels in alone.items()), *others])

    def _all_of(self, conditions: list[list[Box]]) -> list[Box]:
        """The intersection of several lists of boxes. The shortest lists go first, to keep it
        small.
        """
        found: list[Box] = [{}]
        for boxes in sorted(conditions, key=len):
            found = self._tidied(
                a | b | {f: a[f] & b[f] for f in a.keys() & b.keys()} for a in found for b in boxes
            )
        return found

    def _tidied(self, boxes: Iterable[Box]) -> list[Box]:
        """The boxes without empty or repeated ones, and without the factors that may have any
        level.
        """
        kept = {}
        for box in boxes:
            self._spend(1 + len(box) + sum(map(len, box.values())) / _LEVELS_A_FACTOR)
            if all(box.values()):
                own = {f: levels for f, levels in box.items() if len(levels) < self._counts[f]}
                kept[frozenset(own.items())] = own
        return list(kept.values())

    def _spend(self, work: float) -> None:
        self._work += work
        if self._work > _MAX_WORK:
            raise TooMany

    def combinations(self, boxes: list[Box]) -> list[Combination]:
        """All combinations of levels that the boxes hold. The empty combination stands for every
        run.
        """
        cells: set[Combination] = set()
        for box in boxes:
            factors, count = sorted(box), prod(map(len, box.values()))
            if count > MAX_FORBIDDEN:
                raise TooMany
            self._spend(count)
            for levels in product(*(box[f] for f in factors)):
                cells.add(tuple(zip(factors, levels, strict=True)))
        return sorted(cells)
