"""Bounds and prefixes against complete slices; and prefixes in a catalog."""

import json
import os
import sqlite3
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from reference import SLICES

import catalog
from catalog.answers.floor import counting_floor
from catalog.arrays import Array, gwlp, parse_levels
from catalog.arrays.levels import Family
from catalog.bounds.linear_program import Program
from catalog.enumeration import batches
from catalog.enumeration.lifting.extensions import lift
from catalog.enumeration.on_the_spot import enumerate_prefix, enumerate_slice
from catalog.enumeration.prefixes.small import arrays_of_all_designs, least_gwlp
from catalog.enumeration.prefixes.stages import Prefix, stages
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance
from catalog.store.journal import Journal
from catalog.store.proofs import stored_premises
from catalog.store.reader import read_catalog
from catalog.symmetry.canonical import canonical_cells


def floors(levels, runs, premises=()):
    """Every GWLP that a bound ever puts forward."""
    yield counting_floor(levels, runs).gwlp
    floor = [Fraction(0)] * len(levels)
    for order, total, _ in Program(levels, runs, premises).steps():
        floor[order - 1] = Fraction(total, runs**2)
        yield tuple(floor)


def parts(stored, levels, runs):
    return [own for own in stored_premises(stored, runs) if own.levels != levels]


def assert_bounds_are_sound(path):
    """A floor below the best design also rules out no slice that has one."""
    met = 0
    with read_catalog(Path(path)) as stored:
        for levels, runs in {
            (row.slice.levels, row.runs) for row in stored.slices() if row.n_designs
        }:
            best, highest = (
                stored.designs(levels, runs, 0, 1)[0].pattern(),
                max(floors(levels, runs, parts(stored, levels, runs))),
            )
            assert highest <= best, (levels, runs)
            met += highest == best
    return met


def assert_prefixes_are_the_first_designs(path, most, every=1):
    """At the bounds of the best design and of two later ones, and just below the best."""
    tried = 0
    with read_catalog(Path(path)) as stored:
        rows = [row for row in stored.slices() if row.n_designs and row.factors > row.strength]
        for row in rows[::every]:
            designs = stored.designs(row.slice.levels, row.runs, 0, min(row.n_stored, most))
            patterns = [design.pattern() for design in designs]
            prefixes = {Prefix(row.slice, patterns[0][row.strength] - Fraction(1, row.runs**2))}
            for pattern in (
                patterns[0],
                patterns[len(patterns) // 8],
                patterns[len(patterns) // 2],
            ):
                prefixes.add(Prefix(row.slice, pattern[row.strength]))
                prefixes.add(Prefix.reaching(row.slice.levels, row.runs, pattern))
            for prefix in prefixes:
                first = [
                    d.cells for d, own in zip(designs, patterns, strict=True) if prefix.holds(own)
                ]
                if len(first) < len(designs) or len(designs) == row.n_designs:
                    cells = enumerate_prefix(prefix, Allowance(1e6))
                    assert cells.tolist() == list(map(json.loads, first)), str(prefix)
                    tried += 1
    return tried


def test_no_bound_passes_a_best_design(catalog_file):
    assert assert_bounds_are_sound(catalog_file) > 60


def test_no_bound_passes_a_reference_figure():
    for known in SLICES:
        levels, best = parse_levels(known.levels), tuple(map(Fraction, known.best_gwlp))
        assert not known.designs or max(floors(levels, known.runs)) <= best, known


def test_prefixes_are_the_first_designs(catalog_file):
    assert assert_prefixes_are_the_first_designs(catalog_file, 100, every=3) > 120


@pytest.mark.slow
@pytest.mark.parametrize("plan", ["standard", "extended"])
def test_every_slice_of_a_plan(oacat, plan, monkeypatch):
    """OACAT_BUILT names a catalog that has the plan already."""
    monkeypatch.delenv("OACAT_RECORDS")
    path = os.environ.get("OACAT_BUILT") or "catalog.db"
    assert os.environ.get("OACAT_BUILT") or oacat("build", "--plan", plan).status == 0
    assert assert_bounds_are_sound(path) > 120
    assert assert_prefixes_are_the_first_designs(path, 200) > 800


@pytest.mark.parametrize(("levels", "t", "runs"), [("2^4", 1, 6), ("2 3 4", 1, 12), ("3^2", 1, 9)])
def test_prefixes_at_strength_1(levels, t, runs):
    target = Family.parse(levels, t).at(runs)
    every = enumerate_slice(target, Allowance(1e6)).cells
    patterns = [gwlp(Array.from_cells(levels, cells)) for cells in every]
    for bound in sorted({pattern[t] for pattern in patterns})[:4]:
        first = every[: sum(pattern[t] <= bound for pattern in patterns)]
        assert enumerate_prefix(Prefix(target, bound), Allowance(1e6)).tolist() == first.tolist()


def test_what_the_bounds_are_for():
    assert catalog.best("2^20", runs=32, time_limit=0).designs[0].lower_bound >= 18
    answer = catalog.best("2^9", strength=4, runs=64, time_limit=0)
    assert answer.status == "impossible" and "linear program" in answer.reason
    assert catalog.best("2^9", strength=4, time_limit=2).designs[0].runs == 128
    for levels, runs in (("3^9", 27), ("3^11", 27), ("4^6", 32)):
        design = catalog.best(levels, runs=runs, time_limit=2).designs[0]
        assert design.proven and catalog.check(design.array)[0].proven, levels


@pytest.mark.parametrize(
    ("levels", "runs", "pattern"),
    [("3^7", 27, "0 0 10 30 18 16 6"), ("2^13", 24, "0 0 6 55 40"), ("2^12", 48, "0 0 0 15 224/9")],
)
def test_proofs_on_the_spot(levels, runs, pattern):
    (design,) = catalog.best(levels, runs=runs).designs
    assert design.proven and " ".join(map(str, design.gwlp)).startswith(pattern)
    assert design.proven_orders == len(design.levels)


def test_a_prefix_has_the_labels_of_the_slice(oacat, sql, with_catalog, monkeypatch):
    whole = sql(
        os.environ["OACAT_DB"],
        "SELECT * FROM designs WHERE levels = '2^5' AND runs = 32 AND rank <= 25",
    )
    monkeypatch.delenv("OACAT_DB")
    for count in (3, 25):
        assert oacat("build", "2^5", "--runs", 32, "--best", count, "--json").json["prefixes"] == 1
        assert sql("catalog.db", "SELECT * FROM designs ORDER BY rank") == whole[:count]
    assert (
        not sql("catalog.db", "SELECT * FROM slices")
        and len(sql("catalog.db", "SELECT * FROM prefixes")) == 1
    )
    assert "Nothing to do" in oacat("build", "2^5", "--runs", 32, "--best", 20).out
    assert sql("catalog.db", "SELECT label FROM best_designs") == [("L32-2p5-1",)]
    assert oacat("verify", "--deep").status == 0
    answer = catalog.best("2^5", runs=32, top=25)
    assert [design.label for design in answer.designs] == [row[0] for row in whole]
    assert (
        answer.designs[0].proven
        and "were all enumerated for the catalog" in answer.designs[-1].reason
    )
    assert catalog.check(catalog.show("L32-2p5-20").array[::-1])[0].label == "L32-2p5-20"
    assert "--best 26" in oacat("show", "L32-2p5-26").refusal(1)
    assert "Only the best 25" in oacat("export", "2^5", "--runs", 32).err
    # The whole slice can follow, and agrees.
    assert oacat("build", "2^5", "--runs", 32).status == oacat("verify").status == 0


def test_one_chain_of_stages_serves_a_series(oacat, sql):
    Path("plan.toml").write_text('[[family]]\nlevels = ["2^5", "2^7", "2^10"]\nruns = 20\nbest = 1')
    assert oacat("build", "--plan", "plan.toml", "--json").json["prefixes"] == 3
    known = {k.levels: k.best_gwlp for k in SLICES if (k.runs, k.strength) == (20, 2)}
    for levels, pattern in sql("catalog.db", "SELECT levels, gwlp FROM best_designs"):
        assert json.loads(pattern) == known[levels]
    assert oacat("verify", "--deep").status == 0


def test_too_few_designs_or_none_give_the_slice(oacat, sql):
    assert oacat("build", "2^5", "--runs", 12, "--best", 5).status == 0
    assert oacat("build", "2^5 3", "--runs", 12, "--best", 1).status == 0
    query = "SELECT n_designs FROM slices WHERE levels IN ('2^5', '2^5 3^1') ORDER BY factors"
    assert sql("catalog.db", query) == [(2,), (0,)] and not sql(
        "catalog.db", "SELECT * FROM prefixes"
    )
    assert "from 1 to" in oacat("build", "2^5", "--runs", 12, "--best", 0).refusal()


def losing_a_design(target, parents, stage):
    batch = batches.bounded_batch(target, parents, stage)
    return batch._replace(packed=batch.packed[len(target.levels) == 6 :])


def test_a_failed_double_count_stores_nothing(oacat, sql, monkeypatch):
    monkeypatch.setattr("catalog.pipeline.prefix_job.bounded_batch", losing_a_design)
    result = oacat("build", "2^6", "--runs", 20, "--best", 1)
    assert result.status == 1 and "double count" in result.err
    assert not sql("catalog.db", "SELECT label FROM designs UNION SELECT levels FROM prefixes")


def test_a_prefix_resumes(oacat, sql, monkeypatch):
    done, add_batch, room = [], Journal.add_batch, [6]

    def until_the_disk_is_full(journal, name, source, parents, *rest):
        if len(done) == room[0]:
            raise sqlite3.OperationalError("database or disk is full")
        add_batch(journal, name, source, parents, *rest)
        done.extend((name, parent) for parent in parents[:1])

    monkeypatch.setattr(Journal, "add_batch", until_the_disk_is_full)
    command = ("build", "2^9", "--runs", 20, "--best", 1, "--jobs", 1)
    assert oacat(*command).status == 1
    room[0] = None
    assert "resuming" in oacat(*command).err and len(done) == len(set(done)) > 6
    assert oacat("verify").status == 0 and not Path("catalog.db-resume").exists()


@pytest.mark.parametrize(
    ("change", "deep", "named"),
    [
        ("UPDATE prefixes SET n_extensions = '1'", False, "double count"),
        ("UPDATE prefixes SET n_arrays = '1'", False, "its designs give"),
        ("UPDATE prefixes SET next_bound = '0'", False, "is not within"),
        ("UPDATE prefixes SET bound = 'x'", False, "cannot be read"),
        ("UPDATE designs SET a3 = 7", False, "a3"),
        ("DELETE FROM designs", False, "missing"),
        ("DELETE FROM prefixes", False, "designs are stored"),
        ("UPDATE prefixes SET n_designs = 9", True, "enumerated again"),
    ],
)
def test_verify_names_a_fault(oacat, sql, change, deep, named):
    oacat("build", "2^5", "--runs", 20, "--best", 2)
    assert oacat("verify").status == 0
    sql("catalog.db", change)
    result = oacat("verify", *["--deep"] * deep)
    assert result.status == 1 and named in result.out


def test_the_least_gwlp_of_few_runs_needs_no_kernel():
    """The bound is that of the best design, and then a wider one."""
    listed = 0
    for known in SLICES:
        if known.runs > 16 or known.strength < 2 or not known.designs:
            continue
        best = tuple(map(Fraction, known.best_gwlp))
        if not any(best) or len(best) > 9:
            continue
        shortest = Prefix.reaching(parse_levels(known.levels), known.runs, best)
        with suppress(OutOfReach):
            assert least_gwlp(shortest) == best
            listed += 1
            if len(best) < 7:
                assert least_gwlp(shortest.widened(2) or shortest) == best
            if (ladder := shortest.ladder((0,) * len(best)))[1:]:
                assert least_gwlp(ladder[-2]) is None
    assert listed > 20


@pytest.mark.parametrize("bits", range(50, 60))
def test_a_penalty_that_would_overflow_is_given_up(bits):
    """Of strength 3 and with 15 factors, it is multiplied by 105, and wraps round at some sizes."""
    rows = [[(run & column).bit_count() % 2 for column in range(16, 31)] for run in range(32)]
    parents = np.sort(Array("2^15", rows).cells())[None]
    target = Family.parse("2^16", 3).at(32)
    stage = stages(Prefix(target, Fraction(200)))[-1]
    assert len(lift(target, parents, 10**7, 1000, stage=stage).children) == 1
    vast = stage._replace(own=stage.own._replace(limit=1 << bits))
    with pytest.raises(OutOfReach):
        lift(target, parents, 10**7, 1000, stage=vast)


@pytest.mark.parametrize(
    ("levels", "runs"),
    [("2^3", 12), ("2^4", 8), ("2^5", 12), ("2^6", 12), ("2^2 3", 12), ("2^5 3", 12)],
)
def test_lifting_without_kernels_meets_every_design(levels, runs):
    target = Family.parse(levels).at(runs)
    met = {tuple(canonical_cells(array)) for array in arrays_of_all_designs(target)}
    assert met == set(map(tuple, enumerate_slice(target, Allowance(60)).cells))
