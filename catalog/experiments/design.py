"""A design as a user gets it."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from catalog.answers.evidence import Evidence, FullFactorial, Ranked
from catalog.answers.floor import Floor
from catalog.answers.inquiry import Candidate
from catalog.answers.model_evidence import BestForModel, Efficiency
from catalog.answers.splits import replicated_loss
from catalog.arrays.array import Array
from catalog.arrays.criteria import d_efficiency, repeated_runs, resolution_from, worst_words
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.experiments.aliasing import Aliases, aliases
from catalog.experiments.claims import sentences
from catalog.experiments.frames import frame_of
from catalog.experiments.passages import Presented
from catalog.experiments.phrases import Naming
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.errors import OutOfReach

Kind = TypeVar("Kind", bound=Evidence)

# Generalized resolution is left out where it would take more than a second or so.
RESOLUTION_WORK = 100_000_000


class Setting(NamedTuple):
    """What a request says about the sheet of its design."""

    naming: Naming | None = None
    replicates: int = 1
    block_count: int | None = None


_NO_SETTING = Setting()


@dataclass(frozen=True, eq=False, repr=False)
class Design(Presented):
    """One array that stands for its design. `numpy.asarray` gives its `array`."""

    array: Ints
    """Runs × factors, with levels counted from 0 and the factors in the order asked for."""
    levels: Levels
    """Each column's number of levels."""
    gwlp: Gwlp
    """A1..Am, as exact fractions."""
    label: str | None
    """Its permanent name; None when it is not catalogued."""
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP. With
    `nearly`, `interactions` or `forbid`: that no array which meets the request is better."""
    lower_bound: Fraction
    """The lower bound on A(t+1), for the strength t asked for."""
    generalized_resolution: float | None
    """None for a full factorial, and where there are too many sets of factors to go through."""
    reason: str
    """Where it comes from and what is proven about it, in words."""
    blocks: Ints | None = None
    """Each run's block, from 0, when blocks were asked for."""
    proven_orders: int = 0
    """How many leading entries of the GWLP are proven least."""
    d_efficiency: float | None = None
    """For the main effects and the interactions asked for, without blocks. None past 3,000 terms."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _setting: Setting = field(default=_NO_SETTING, repr=False)

    @property
    def runs(self) -> int:
        return len(self.array)

    @property
    def strength(self) -> int:
        """The highest strength it has."""
        return leading_zeros(self.gwlp)

    @property
    def factors(self) -> list[str]:
        """The columns' names."""
        return list(self._naming.names)

    @cached_property
    def _aliases(self) -> Aliases:
        return aliases(Array(self.levels, self.array), self.factors)

    @property
    def generators(self) -> list[str] | None:
        """Such as `D = ABC`, with a first level as −1; None unless it is regular with two levels."""
        return self._aliases.generators

    @property
    def alias_chains(self) -> list[str] | None:
        """Such as `AB = CD`, for main effects and two-factor interactions; likewise."""
        return self._aliases.alias_chains

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Ints:
        return np.array(self.array, dtype=dtype, copy=copy)

    @property
    def _naming(self) -> Naming:
        return self._setting.naming or Naming.default(self.levels)

    def _settings(self) -> list[list[str]]:
        """The runs in level values."""
        values = self._naming.values
        return [
            [own[level] for own, level in zip(values, row, strict=True)]
            for row in self.array.tolist()
        ]

    def to_pandas(self) -> Any:
        """A data frame in the factors' names and level values, with any blocks in a last column."""
        header, rows = self.factors, list[list[Any]](self._settings())
        if self.blocks is not None:
            header = [*header, "block"]
            rows = [
                [*row, block + 1] for row, block in zip(rows, self.blocks.tolist(), strict=True)
            ]
        return frame_of(header, rows, dict(enumerate(self._naming.values)))

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints for it."""
        return {
            "label": self.label,
            "runs": self.runs,
            "levels": format_levels(self.levels),
            "level_counts": list(self.levels),
            "strength": self.strength,
            "gwlp": [str(value) for value in self.gwlp],
            "generalized_resolution": self.generalized_resolution,
            "repeated_runs": repeated_runs(Array(self.levels, self.array)),
            "proven": self.proven,
            "lower_bound": str(self.lower_bound),
            "reason": self.reason,
            "array": self.array.tolist(),
            "blocks": None if self.blocks is None else self.blocks.tolist(),
            "proven_orders": self.proven_orders,
            "d_efficiency": self.d_efficiency,
            "generators": self.generators,
            "alias_chains": self.alias_chains,
            "evidence": [item.as_json() for item in self._evidence],
        }


def design_of(
    candidate: Candidate,
    floor: Floor,
    levels: Levels,
    strength: int,
    deadline: Deadline = NEVER,
    work: int = RESOLUTION_WORK,
    setting: Setting = _NO_SETTING,
) -> Design:
    """The candidate with its columns in the order of `levels`, for a request of this strength."""
    array, pattern, evidence, row, blocks = candidate
    strength = min(strength, leading_zeros(pattern))
    bound = lower_bound(tuple(sorted(levels)), strength, array.runs)
    for_model, measured = among(evidence, BestForModel), among(evidence, Efficiency)
    if not any(isinstance(item, Ranked | FullFactorial) for item in evidence):
        evidence += () if for_model else floor.standing(pattern)
        bound = max((bound, *floor.gwlp[strength : strength + 1]))
    resolution = row.generalized_resolution if row else None
    if row is None and any(pattern):
        with suppress(OutOfReach):
            (word,) = worst_words(array, leading_zeros(pattern) + 1, 1, work, deadline)
            resolution = resolution_from(len(word.factors), word.aliasing)
    array = array.with_levels(levels)
    if blocks is None and (setting.block_count or 0) > 1:
        blocks = np.zeros(array.runs, dtype=np.int64)
    if blocks is not None:
        evidence += (replicated_loss(array, blocks, setting.replicates, setting.block_count),)
    orders = floor.proven_orders(pattern)
    return Design(
        array=np.array(array.rows),
        levels=levels,
        gwlp=pattern,
        label=row.label if row else None,
        proven=for_model.proven if for_model else orders == len(levels),
        lower_bound=bound,
        generalized_resolution=resolution,
        reason=sentences(evidence, setting.naming or Naming.default(levels)),
        blocks=blocks,
        proven_orders=orders,
        d_efficiency=measured.d_efficiency if measured else _main_efficiency(array, pattern),
        _evidence=evidence,
        _setting=setting,
    )


def _main_efficiency(array: Array, pattern: Gwlp) -> float | None:
    with suppress(OutOfReach):
        return d_efficiency(array) if any(pattern[:2]) else 1.0
    return None


def among(evidence: tuple[Evidence, ...], kind: type[Kind]) -> Kind | None:
    return next((item for item in evidence if isinstance(item, kind)), None)
