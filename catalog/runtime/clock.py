"""Time limits that leave out the compiling of kernels, and that kernels can watch."""

import weakref
from math import inf
from threading import Event, Lock, Thread
from time import monotonic

import numpy as np
from numpy.typing import NDArray

Alarm = NDArray[np.int64]

_LEAST_WAIT_SECONDS = 0.005


class WorkClock:
    """Seconds of real work. `catalog.runtime.compiled` stops it while numba compiles."""

    _skipped = 0.0
    _stopped_at: float | None = None
    _stops = 0  # they can nest, and come from two threads
    _lock = Lock()

    @classmethod
    def now(cls) -> float:
        return (cls._stopped_at or monotonic()) - cls._skipped

    @classmethod
    def stop(cls) -> None:
        with cls._lock:
            if not cls._stops:
                cls._stopped_at = monotonic()
            cls._stops += 1

    @classmethod
    def resume(cls) -> None:
        with cls._lock:
            cls._stops -= 1
            if not cls._stops and cls._stopped_at is not None:
                cls._skipped += monotonic() - cls._stopped_at
                cls._stopped_at = None


class Deadline:
    """A moment some seconds of real work from now."""

    def __init__(self, seconds: float) -> None:
        self._end = WorkClock.now() + seconds
        self._alarm: Alarm | None = None

    @property
    def passed(self) -> bool:
        return WorkClock.now() > self._end

    @property
    def seconds_left(self) -> float:
        return self._end - WorkClock.now()

    def within(self, seconds: float) -> "Deadline":
        """This deadline, or one `seconds` from now if that comes first."""
        return Deadline(min(seconds, self.seconds_left))

    def expire(self) -> None:
        """Let it pass now. Another thread may call this, to end the work that watches it."""
        self._end = -inf
        if self._alarm is not None:
            self._alarm[0] = 1

    @property
    def alarm(self) -> Alarm:
        """One number that turns from 0 to 1 at the deadline, for kernels: they have no clock.

        Kernels release the GIL, so a thread can set it while one runs.
        """
        if self._alarm is None:
            self._alarm = np.array([self.passed], dtype=np.int64)
            if not self.passed and self._end < inf:
                dropped = Event()
                weakref.finalize(self, dropped.set)
                Thread(target=_ring, args=(self._alarm, self._end, dropped), daemon=True).start()
        return self._alarm


def _ring(alarm: Alarm, end: float, dropped: Event) -> None:
    """Set the alarm at the time `end`, unless its deadline is `dropped` before that."""
    while (left := end - WorkClock.now()) > 0:
        if dropped.wait(max(left, _LEAST_WAIT_SECONDS)):
            return
    alarm[0] = 1


NEVER = Deadline(inf)
