"""The decorators that compile hot loops with numba, and two steps that many kernels use.

A *kernel* is called from Python, and a *step* only from kernels and other steps. Neither allocates:
all room is passed in. Any change to this file makes every kernel compile again.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from catalog.runtime.compile_events import listen_to_the_compiler
from catalog.runtime.kernel_cache import attach_cache
from catalog.runtime.step_compiler import StepCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for kernels. A constant passed through `signed` does not make numba compile a step again
# for that value, and an `unsigned` index spares the test for counting from the end.
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], Any] = np.uint64

# Nothing is called from C, so no wrapper for that is compiled.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

listen_to_the_compiler()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    attach_cache(compiled, function, _source_digest(function.__module__))
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates nothing.

    It counts no references to its arrays, which would cost more than most steps' own work.
    """
    compile_inner = numba.njit(
        _nrt=False, no_cpython_wrapper=True, pipeline_class=StepCompiler, **_OPTIONS
    )
    return cast(Function, compile_inner(function))


@cache
def _source_digest(module_name: str) -> str:
    """A digest of a module's source, and of the modules whose steps it uses.

    numba itself notices only a change to the kernel's own file.
    """
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    if module_name != __name__:
        used = {value.__module__ for value in vars(module).values() if hasattr(value, "py_func")}
        for source in sorted((used | {__name__}) - {module_name}):
            digest.update(_source_digest(source).encode())
    return digest.hexdigest()[:16]


@step
def mix(value: Any) -> Any:
    """Scramble 64 bits. Labels depend on these constants through the canonical form."""
    bits = (unsigned(value) + unsigned(1)) * unsigned(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> unsigned(32))) * unsigned(0xD6E8FEB86659FD93)
    return bits ^ (bits >> unsigned(29))


@step
def count_bits(bits: Any) -> int:
    """The number of ones among 64 bits, in the form that LLVM turns into one instruction."""
    bits -= (bits >> unsigned(1)) & unsigned(0x5555555555555555)
    pairs = unsigned(0x3333333333333333)
    bits = (bits & pairs) + ((bits >> unsigned(2)) & pairs)
    bits = (bits + (bits >> unsigned(4))) & unsigned(0x0F0F0F0F0F0F0F0F)
    return signed((bits * unsigned(0x0101010101010101)) >> unsigned(56))
