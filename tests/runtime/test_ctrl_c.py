"""Ctrl-C at awkward moments. Each test sends the real signal from the very place that it is about."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

IN_LLVM = """
import signal, sys
from llvmlite.binding import ExecutionEngine
from catalog.runtime.compiled import kernel

@kernel
def double(x):
    return 2 * x

# LLVM calls back into Python with each object file that it makes or wants, and that calls this.
find = ExecutionEngine._find_module_ptr
def interrupted(*arguments):
    ExecutionEngine._find_module_ptr = find
    signal.raise_signal(signal.SIGINT)
    return find(*arguments)

ExecutionEngine._find_module_ptr = interrupted
try:
    double(1)
except KeyboardInterrupt:
    print("interrupted", signal.getsignal(signal.SIGINT) is signal.default_int_handler)
print(double(21))
"""
DURING_AN_IMPORT = """
import signal, sys, time
from catalog.cli.main import main
module, manner = sys.argv[1:3]
del sys.argv[1:3]

def plainly():
    signal.raise_signal(signal.SIGINT)

def as_an_import_error():
    try:
        plainly()
    except KeyboardInterrupt as interrupt:
        raise ImportError("initialization failed") from interrupt

def in_a_finaliser():
    type("Doomed", (), {"__del__": lambda _: plainly()})()
    for _ in range(3000):
        time.sleep(0.01)

class Finder:
    def find_spec(self, name, *_):
        if name == module:
            sys.meta_path.remove(self)
            globals()[manner]()

sys.meta_path.insert(0, Finder())
main()
"""


def python(script, *arguments, **environment):
    Path("script.py").write_text(script)
    command = [sys.executable, "script.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_inside_the_compiler_and_while_its_code_is_loaded(tmp_path):
    for _ in ("compiled", "loaded"):
        done = python(IN_LLVM, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
        assert (done.stdout, done.stderr) == ("interrupted True\n42\n", "")


@pytest.mark.parametrize(
    ("module", "manner"),
    [
        ("numpy", "plainly"),
        ("typer", "as_an_import_error"),
        ("numba", "plainly"),
        ("numba", "as_an_import_error"),
        ("numba", "in_a_finaliser"),
    ],
)
def test_during_an_import(module, manner):
    done = python(DURING_AN_IMPORT, module, manner, "best", "2p6", "--runs", "20")
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr.splitlines()[-1].startswith("oacat: interrupted")
    assert "Traceback" not in done.stderr
