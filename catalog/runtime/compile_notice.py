"""Telling the user that kernels are being compiled. It loads without numba."""

from collections.abc import Callable

_TEXT = "Compiling kernels, once for this installation: that can take a minute."


class CompileNotice:
    """The Python API is silent; the command sets `show`, and a worker process sets `watch`."""

    show: Callable[[str], None] | None = None
    watch: Callable[[bool], None] | None = None
    _given = False

    @classmethod
    def compiling(cls, is_on: bool) -> None:
        """Compiling has begun or ended, in this process or in one of its workers."""
        if cls.watch:
            cls.watch(is_on)
        elif is_on and cls.show and not cls._given:
            cls._given = True
            cls.show(_TEXT)
