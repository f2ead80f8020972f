"""The entry point: it sets up a process that starts quickly, and that Ctrl-C ends cleanly."""

import gc
import os
import signal
import sys
import warnings

from catalog.cli.stopping import INTERRUPTED, interrupted


def main() -> None:
    try:
        status = _run_command()
        _exit_at_once_on_ctrl_c()
    except KeyboardInterrupt:
        _exit_at_once_on_ctrl_c()
        status = interrupted()
    gc.freeze()  # or Python would go through millions of objects at its exit
    sys.exit(status)


def _run_command() -> int:
    # Imports and a build's rows make millions of objects, and next to no cycles.
    gc.set_threshold(1_000_000)
    # BLAS threads slow the start, and the workers already fill the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # sqlite-utils and numba load these if they are installed, which takes half a second.
    # No command needs them.
    for unneeded in ("pandas", "scipy"):
        sys.modules.setdefault(unneeded, None)  # type: ignore[arg-type]

    # These imports are the start-up time. They come here so that Ctrl-C during them is handled.
    from catalog.runtime.interrupts import HeldInterrupt, repeat_dropped_interrupts

    repeat_dropped_interrupts()
    with HeldInterrupt():
        from catalog.cli.commands import run
        from catalog.cli.console import prepare_streams, warn
        from catalog.runtime.compile_notice import CompileNotice

    prepare_streams()
    CompileNotice.show = warn
    warnings.showwarning = lambda message, *_, **__: warn(str(message))
    return run(sys.argv[1:])


def _exit_at_once_on_ctrl_c() -> None:
    """From here on, let Ctrl-C end the process at once.

    The command has cleaned up already, and in Python's own shutdown it would print a traceback.
    """
    if callable(signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
