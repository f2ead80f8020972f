"""A user without a home folder, as in a container that runs under a number."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import catalog

HOMELESS = """
import pwd
def unknown(number):
    raise KeyError(number)
pwd.getpwuid = unknown

from catalog.runtime.compiled import kernel
@kernel
def double(x):
    return 2 * x
print(double(21))
"""


@pytest.mark.parametrize("chosen", [{}, {"NUMBA_CACHE_DIR": "cache"}])
def test_kernels_need_no_home_folder(chosen):
    Path("script.py").write_text(HOMELESS)
    unset = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    printed = subprocess.check_output([sys.executable, "script.py"], env=environment | chosen)
    assert printed.split() == [b"42"]
    assert {path.name for path in Path().iterdir()} == {"script.py", *chosen.values()}


@pytest.mark.parametrize("command", [["best", "2^3"], ["build", "2^3"], ["verify"], ["serve"]])
def test_a_catalog_in_the_home_folder_of_nobody(oacat, command):
    assert (
        "no home folder is known for ~no-one" in oacat(*command, "--db", "~no-one/x.db").refusal()
    )


def test_the_same_from_python(monkeypatch):
    monkeypatch.setenv("OACAT_DB", "~no-one/x.db")
    with pytest.raises(catalog.BadInput, match="no home folder"):
        catalog.best("2^3")
