"""HiGHS beside a caller who uses it too, and when it fails."""

import subprocess
import sys

import highspy
import pytest

import catalog

# HiGHS keeps its workers for the life of a process, so each order needs a new one.
BOTH = """
import sys, highspy, catalog

def theirs():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.addVar(2, 5)
    solver.changeColCost(0, 1)
    assert solver.run() == highspy.HighsStatus.kOk and solver.getObjectiveValue() == 2

def ours():
    assert catalog.best("2^9", runs=64, strength=4, time_limit=0).status == "impossible"

for name in sys.argv[1:]:
    globals()[name]()
"""


@pytest.mark.parametrize("order", ["theirs ours theirs", "ours theirs ours"])
def test_the_caller_and_we_can_both_solve(order):
    done = subprocess.run([sys.executable, "-c", BOTH, *order.split()], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_a_solver_that_does_not_start_is_reported_and_proves_nothing(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.warns(UserWarning, match="HiGHS refused"):
        assert catalog.best("2^10", runs=64, strength=4, time_limit=0).status == "unknown"
