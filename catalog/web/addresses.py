"""The site's permanent addresses, and reading the values that come in them."""

from collections.abc import Mapping
from itertools import groupby

from catalog.arrays.levels import Family, Slice, levels_slug
from catalog.arrays.types import Levels
from catalog.experiments.options import check_runs
from catalog.runtime.errors import BadInput

Parameters = Mapping[str, str]


def family_url(family: Family) -> str:
    return f"/family/{levels_slug(family.levels)}/{family.strength}"


def slice_url(target: Slice) -> str:
    return f"/slice/{levels_slug(target.levels)}/{target.strength}/{target.runs}"


def construction_url(target: Slice) -> str:
    return f"/construction/{levels_slug(target.levels)}/{target.strength}/{target.runs}"


def typed_slug(levels: Levels) -> str:
    """Levels in the order typed.

    >>> typed_slug((3, 2, 2, 3))
    '3p1-2p2-3p1'
    """
    return "-".join(f"{count}p{len(list(alike))}" for count, alike in groupby(levels))


def whole_number(given: Parameters, name: str) -> int | None:
    text = given.get(name, "").strip()
    if not text:
        return None
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise BadInput(
            f"{name.replace('_', ' ')} must be a whole number of sensible size, not {text[:40]!r}"
        )
    return int(text)


def family_of(given: Parameters) -> Family:
    return Family.parse(given.get("levels", ""), whole_number(given, "strength"))


def runs_of(given: Parameters) -> int | None:
    runs = whole_number(given, "runs")
    if runs is not None:
        check_runs(runs)
    return runs


def slice_of(given: Parameters) -> Slice:
    return family_of(given).at(runs_of(given) or 0)
