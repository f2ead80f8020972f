"""A slice's designs and arrays, counted by decomposition type and A(t+1)."""

from fractions import Fraction

from catalog.arrays.levels import Slice, format_levels
from catalog.store.rows import DistributionRow


class SliceCounts:
    """Running totals, to which the chunks of a slice are added one by one."""

    def __init__(self, target: Slice) -> None:
        self.target, self.designs, self.arrays = target, 0, 0
        # By type and n²·A(t+1): designs, arrays, and the best rank.
        self._counts: dict[tuple[str, int], tuple[int, int, int]] = {}

    def add(self, kind: str, total: int, designs: int, arrays: int, best_rank: int) -> None:
        """Count designs of the decomposition type `kind` whose n²·A(t+1) is `total`."""
        old = self._counts.get((kind, total), (0, 0, best_rank))
        self._counts[kind, total] = (old[0] + designs, old[1] + arrays, min(old[2], best_rank))
        self.designs += designs
        self.arrays += arrays

    def include(self, other: "SliceCounts") -> None:
        for key, counts in other._counts.items():
            self.add(*key, *counts)

    def distribution(self) -> list[DistributionRow]:
        """The slice's rows in the table `distributions`, least aberration first."""
        levels, strength, runs = self.target
        key, rows = (format_levels(levels), strength, runs), []
        for (kind, total), (designs, arrays, best) in self._counts.items():
            value = Fraction(total, runs * runs)
            counts = (designs, str(arrays), best)
            rows.append(DistributionRow(*key, kind, str(value), float(value), *counts))
        return sorted(rows, key=lambda row: (row.aberration_value, row.type))
