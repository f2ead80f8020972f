"""Hilbert bases from the real 4ti2, and what happens when it misbehaves."""

import os
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import obvious
import pytest
from reference import BASES

from catalog.arrays import Array
from catalog.arrays.levels import Family
from catalog.enumeration.hilbert import faces
from catalog.enumeration.hilbert.basis import assemble, solve_face
from catalog.enumeration.hilbert.zsolve import find_zsolve


@pytest.mark.parametrize(("levels", "strength"), BASES)
def test_reference_bases(oacat, levels, strength):
    found, known = (
        oacat("basis", levels, "--strength", strength, "--json").json,
        BASES[levels, strength],
    )
    assert found["by_runs"] == {str(runs): count for runs, count in known.items()}
    assert found["elements"] == sum(known.values())
    assert not list(Path().iterdir())


def test_hil_file(oacat):
    assert "26 elements in 3 designs" in oacat("basis", "2^4", "--output", "my basis.hil").out
    header, *lines = Path("my basis.hil").read_text().splitlines()
    assert header == "26 16" and len(set(lines)) == 26
    for line in lines:
        array = Array.from_counting_vector("2^4", list(map(int, line.split())))
        assert obvious.has_strength(array.levels, array.rows.tolist(), 2)
    assert "--force" in oacat("basis", "2^4", "--output", "my basis.hil").refusal()


@pytest.mark.parametrize(("levels", "dimension"), [("3^3", 5), ("2^3 3^1", 7)])
def test_faces_with_a_count_fixed_at_one(levels, dimension, monkeypatch):
    """Splitting by arrays with repeats gives inhomogeneous faces, and the same basis."""
    family, usual = Family.parse(levels), faces._splitters

    def with_repeats(family):
        doubled = faces.small_arrays(family, 2 * min(BASES[levels, 2]), 2, 10**6)
        return np.vstack([usual(family)[:1], doubled[doubled.max(axis=1) == 2]])

    monkeypatch.setattr(faces, "_splitters", with_repeats)
    monkeypatch.setattr(faces, "_easy_dimension", lambda _: dimension)
    plan = faces.plan_faces(family)
    assert any(face.max() == 1 for face in plan.faces)
    basis = assemble(plan, [solve_face(family, face, 60) for face in plan.faces])
    assert basis.by_runs() == BASES[levels, 2]


def test_a_cone_out_of_reach_offers_a_bound(oacat):
    assert "--max-runs" in oacat("basis", "2^7").refusal(1)
    found = oacat("basis", "2^7", "--max-runs", 12, "--json", "--output", "b.hil").json
    assert found["by_runs"] == {"8": 480, "12": 26880} and not found["complete"]
    sizes = Counter(np.loadtxt("b.hil", skiprows=1).sum(axis=1).tolist())
    assert sizes == {8: 480, 12: 26880}
    assert oacat("basis", "2^7", "--max-runs", 12, "--json").json == found


def test_a_bound_on_a_cone_within_reach(oacat):
    found = oacat("basis", "2^3 3", "--max-runs", 24, "--json").json
    assert found["by_runs"] == {"12": 44, "24": 792} and not found["complete"]


@pytest.fixture
def without_4ti2(monkeypatch):
    monkeypatch.setenv("PATH", "")
    kept = [entry for entry in sys.path if not Path(entry, "sage_wheels").exists()]
    # Modules that load late must be there before site-packages leaves the path.

    monkeypatch.setattr("catalog.enumeration.hilbert.zsolve.sys", type("Sys", (), {"path": kept}))


def test_a_missing_4ti2(oacat, sql, without_4ti2):
    assert "apt install 4ti2" in oacat("basis", "2^4").refusal(1)
    assert "passagemath" in oacat("build", "2^4", "--method", "hilbert").refusal(1)
    assert not list(Path().iterdir())
    result = oacat("build", "2^4", "--max-runs", 12)
    assert result.status == 0 and "lifting is used" in result.err
    assert sql(
        "catalog.db", "SELECT basis_complete, basis_max_runs FROM families WHERE factors = 4"
    ) == [(0, 12)]


MISCHIEF = {
    "crashes": ("kill -SEGV $$", "4ti2 failed"),
    "writes nothing": ("exit 0", "no result"),
    "cuts its file": ('REAL "$@" && head -n 2 face.hil > x && mv x face.hil', "no result"),
    "gives a wrong vector": ('REAL "$@" && sed -i "2s/1/2/" face.hil', "wrong vector"),
    "doubles a vector": ('REAL "$@" && sed -i "2s/2/4/g; 2s/1/2/g" face.hil', "wrong vector"),
}


def fake_4ti2(script, tmp_path, monkeypatch):
    binary = tmp_path / "bin" / "4ti2-zsolve"
    binary.parent.mkdir()
    binary.write_text(f"#!/bin/sh\n{script.replace('REAL', find_zsolve())}\n")
    binary.chmod(0o755)
    monkeypatch.setenv("PATH", f"{binary.parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("mischief", MISCHIEF)
def test_a_faulty_4ti2_stores_nothing(oacat, mischief, tmp_path, monkeypatch):
    script, message = MISCHIEF[mischief]
    fake_4ti2(script, tmp_path, monkeypatch)
    result = oacat("build", "2^4", "--max-runs", 16)
    assert result.status == 1 and message in result.err.splitlines()[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["bin"]


def test_a_dropped_design_fails_the_double_count(oacat, sql, tmp_path, monkeypatch):
    only_small = "awk 'NR > 1 {s = 0; for (i = 1; i <= NF; i++) s += $i; if (s == 8) print}'"
    script = f'REAL "$@" && {only_small} face.hil > x && (echo 10 16; cat x) > face.hil'
    fake_4ti2(script, tmp_path, monkeypatch)
    result = oacat("build", "2^4", "--max-runs", 12)
    assert result.status == 1 and "double count" in result.err
    assert not sql("catalog.db", "SELECT * FROM slices WHERE factors = 4 AND runs = 12")
    assert not sql("catalog.db", "SELECT * FROM families WHERE factors = 4 AND basis_complete")


def test_a_4ti2_that_takes_too_long_is_tried_once(oacat, sql, tmp_path, monkeypatch):
    fake_4ti2("exec sleep 60", tmp_path, monkeypatch)
    monkeypatch.setattr("catalog.pipeline.basis_on_workers.FACE_SECONDS", 0.1)
    assert "lifting is used" in oacat("build", "2^4").err
    assert sql("catalog.db", "SELECT method FROM slices WHERE runs = 8 AND factors = 4") == [
        ("lifting",)
    ]
    assert "Nothing to do" in oacat("build", "2^4").out
    assert oacat("build", "2^4", "--method", "hilbert").status == 1
