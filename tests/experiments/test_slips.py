"""`check` finds the slip that keeps an array from being orthogonal."""

import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

import catalog
from catalog.arrays.array import Array
from catalog.arrays.slips import least_repairs

HEADER = "Trial,Bath,Speed,Wire,Gap,Yield\n"
L9 = [[a, b, (a + b) % 3, (a + 2 * b) % 3] for a in range(3) for b in range(3)]
VALUES = [("20", "40", "60"), ("1", "2", "3"), ("tin", "zinc", "lead"), ("0.1", "0.2", "0.3")]


def is_orthogonal(rows):
    for a, b in combinations(np.array(rows).T.tolist(), 2):
        counts = Counter(zip(a, b, strict=True))
        if len(counts) < len(set(a)) * len(set(b)) or len(set(counts.values())) > 1:
            return False
    return True


def checked(oacat, rows, *options, first=101, edit=("", "")):
    lines = (
        f"{first + at},{','.join(VALUES[f][level] for f, level in enumerate(row))},{at * 1.7:.1f}\n"
        for at, row in enumerate(rows)
    )
    Path("runs.csv").write_text("Bath trials\n\n" + HEADER + "".join(lines).replace(*edit))
    return " ".join(oacat("check", "runs.csv", *options).out.split())


def changed(*cells):
    rows = np.array(L9)
    for run, factor, level in cells:
        rows[run, factor] = level
    return rows


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            changed((7, 0, 1)),
            "run 108 (row 11) has Bath 40; with 60 it is a fully balanced plan, the orthogonal array L9",
        ),
        (
            changed((3, 2, 2), (4, 2, 1)),
            "swapping Wire in runs 104 and 105 (rows 7 and 8) makes it",
        ),
        (changed((0, 1, 2), (5, 3, 0)), "run 101 (row 4) has Speed 3 and run 106 (row 9) has Gap"),
        ([*L9, [2, 2, 2, 2]], "L9(3^4) and one more run, run 110 (row 13)."),
        (L9[:4] + L9[5:], "missing: adding Bath=40 & Speed=2 & Wire=lead & Gap=0.1 makes it"),
        ([*L9, L9[1]], "runs 102 and 110 (rows 5 and 13) have the same settings"),
    ],
    ids=lambda own: own[:20] if isinstance(own, str) else "",
)
def test_the_slip_is_named_in_the_users_own_numbers(oacat, rows, words):
    assert words in checked(oacat, rows)


def test_a_value_that_is_no_level_is_a_slip(oacat):
    assert "run 5 (row 8) has Bath 400; with 40" in checked(
        oacat, L9, first=1, edit=("5,40", "5,400")
    )


def test_no_slip_is_named_where_there_is_none_or_a_rule_explains_it(oacat):
    three = changed((0, 0, 1), (4, 1, 2), (8, 2, 0))
    for rows, options in ((L9, []), (three, []), (L9[1:], ["--forbid", "Bath=20 & Speed=1"])):
        checked(oacat, rows)
        evidence = oacat("check", "runs.csv", "--json", *options).json["evidence"]
        assert "slip" not in [item["kind"] for item in evidence]


@pytest.mark.parametrize("levels", ["2^7", "2^11", "3^4", "2 3^7", "2^4 4", "4^5"])
def test_random_slips_in_designs_are_undone(levels):
    design, draws = catalog.best(levels, time_limit=0.5).designs[0], random.Random(levels)
    right = sorted(design.array.tolist())
    for kind in ["one", "two", "swap", "missing", "extra"] * 6:
        rows = draws.sample(design.array.tolist(), design.runs)
        cells = draws.sample(list(product(range(design.runs), range(len(design.levels)))), 2)
        for run, factor in cells[: {"one": 1, "two": 2}.get(kind, 0)]:
            count = design.levels[factor]
            rows[run][factor] = (rows[run][factor] + draws.randrange(1, count)) % count
        if kind == "swap":
            run, factor = cells[0]
            other = next(row for row in rows if row[factor] != rows[run][factor])
            other[factor], rows[run][factor] = rows[run][factor], other[factor]
        elif kind == "missing":
            rows.pop()
        elif kind == "extra":
            rows.append([draws.randrange(count) for count in design.levels])
        if not is_orthogonal(rows):
            repairs, has_all = least_repairs(Array(design.levels, rows))
            mended = [own.runs_after(np.array(rows)).tolist() for own in repairs]
            assert has_all and all(map(is_orthogonal, mended)), rows
            assert right in map(sorted, mended), rows


def test_all_the_smallest_repairs_are_found():
    draws, levels, several = random.Random(0), (2, 2, 3), 0
    cells = [(run, f, level) for run in range(12) for f in range(3) for level in range(levels[f])]
    for _ in range(12):
        rows = np.array(list(product(*map(range, levels))))
        for run, factor, level in draws.sample(cells, 3):
            rows[run, factor] = level

        def mends(changes, rows=rows):
            trial = rows.copy()
            for run, factor, level in changes:
                trial[run, factor] = level
            return is_orthogonal(trial)

        if not is_orthogonal(rows):
            options = [cell for cell in cells if rows[cell[:2]] != cell[2]]
            ways = ({own for own in combinations(options, size) if mends(own)} for size in (1, 2))
            repairs = least_repairs(Array(levels, rows))[0]
            found = {tuple((c.run, c.factor, c.new) for c in own.changes) for own in repairs}
            assert found == next(filter(None, ways), set())
            several += len(found) > 1
    assert several
