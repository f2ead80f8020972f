"""Telling the user that kernels are being compiled. It loads without numba."""

from collections.abc import Callable

_TEXT = "Compiling the kernels that this needs, which are then kept: that can take a minute."


class CompileNotice:
    """Passes on the news that numba is compiling. When the library is called from Python, nobody is
    told.

    The command sets `show`, which gets the notice once. A worker process sets `watch`, which is
    told of every start and end, so that its parent can give the notice.
    """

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
