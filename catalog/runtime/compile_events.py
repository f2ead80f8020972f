"""What goes on around numba's compiler: the clock stops, the user is told, and Ctrl-C is kept."""

from numba.core import event

from catalog.runtime.clock import WorkClock
from catalog.runtime.compile_notice import CompileNotice
from catalog.runtime.interrupts import HeldInterrupt


def listen_to_the_compiler() -> None:
    held = HeldInterrupt()
    event.register("numba:compile", _Announcing())
    event.register("numba:compiler_lock", _HoldingCtrlC(held))
    event.register("numba:run_pass", _DeliveringCtrlC(held))


class _Announcing(event.Listener):  # type: ignore[misc]
    """Announces compiling, and keeps it out of time limits. Steps compile inside their kernel."""

    depth = 0

    def on_start(self, _: object) -> None:
        if self.depth == 0:
            WorkClock.stop()
            CompileNotice.compiling(True)
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            CompileNotice.compiling(False)
            WorkClock.resume()


class _HoldingCtrlC(event.Listener):  # type: ignore[misc]
    """Holds Ctrl-C while numba compiles code or loads it.

    LLVM then calls back into Python, where a KeyboardInterrupt would be dropped.
    """

    def __init__(self, held: HeldInterrupt) -> None:
        self._held = held

    def on_start(self, _: object) -> None:
        self._held.hold()

    def on_end(self, _: object) -> None:
        self._held.release()


class _DeliveringCtrlC(event.Listener):  # type: ignore[misc]
    """Lets Ctrl-C through before each pass of the compiler, so that it does not wait long."""

    def __init__(self, held: HeldInterrupt) -> None:
        self._held = held

    def on_start(self, _: object) -> None:
        self._held.deliver()

    def on_end(self, _: object) -> None:
        pass
