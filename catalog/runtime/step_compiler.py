"""Compiling a step only as far as its callers need it.

numba optimises every function together with all that it calls, and makes machine code for it. A
step deep in a kernel is thus optimised again at each level above it, though only the kernel's own
copy ever runs. Here a step stays LLVM's intermediate code until a kernel links it in.

This extends classes that are private to numba. If a release changes them, no kernel compiles, so
the tests cannot miss it.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _WithoutMachineCode:
    """numba's code generator, for a library that its execution engine never sees."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)

    def set_env(self, name: str, environment: object) -> None:
        """Only a function that Python calls needs its environment."""


class _LibraryToLink(JITCodeLibrary):  # type: ignore[misc]
    """A function's intermediate code, simplified on its own and never made into machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class StepCompiler(Compiler):  # type: ignore[misc]
    """numba's usual passes, which end in a library that can only be linked."""

    def define_pipelines(self) -> Any:
        state = self.state
        generator = _WithoutMachineCode(state.targetctx.codegen())
        state.library = _LibraryToLink(generator, state.func_id.func_qualname)
        return super().define_pipelines()
