"""Telling a person at a terminal that a long request is still at work."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from catalog.cli.console import warn

_PATIENCE = 4  # seconds
_TEXT = "Still working. Large requests can take a while; Ctrl-C stops this one."


@contextmanager
def notice_if_slow(seconds: float = _PATIENCE) -> Iterator[None]:
    """Say so once if the work inside takes longer than this. A script's log gets no such line."""
    if not sys.stderr.isatty():
        yield
        return
    # Put off for start-up time.
    from threading import Timer

    timer = Timer(seconds, warn, [_TEXT])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
