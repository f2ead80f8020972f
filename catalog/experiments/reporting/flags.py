"""Options written back as the words of a command, whether they came from Python, a form or flags."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from catalog.experiments.options import (
    DECLARED,
    DEFAULTS,
    Command,
    Kind,
    Options,
    flags_of,
    options_of,
)

# These say how to read the user's own file, which the report's copy takes the place of.
_ON_READING = ("columns", "encoding", "table")


def typed_options(
    options: Options, command: Command, factors: Sequence[str]
) -> Iterator[tuple[str, str | None]]:
    """The name of each option that was given, with a text for each time its flag is typed.

    A switch has None for a text.

    >>> list(typed_options(Options(nearly=True, interactions=[("A", "B")]), "best", "AB"))
    [('interactions', 'A*B'), ('nearly', None)]
    """
    for name, option in options_of(command):
        value, default = getattr(options, name), getattr(DEFAULTS, name)
        if name in _ON_READING or value is None or (default is not None and value == default):
            continue
        if option.kind is Kind.SWITCH:
            yield name, None
        else:
            yield from ((name, text) for text in _texts(option.kind, value, factors))


def _texts(kind: Kind, value: Any, factors: Sequence[str]) -> list[str]:
    if kind not in (Kind.NAMES, Kind.TEXTS, Kind.LINES):
        return [str(value).removesuffix(".0") if isinstance(value, float) else str(value)]
    if kind is Kind.NAMES and isinstance(value, str) and value not in factors:
        return [value] if value else []
    items = [value] if isinstance(value, str | Mapping) else list(value)
    if kind is Kind.NAMES:
        return [names_text(items)] if items else []
    return [text for text in map(_item, items) if text]


def names_text(names: Iterable[object]) -> str:
    """The inverse of `names_in`."""
    row = io.StringIO()
    csv.writer(row, lineterminator="").writerow(names)
    return row.getvalue()


def _item(item: Any) -> str:
    """One rule or interaction. Python may give the settings of a run, or a pair of names."""
    if isinstance(item, str):
        return item
    if isinstance(item, Mapping):
        return " & ".join(f"{name}={value}" for name, value in item.items())
    names = list(map(str, item))
    return (":" if "*" in "".join(names) else "*").join(names)


def flag_words(typed: Iterable[tuple[str, str | None]]) -> Iterator[str]:
    """The words of a command line for the options that `typed_options` gives.

    >>> list(flag_words([("max_runs", "12"), ("nearly", None), ("ordered", "-x")]))
    ['--max-runs', '12', '--nearly', '--ordered=-x']
    """
    for name, text in typed:
        flag = flags_of(name)[0]
        if text is None:
            yield flag
        elif text.startswith("-"):
            yield f"{flag}={text}"
        else:
            yield from (flag, text)


def for_people(typed: Iterable[tuple[str, str | None]]) -> list[tuple[str, str]]:
    """Each option under the name that the site's form gives it, if it has one."""
    rows = []
    for name, text in typed:
        form = DECLARED[name].form
        label = name.replace("_", " ").capitalize()
        if form and not form.choices:
            label = form.label.partition(",")[0]
        rows.append((label, "yes" if text is None else text))
    return rows
