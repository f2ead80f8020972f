"""The verdict comes first, is short and plain, and is true of the sheet."""

import re
from itertools import combinations, product
from pathlib import Path

import by_numpy
import numpy as np
import pytest

import catalog

HALF = "A,B,C,D\n1,1,1,1\n1,1,2,2\n1,2,1,2\n1,2,2,1\n2,1,1,2\n2,1,2,1\n2,2,1,1\n2,2,2,2\n"
JARGON = re.compile("strength|resolution|GWLP|aberration|alias|confound|freedom|efficien", re.I)
QUICK = ["--time-limit", 0.05]


def words(result):
    return " ".join(result.out.split())


@pytest.mark.parametrize(
    ("command", "start"),
    [
        (["best", "2^5", "--runs", 16], "Good to run: "),
        (["best", "2^5", "--runs", 12], "Good to run if you expect no strong interaction"),
        (["best", "2^3", "--runs", 8], "Run this only if the effects that you look for are"),
        (["best", "3^4"], "Run this only for a first look"),
        (["best", "3^4", "--replicates", 3], "Good to run if"),
        (["best", "2,3,4", "--nearly", "--runs", 10, *QUICK], "Run this only if you can afford"),
        (["best", "2^3", "--hard-to-change", "A", "--whole-plots", 2, "--runs", 8, *QUICK],
         "Run this only if you need not know whether A really matters"),
        (["best", "3^6", "--definitive"], "Good for finding out which factors matter, but only"),
        (["best", "3^3", "--composite"], "Good for mapping a curved response, but only if"),
        (["check", "half.csv"], "Run this only if the effects that you look for are"),
        (["check", "half.csv", "--interactions", "A*B,C*D"], "Do not run this as it is"),
        (["check", "half.csv", "--forbid", "A=1 & B=1"], "Do not run this as it is: runs 1 and 2"),
        (["augment", "half.csv", "--add", 8, *QUICK], "Good to run: the 8 finished runs and 8 more"),
    ],
)  # fmt: skip
def test_the_verdict_comes_first(oacat, with_catalog, command, start):
    Path("half.csv").write_text(HALF)
    data, text = oacat(*command, "--json").json, words(oacat(*command))
    warnings = "".join(f"Warning: {own} " for own in data["warnings"])
    assert text.replace(" - ", " ").startswith(
        f"{data['verdict']} {warnings}Next: {data['next_step']}"
    )
    assert data["verdict"].startswith(start) and not JARGON.search(data["verdict"])
    assert len(re.findall(r"\.( |$)", data["verdict"])) <= 4 and not re.search(r"\d/\d", text)


@pytest.mark.parametrize("seed", range(30))
def test_what_is_said_to_be_mixed_up_is(seed):
    """An interaction alone makes the responses, and the fit shows which factors it distorts."""
    random = np.random.default_rng(seed)
    levels, runs = [(2, 2, 2, 2), (2, 2, 3), (3, 3, 3)][seed % 3], [8, 12, 9][seed % 3]
    rows = np.column_stack([random.permutation(runs) % count for count in levels])
    if seed < 9:
        rows = catalog.best(levels, runs=runs, top=3, time_limit=0.05).designs[-1].array
    columns = {"ABCD"[f]: ["xyz"[level] for level in own] for f, own in enumerate(rows.T)}
    report = catalog.check(columns, columns=list(columns))[0]
    verdict = report.verdict
    if "With that repair" in verdict:
        rows = report._assessment.repaired.finding.array.rows
        runs = len(rows)
    mains = [by_numpy.effect(levels, rows, [f]) for f in range(len(levels))]
    matrix = np.column_stack([*mains, np.ones(runs)])
    if np.linalg.matrix_rank(matrix) < matrix.shape[1]:
        assert verdict.startswith("Do not run")
        return
    owners = np.repeat(list("ABCD"[: len(levels)]), np.array(levels) - 1)
    biased = {}
    for pair in combinations(range(len(levels)), 2):
        estimates = np.linalg.lstsq(matrix, by_numpy.effect(levels, rows, pair))[0][:-1]
        biased[" with ".join("ABCD"[f] for f in pair)] = set(
            owners[abs(estimates).max(axis=1) > 1e-9]
        )
    affected = set().union(*biased.values())
    pattern = (
        r"effect of (\w) .*? the interaction of (\w with \w)(?: \(it .*?\))?(?:, and (\d) more)?"
    )
    said = re.search(pattern, verdict)
    assert bool(said) == bool(affected)
    if said:
        assert said[1] in biased[said[2]] and 1 + int(said[3] or 0) == len(affected)


def test_total_and_partial_mixing_are_told_apart(with_catalog):
    assert "might really be" in catalog.best("2^7").verdict
    # In Plackett and Burman's 12 runs, a third of each interaction enters a main effect.
    assert "includes a third of the interaction" in catalog.best("2^11").verdict
    assert "includes part of the interaction" in catalog.best("3^4", runs=18).verdict


def test_the_safer_size_keeps_its_promise(with_catalog):
    runs, chance = re.search(r"--runs (\d+): .*? (\d+)%", catalog.best("2^7").next_step).groups()
    design = catalog.best("2^7", runs=int(runs)).designs[0]
    assert design.strength == 3 and int(100 * min(design.power.values())) == int(chance) >= 80
    assert "--runs" not in design.next_step


def test_added_runs_are_held_against_the_finished_ones():
    done = catalog.best("2^6", runs=16).designs[0].array
    verdict = catalog.augment(done, 8, time_limit=0.05).verdict
    before = float(re.match(r"Add these runs only .*? and ([\d.]+) times", verdict)[1])
    below, at = (
        min(catalog.check(done, signal=own)[0].power.values()) for own in (before - 0.1, before)
    )
    assert below < 0.8 <= at and f"alone need an effect of {before:g} times" in verdict


def test_results_that_cannot_tell_two_factors_apart_are_kept():
    full = np.array(list(product("xy", repeat=3)))
    runs = {"Day": full[:, 0], "Acid": full[:, 0], "Heat": full[:, 1], "Oil": full[:, 2]}
    columns = {name: own.tolist() for name, own in runs.items()}
    report = catalog.check(columns | {"response": [7.1, 8, 3.2, 9, 4.4, 5, 6.3, 2]})[0]
    assert report.verdict.startswith("Keep your results") and "Day or Acid" in report.next_step
    assert "Day and Acid always change together" in report.verdict
    # The others are tested as in the full factorial 2^3, whose power is 0.5716.
    assert "a chance of 57%" in report.verdict


def test_a_slip_is_judged_as_repaired():
    good = catalog.check(catalog.best("2^5", runs=12).designs[0].array)[0]
    for wrong in (1 - good.array[3, 2], 7):
        rows = good.array.copy()
        rows[3, 2] = wrong
        slipped = catalog.check(rows)[0]
        first, *risks, _ = good.verdict.split(". ")
        assert f"With that repair, g{first[1:]}. {'. '.join(risks)}." in slipped.verdict
        least = int(100 * min(slipped.power.values()))
        assert "Without the repair" in slipped.next_step and f" {least}%" in slipped.next_step


def test_the_next_step_keeps_its_promise(with_catalog):
    answer = catalog.best("3^4")
    assert "no p-values" in answer.verdict
    count, chance = re.search(r"--replicates (\d), .*? (\d+)%", answer.next_step).groups()
    power = catalog.best("3^4", replicates=int(count)).power
    assert int(100 * min(power.values())) == int(chance) >= 80


def test_the_better_array_that_is_named_is_better(oacat, with_catalog):
    one_at_a_time = {"Heat": [1, 2, 1, 1], "Oil": [1, 1, 2, 1], "Gap": [1, 1, 1, 2]}
    report = catalog.check(one_at_a_time, columns=list(one_at_a_time))[0]
    command = re.search(r"`oacat (best .*?)`", report.next_step)[1].split()
    assert oacat(*command, "--json").json["designs"][0]["gwlp"] == ["0", "0", "1"]
    assert "if they are analysed by regression" in report.verdict


def test_long_lists_and_sizes_that_gain_nothing_are_behind_verbose(oacat, with_catalog):
    brief, full = (oacat("best", "2^30", *QUICK, *own).out for own in ([], ["--verbose"]))
    assert brief.count("\n  F") == 8 and full.count("\n  F") >= 25 + 30
    assert "945, 4368, " in brief
    command = ["best", "2^3", "--runs", 8, "--signal", 9]
    assert "12 runs" not in oacat(*command).out and "12 runs" in oacat(*command, "--verbose").out


def test_the_effect_that_is_named_has_the_power(with_catalog):
    signal = float(re.search(r"effect must be ([\d.]+) times", catalog.best("2^5").verdict)[1])
    below, at = (catalog.best("2^5", signal=own).power["A"] for own in (signal - 0.1, signal))
    assert below < 0.8 <= at


def test_only_the_best_is_called_so(with_catalog):
    first, second = catalog.best("2^5", runs=16, top=2).designs
    assert "(proven)" in first.verdict and "A better choice of 16 runs exists" in second.verdict
    assert "8 runs for one replicate" in catalog.best("2^5", replicates=2).verdict


def test_the_method_and_fractions_are_behind_verbose(oacat):
    command = ["best", "2^3 3^5", "--runs", 36, *QUICK]
    design = oacat(*command, "--json").json["designs"][0]
    brief, full = words(oacat(*command)), words(oacat(*command, "--verbose"))
    assert ", ".join(design["gwlp"]) in full and "Found by" in full and "Found by" not in brief
    assert "Found by" in design["reason"] and "bound" not in design["reason"] + brief


def test_a_run_that_stands_twice_is_mentioned(with_catalog):
    answer = catalog.best("2^4", runs=12)
    rows = answer.designs[0].array.tolist()
    (twice,) = {tuple(row) for row in rows if rows.count(row) == 2}
    cell = " & ".join(f"{name}={level + 1}" for name, level in zip("ABCD", twice, strict=True))
    assert answer.warnings[0].startswith(f"The run {cell} appears twice.")
    assert catalog.best("2^4", replicates=2, centre_points=3).warnings == []
    assert catalog.best("2^3", composite=True).warnings == []


@pytest.mark.parametrize(("name", "holders"), [("L8", 1), ("L9", 2)])
def test_the_column_of_each_interaction_is_named(name, holders):
    design = catalog.best(name).designs[0]
    assert "not in Taguchi's order" in design.warnings[0]
    said = [
        (column, pair)
        for column, pairs in re.findall(r"column (\w) holds ([^;.]*)", design.warnings[0])
        for pair in re.findall(r"(\w) × (\w)", pairs)
    ]
    assert len(set(said)) == holders * len(list(combinations(design.factors, 2)))
    for column, pair in said:
        places = [design.factors.index(own) for own in (column, *pair)]
        assert by_numpy.aberration(design.levels, design.array, places) > 0.99
    assert catalog.best(design.levels).warnings == []


def test_a_large_array_comes_at_once_with_the_nearly_orthogonal_alternative(monkeypatch):
    monkeypatch.delenv("OACAT_RECORDS")
    # Its size is a multiple of 2·2·2, 3·3 and 5·5, and the model has 1 + 2 + 4 + 3 + 8 parameters.
    large = catalog.best("2^2 3^2 4 5^2").designs[0]
    assert large.next_step.startswith("If 1,800 runs are too many, ask for --nearly")
    assert "needs only 18," in large.next_step
    for levels, options in [("2^2 3^2 4 5^2", {"runs": 1800}), ("3^5", {})]:
        assert "--nearly" not in catalog.best(levels, **options).designs[0].next_step
