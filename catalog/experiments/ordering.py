"""Which factors are ordered, and the order of their levels from low to high."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, takewhile

import numpy as np

from catalog.answers.request import Request
from catalog.arrays.array import Array
from catalog.arrays.beta import MAX_BETA_RUNS
from catalog.arrays.models import Factors
from catalog.experiments.options import Ordered
from catalog.experiments.terms import factor_named, level_named
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.scales import scale_of
from catalog.formats.values import level_key
from catalog.reports.phrases import Naming, listed, shortened
from catalog.runtime.errors import BadInput
from catalog.runtime.option_text import names_in

# Steps that differ by less than this share are equal: 0, 0.33, 0.67, 1 are thirds, rounded.
_EQUAL_STEPS = Decimal("0.035")
# Values multiply if each step is so many times the one before, as in 1, 2, 5, 10, and the highest
# value is so many times the lowest, which 150, 160, 180 is not.
_GROWING_STEPS, _WIDE_RANGE = Decimal("1.5"), 3
_NAMES_SHOWN = 5


def ordered_factors(naming: Naming, ordered: Ordered) -> Factors:
    """The numbers of the factors that `--ordered` names, ascending.

    >>> ordered_factors(Naming.default((3, 3, 3)), "C, A")
    (0, 2)
    """
    return tuple(sorted(_named(naming, ordered)))


def low_to_high(naming: Naming, ordered: Ordered) -> Naming:
    """The naming with each ordered factor's values from low to high.

    Numbers are sorted, and so are 30 s and 2 min, or low, medium and high. Other words stay as they
    are, unless the option spells out their order.

    >>> low_to_high(Naming(["T", "U"], [["9", "10", "8"], ["b", "a"]]), "all").values
    [['8', '9', '10'], ['b', 'a']]
    """
    named = _named(naming, ordered)
    if not named:
        return naming
    # Put off for start-up time.
    from catalog.formats.units import sizes

    values = list(with_numbers_sorted(naming, named).values)
    for factor, spelt_out in named.items():
        if spelt_out:
            values[factor] = [naming.values[factor][level] for level in spelt_out]
        elif not scale_of(values[factor]) and (measured := sizes(values[factor])):
            values[factor] = [own for _, own in sorted(zip(measured, values[factor], strict=True))]
        elif {own.casefold() for own in values[factor]} == {"low", "medium", "high"}:
            values[factor] = sorted(values[factor], key=level_key)
    return naming._replace(values=values)


def with_numbers_sorted(naming: Naming, factors: Iterable[int]) -> Naming:
    """The naming in which those of these factors whose values are numbers have them ascending."""
    values = list(naming.values)
    for factor in factors:
        if scale := scale_of(own := values[factor]):
            values[factor] = [value for _, value in sorted(zip(scale.numbers, own, strict=True))]
    return naming._replace(values=values)


def runs_low_to_high(named: NamedArray, ordered: Ordered) -> NamedArray:
    """The same runs, in which each ordered factor's levels count from its lowest value.

    Words keep the order in which they were listed for a design. In a table of runs they have the
    order in which they first occur, unless they have one of their own.
    """
    typed = list(named.values)
    for factor in ordered_factors(Naming(named.names, named.values), ordered):
        own, listed_order = typed[factor], named.listed_values.get(named.names[factor], ())
        if set(listed_order) == set(own):
            typed[factor] = list(listed_order)
        else:
            seen = dict.fromkeys([*named.array.rows[:, factor].tolist(), *range(len(own))])
            typed[factor] = _words_in_order(own, list(seen))
    return renamed(named, low_to_high(Naming(named.names, typed), ordered))


def renamed(named: NamedArray, naming: Naming) -> NamedArray:
    """The same runs in the levels of this naming, which has all their values."""
    values = [list(own) for own in naming.values]
    if values == named.values:
        return named
    columns = [
        np.array([new.index(value) for value in old])[column]
        for old, new, column in zip(named.values, values, named.array.rows.T, strict=True)
    ]
    array = Array(map(len, values), np.stack(columns, axis=1))
    return named._replace(array=array, values=values)


def _words_in_order(values: list[str], first_seen: list[int]) -> list[str]:
    """An ordered factor's words from low to high.

    Words such as L1, L2, L10 go by their numbers. Words on a known scale (low, medium, high) and
    single letters stay as the file's reader sorted them. Others go in the order `first_seen`.
    """
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*values, strict=False))
    start = len("".join(letters[0] for letters in shared).rstrip("0123456789"))
    ends = [value[start:] for value in values]
    if scale := scale_of(ends):
        return [value for _, value in sorted(zip(scale.numbers, values, strict=True))]
    is_on_a_scale = len({level_key(value)[:2] for value in values}) == len(values)
    if is_on_a_scale or all(len(end) == 1 for end in ends):
        return values
    return [values[level] for level in first_seen]


def notes_on_order(naming: Naming, request: Request) -> Iterator[str]:
    """Notes on the order in which each ordered factor's levels were taken. If no factor is ordered,
    the note says what `--ordered` would do.
    """
    if request.quadratic:
        yield from _on_unequal_steps(naming, request)
    scales = {f: scale_of(own) for f, own in enumerate(naming.values) if len(own) > 2}
    if not request.ordered:
        yield from _advice(naming, [f for f, scale in scales.items() if scale])
    for factor in filter(scales.__contains__, request.ordered):
        name, values, scale = naming.names[factor], naming.values[factor], scales[factor]
        if not scale:
            way = f'; --ordered "{name}=…<…" spells out another order' if request.done else ""
            yield f"{name} is ordered as {' < '.join(values)}{way}."
        elif not (request.quadratic or is_equally_spaced(scale.numbers)):
            yield f"{_ranks_were_used(naming, factor)} for the beta pattern."


def _ranks_were_used(naming: Naming, factor: int) -> str:
    return (
        f"The values of {naming.names[factor]} ({', '.join(naming.values[factor])}) are not "
        "equally spaced, so their ranks were used"
    )


def _on_unequal_steps(naming: Naming, request: Request) -> Iterator[str]:
    """Say on which scale a quadratic model has each factor whose values are not equally spaced."""
    by_value = []
    for factor in request.ordered:
        scale = scale_of(naming.values[factor])
        if not scale or is_equally_spaced(scale.numbers):
            continue
        if not request.positions or np.allclose(np.diff(request.positions[factor], 2), 0):
            other = "" if multiplies(scale.numbers) else " `check` goes by the values themselves."
            yield (
                f"{_ranks_were_used(naming, factor)}. The figures and the formula are for a scale "
                f"that spaces them equally.{other}"
            )
        elif len(scale.numbers) == 3 and request.done:
            by_value.append(naming.names[factor])
    if by_value:
        yield (
            f"The values of {shortened(by_value, _NAMES_SHOWN)} are not equally spaced, and are "
            "used as they are. For a scale that spaces them equally, write 1, 2 and 3."
        )


def _advice(naming: Naming, numeric: list[int]) -> Iterator[str]:
    """The note that suggests `--ordered` for these numeric factors.

    Factors with the default names and levels (A, B, C and 1, 2, 3) need not be amounts, and are
    left out.
    """
    default = Naming.default(tuple(map(len, naming.values)))
    names = [
        naming.names[f]
        for f in numeric
        if naming.names[f] != default.names[f]
        or list(naming.values[f]) not in (default.values[f], ["0", *default.values[f][:-1]])
    ]
    if names:
        are = "is an amount" if len(names) == 1 else "are amounts"
        yield (
            f"If {shortened(names, _NAMES_SHOWN)} {are}, --ordered ranks arrays by how well they "
            "keep linear effects clear of curvature and interactions."
        )


def check_ordered_size(request: Request) -> None:
    """Refuse a size past the limit of the beta pattern, unless it is that of full factorials."""
    runs = (request.runs or 0) + (request.done.array.runs if request.done else 0)
    is_factorial = runs % request.family.cells == 0 and not request.demands.has_model
    if request.demands.ordered and runs > MAX_BETA_RUNS and (request.done or not is_factorial):
        raise BadInput(
            f"with --ordered, the limit is {MAX_BETA_RUNS:,} runs; --replicates repeats a smaller "
            "design"
        )


def is_equally_spaced(numbers: Sequence[Decimal]) -> bool:
    steps = [high - low for low, high in pairwise(sorted(numbers))]
    return max(steps) - min(steps) <= _EQUAL_STEPS * max(steps)


def multiplies(numbers: Sequence[Decimal]) -> bool:
    """Whether values are spread as on a logarithmic scale, perhaps with a control at 0.

    >>> [multiplies(list(map(Decimal, own))) for own in ((0, 1, 10), (1, 2, 4), (150, 160, 180))]
    [True, True, False]
    """
    rising = sorted(numbers)
    steps = [high - low for low, high in pairwise(rising)]
    grows = all(later >= _GROWING_STEPS * earlier for earlier, later in pairwise(steps))
    return len(steps) > 1 and grows and 0 <= _WIDE_RANGE * rising[0] <= rising[-1]


def _named(naming: Naming, ordered: Ordered) -> dict[int, list[int] | None]:
    """Each ordered factor, with its levels from low to high if the option spells them out."""
    found: dict[int, list[int] | None] = {}
    for item in _items(ordered):
        if item.strip().lower() == "all":
            found = dict.fromkeys(range(len(naming.names))) | found
        elif item.strip() in naming.names or "=" not in item:
            found.setdefault(factor_named(naming, item))
        else:
            name, _, order = item.partition("=")
            factor = factor_named(naming, name)
            found[factor] = _spelt_out(naming, factor, order)
    return found


def _items(ordered: Ordered) -> list[str]:
    if ordered is None:
        return []
    if isinstance(ordered, str):
        return names_in([ordered]) or []
    if not isinstance(ordered, Iterable):
        raise BadInput('--ordered takes the names of factors, such as "A,B", or "all"')
    return [str(item) for item in ordered]


def _spelt_out(naming: Naming, factor: int, order: str) -> list[int]:
    """A factor's level numbers in the order of a text such as "cold < warm < hot"."""
    name, values = naming.names[factor], naming.values[factor]
    levels = [level_named(naming, factor, value) for value in order.split("<")]
    if sorted(levels) != list(range(len(values))):
        raise BadInput(
            f"the order of {name} must have each of {listed(list(values))} once, parted by <"
        )
    return levels
