"""Time limits that leave out the compiling of kernels."""

from time import monotonic


class Deadline:
    """A moment some seconds of real work from now."""

    compiling = 0.0  # seconds so far in this process; `catalog.compiled` adds to it

    def __init__(self, seconds: float) -> None:
        self._end = monotonic() - Deadline.compiling + seconds

    @property
    def passed(self) -> bool:
        return monotonic() - Deadline.compiling > self._end
