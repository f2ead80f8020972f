import json
from pathlib import Path

import numpy as np
import oapackage
import obvious
import pytest

import catalog
from catalog.arrays import parse_levels
from catalog.constructions.parents import parents_for

EIGHT = [[a, b, c, a ^ b, a ^ c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]


def save(rows, header="A,B,C,D,E"):
    np.savetxt("array.csv", rows, "%d", ",", header=header, comments="")
    return "array.csv"


def test_a_relabelled_design_gets_its_label(with_catalog):
    generator = np.random.default_rng(0)
    for label in ("L18-2p1-3p7-2", "L16-2p15-4", "L16-2p4-4p2-20", "L32-2p5-400", "L12-2p1-3p1-1"):
        design = catalog.show(label)
        shuffled = generator.permutation(generator.permutation(design.array), axis=1)
        (report,) = catalog.check(np.array(["x", "b", "m", "a"])[shuffled])
        assert (report.label, report.gwlp) == (label, design.gwlp)


def test_a_replicated_fraction(oacat, with_catalog):
    found = oacat("check", save(EIGHT * 2), "--json").json
    assert (found["levels"], found["strength"], found["gwlp"]) == ("2^5", 2, list("00210"))
    assert (found["label"], found["best_label"], found["type"]) == (
        "L16-2p5-11",
        "L16-2p5-1",
        "8+8",
    )
    assert {tuple(word["factors"]) for word in found["aliased"]} == {tuple("ABD"), tuple("ACE")}
    assert (found["d_efficiency"], found["d_efficiency_interactions"]) == (1, 0)
    text = " ".join(oacat("check", "array.csv").out.split())
    assert "would lower A3 from 2 to 0" in text and "A × B × D: 1" in text
    assert "irreducible" in oacat("check", save(EIGHT)).out


def test_columns_that_break_orthogonality_are_named(oacat):
    rows = np.array(EIGHT)
    rows[[0, 1], 4] = rows[[1, 0], 4]
    result = oacat("check", save(rows))
    assert result.status == 0 and "not an orthogonal array" in result.out and "C × E" in result.out
    model = np.column_stack([np.ones(8), 2 * rows - 1])
    expected = np.linalg.det(model.T @ model / 8) ** (1 / 6)
    assert catalog.check("array.csv")[0].d_efficiency == pytest.approx(expected)
    rows[0, 1] = 1
    assert catalog.check(rows)[0].aliased[0].factors == ("column 2",)


def test_a_design_beyond_the_stored_best(with_catalog, tmp_path):
    worst = catalog.best("2^7", runs=20, top=474, db=tmp_path / "none.db").designs[-1]
    (report,) = catalog.check(worst.array)
    assert report.label is None and report.best_label == "L20-2p7-1"
    assert "Only the best 5 of the 474" in report.notes[0]


def test_large_arrays(with_catalog):
    parent = next(parents_for(parse_levels("2^255"), 256)).array
    (report,) = catalog.check(parent.rows[:, np.random.default_rng(0).permutation(255)[:40]])
    theirs = oapackage.array_link(report.array).GWLP()
    assert list(map(float, report.gwlp[:6])) == pytest.approx(theirs[1:7])
    assert report.irreducible is not None or "cut short" in report.notes[0]
    (l36,) = catalog.check(next(parents_for(parse_levels("2^11 3^12"), 36)).array.rows)
    assert (l36.strength, l36.label, l36.irreducible) == (2, None, True)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("catalog.answers.comparison._SPLIT_STEPS", 1)
    (report,) = catalog.check(obvious.cells((2,) * 6))
    assert report.irreducible is None and "cut short" in report.notes[0]


@pytest.mark.parametrize("name", ["all.csv", "all.json", "all.oa"])
def test_an_exported_slice_reads_back(oacat, with_catalog, name):
    assert oacat("export", "2^2 4^2", "--runs", 16, "--output", name).status == 0
    labels = [found["label"] for found in oacat("check", name, "--json").json["arrays"]]
    assert labels == [f"L16-2p2-4p2-{rank}" for rank in range(1, 8)]


def test_oapackage_reads_an_export(with_catalog):
    assert catalog.export("2^5", "all.oa", runs=36) == 1242
    theirs = oapackage.readarrayfile("all.oa", 0)
    assert len(theirs) == 1242
    assert np.array(theirs[-1]).tolist() == catalog.show("L36-2p5-1242").array.tolist()


def test_show_and_export_by_label(oacat, with_catalog):
    assert "union of 8+12" in oacat("show", "l20-2p5-1").out
    rows = oacat("show", "L20-2p5-1", "--json").json["array"]
    assert (
        np.loadtxt(oacat("export", "L20-2p5-1").out.splitlines()[1:], delimiter=",").tolist()
        == rows
    )
    both = json.loads(oacat("export", "L20-2p5-1", "L9-3p4-1", "--format", "json").out)
    assert both["designs"][0]["array"] == rows and len(both["designs"]) == 2
    assert "different shapes" in oacat("export", "L20-2p5-1", "L9-3p4-1").refusal()
    assert "11 designs" in oacat("show", "L20-2p5-12").refusal(1)
    assert "oacat build" in oacat("show", "L28-2p9-1").refusal(1)
    assert "labels look like" in oacat("show", "best").refusal()
    assert "--runs" in oacat("export", "2^5").refusal()
    assert "cannot be read" in oacat("check", "nothing.csv").refusal()
    assert not list(Path().iterdir())
