"""Printing, on any console."""

import codecs
import io
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from catalog.reports.passages import Passage, lines, printable

# The signs of this program's own text, for a console that lacks them.
_PLAIN_SIGNS = {"×": "x", "–": "-", "−": "-", "…": "...", "·": "*", "²": "^2"}


def prepare_streams() -> None:
    """Whatever the console's encoding, no character stops the program."""
    codecs.register_error("oacat", _plain_or_escaped)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="oacat")


def _plain_or_escaped(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    return _PLAIN_SIGNS.get(sign) or ascii(sign)[1:-1], error.start + 1


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content))


def say(text: str) -> None:
    print(printable(text))


def warn(text: str) -> None:
    # Both streams may go to one place, where what was said first should stand first.
    sys.stdout.flush()
    print(printable(text), file=sys.stderr, flush=True)


@contextmanager
def warnings_afterwards(texts: Iterable[str]) -> Iterator[None]:
    """Warn at the end, also of a refusal, so that a verdict comes first."""
    try:
        yield
    finally:
        for text in texts:
            warn(text)


def show(passages: Iterable[Passage]) -> None:
    for line in lines(passages):
        say(line)
