"""Progress on standard error: a live line on a terminal, plain lines elsewhere."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from catalog.runtime.compile_notice import CompileNotice

# The seconds between plain lines: when the status has changed, and when it has not.
_PLAIN_INTERVAL, _UNCHANGED_INTERVAL = 3.0, 30.0


class Progress:
    """The progress of work called from Python, which shows only warnings. Subclasses show all."""

    is_stopped = False  # set from another thread, to stop the work as Ctrl-C would

    def note(self, text: str) -> None:
        """Show a message that stays on the screen."""

    def warn(self, text: str) -> None:
        """Say why the work stands still until the user acts. This is shown even when called from
        Python.
        """
        logging.getLogger("catalog").warning(text)

    def status(self, text: str) -> None:
        """Show what is going on now, in place of the last status."""


class _ShownProgress(Progress):
    def warn(self, text: str) -> None:
        self.note(text)


class _PlainProgress(_ShownProgress):
    """A line every few seconds, for a log file or a pipe."""

    def __init__(self) -> None:
        self.started = monotonic()
        self.shown, self.last = self.started - _PLAIN_INTERVAL, ""

    def note(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def status(self, text: str) -> None:
        interval = _UNCHANGED_INTERVAL if text == self.last else _PLAIN_INTERVAL
        if monotonic() - self.shown >= interval:
            self.shown, self.last = monotonic(), text
            self.note(f"[{self.shown - self.started:.0f} s] {text}")


class _LiveProgress(_ShownProgress):
    """One line that is drawn again and again, for a terminal."""

    def __init__(self) -> None:
        # Put off for start-up time.
        from rich import progress
        from rich.console import Console

        console = Console(stderr=True)
        # No refresh thread: worker processes are forked while this is shown.
        self.display = progress.Progress(
            progress.SpinnerColumn("dots" if console.encoding.startswith("utf") else "line"),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self.line = self.display.add_task("", total=None)

    def note(self, text: str) -> None:
        self.display.console.print(text, markup=False, highlight=False)

    def status(self, text: str) -> None:
        self.display.update(self.line, description=text, refresh=True)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """The kind of progress that suits standard error."""
    if sys.stderr.isatty():
        live = _LiveProgress()
        # The notice must go above the live line, and not into it.
        plain = CompileNotice.show
        if plain:
            CompileNotice.show = live.note
        try:
            with live.display:
                yield live
        finally:
            CompileNotice.show = plain
    else:
        yield _PlainProgress()
