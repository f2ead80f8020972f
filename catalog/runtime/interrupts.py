"""Ctrl-C in code that would lose it, or report it as another failure.

Python raises KeyboardInterrupt wherever the main thread happens to be. In a callback from C or in
a finaliser it is printed and dropped, and in an extension's import it may become an ImportError.
"""

import signal
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

_RETRY_SECONDS = 0.01


class HeldInterrupt:
    """Keeps Ctrl-C back from `hold` until `deliver` or `release`. Holds may be nested.

    Only the main thread is ever interrupted, so in other threads this does nothing.
    """

    def __init__(self) -> None:
        self._depth = 0
        self._is_pending = False
        self._handler: Callable[[int, FrameType | None], Any] | None = None

    def hold(self) -> None:
        if not _is_main_thread():
            return
        if self._depth == 0 and callable(handler := signal.getsignal(signal.SIGINT)):
            signal.signal(signal.SIGINT, self._remember)
            self._handler = handler
        self._depth += 1

    def deliver(self) -> None:
        """Let a Ctrl-C that has been kept back take effect here, and go on holding."""
        if _is_main_thread() and self._handler and self._is_pending:
            self._is_pending = False
            self._handler(signal.SIGINT, None)

    def release(self) -> None:
        if not _is_main_thread() or self._depth == 0:
            return
        self._depth -= 1
        if self._depth == 0 and self._handler:
            try:
                signal.signal(signal.SIGINT, self._handler)
                self.deliver()
            finally:
                self._handler, self._is_pending = None, False

    def _remember(self, _number: int, _frame: FrameType | None) -> None:
        self._is_pending = True

    def __enter__(self) -> None:
        self.hold()

    def __exit__(self, *_: object) -> None:
        self.release()


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def repeat_dropped_interrupts() -> None:
    """From now on, a Ctrl-C that Python drops is raised again a moment later, and not printed."""
    report = sys.unraisablehook

    def on_dropped(dropped: Any) -> None:
        if not is_interrupt(dropped.exc_value):
            report(dropped)
            return
        # Raised from here, it would be dropped again.
        timer = threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGINT])
        timer.daemon = True
        timer.start()

    sys.unraisablehook = on_dropped


def is_interrupt(error: BaseException | None) -> bool:
    """Whether the error is a Ctrl-C, or was raised because of one."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, KeyboardInterrupt):
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False
