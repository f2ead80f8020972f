"""The table's closure under steps, the steps on the spot, and the hunt's shipped effort."""

from pathlib import Path

import obvious
import pytest

import catalog
from catalog.arrays import parse_levels
from catalog.pipeline.plans import load_plan
from catalog.pipeline.records.closure import shipped_trials, winners
from catalog.runtime.resources import RECORDS
from catalog.search.steps.derivations import Extended
from catalog.store.record_text import Record, records_in

SHIPPED = {(r.levels, r.runs): r for r in records_in(RECORDS.read_text(encoding="utf-8"))}
HUNT = ("records", "search", "--plan", "grid.toml", "--jobs", 1, "--json")


@pytest.fixture
def ship(monkeypatch):
    def shipping(*lines):
        Path("shipped.txt").write_text("\n".join(lines))
        monkeypatch.setenv("OACAT_RECORDS", str(Path("shipped.txt").absolute()))

    return shipping


@pytest.mark.slow
def test_the_shipped_table_is_closed(monkeypatch):
    """Every exact step and union, and a tenth of the rest. `make bench-quality` takes them all."""
    monkeypatch.delenv("OACAT_RECORDS")
    trials = shipped_trials()
    extensions = [trial for trial in trials if isinstance(trial.derivation, Extended)]
    others = [trial for trial in trials if not isinstance(trial.derivation, Extended)]
    assert len(others) > 20_000 and len(extensions) > 5_000
    assert [str(own.record) for _, own in winners(others + extensions[::10])] == []


def test_a_gain_is_passed_on_until_the_table_is_closed(oacat, sql, ship):
    """Only the record with the most factors is good, and the grid names none of them."""
    good = SHIPPED["2^9", 32]
    poor = [SHIPPED[f"2^{factors}", 16].array() for factors in (7, 8)]
    ship(good.line(), *(Record.of(own.union(own), "repeating", 0).line() for own in poor))
    assert {case for case, _ in winners(shipped_trials())} >= {((2,) * 8, 32)}
    Path("grid.toml").write_text('[[grid]]\nlevels = "2^8"\nruns = 32')
    oacat(*HUNT, "--rounds", 1)
    # Chen, Sun and Wu's minimum aberration designs.
    assert sql("catalog.db", "SELECT a4 FROM records ORDER BY factors") == [(1,), (3,), (6,)]
    ship(oacat("records", "export").out)
    assert winners(shipped_trials()) == []


@pytest.mark.parametrize(
    ("own", "wanted", "runs", "method"),
    [
        (("2^2 3^3 4^1", 72), "2^3 3^3", 72, "collapsing"),
        (("2^2 3^5 4^2", 144), "2^4 3^5 4", 144, "splitting"),
        (("2^19", 40), "2^20", 80, "concatenating"),
    ],
    ids=str,
)
def test_best_steps_from_the_table(ship, own, wanted, runs, method):
    ask = {"runs": runs, "time_limit": 0.5 if method == "concatenating" else 0}
    alone = catalog.best(wanted, **ask).designs
    ship(SHIPPED[own].line())
    (design,) = catalog.best(wanted, **ask).designs
    assert method in design.reason and all(design.gwlp < other.gwlp for other in alone)
    assert obvious.has_strength(parse_levels(wanted), design.array.tolist(), 2)


def test_a_hunt_goes_on_from_the_shipped_effort(oacat, sql, ship):
    Path("grid.toml").write_text('[[grid]]\nlevels = "2^12 3"\nruns = 48')
    assert oacat(*HUNT, "--rounds", 1).json["attempts"] == 1
    ship(oacat("records", "export").out)
    ((_, first),) = sql("catalog.db", "SELECT rounds, work FROM hunts")
    assert oacat(*HUNT, "--rounds", 1, "--db", "clone.db").json["attempts"] == 0
    assert oacat(*HUNT, "--db", "clone.db").json["attempts"] == 1
    ((rounds, work),) = sql("clone.db", "SELECT rounds, work FROM hunts")
    assert rounds == 2 and work > first > 0


def test_damaged_effort_is_refused(oacat, ship):
    Path("grid.toml").write_text('[[grid]]\nlevels = "2^3"\nruns = 4')
    ship("#: 2^3 | 4 | many")
    assert "effort is damaged" in oacat(*HUNT).refusal()


def test_a_grid_of_parts():
    Path("grid.toml").write_text('[[grid]]\nparts_of = "2^3 4"\nmax_factors = 3\nruns = 8')
    (entry,) = load_plan("grid.toml").grid
    assert sorted(entry.all_levels()) == [(2, 2), (2, 2, 2), (2, 2, 4), (2, 4)]
