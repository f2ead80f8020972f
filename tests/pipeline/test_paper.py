"""The paper's results, by plain SQL on a built catalog."""

import json
from pathlib import Path

import obvious
import pytest
from reference import BASES, PAPER_TABLES

from catalog.arrays import Array

OF_PAPER = "levels = '2^5' AND strength = 2"


def test_table_1(catalog_file, sql):
    for count, table in (
        ("sum(CAST(orbit_size AS INTEGER))", "basis"),
        ("count(*)", "basis_elements"),
    ):
        query = f"SELECT runs, {count} FROM {table} WHERE {OF_PAPER} GROUP BY 1"
        assert dict(sql(catalog_file, query)) == BASES["2^5", 2]


@pytest.mark.parametrize("runs", [16, 20])
def test_tables_2_and_3_from_single_arrays(catalog_file, sql, runs):
    query = """
        SELECT type, a3, count(DISTINCT a.counting_vector) FROM arrays AS a
        JOIN designs AS d ON d.label = a.design
        JOIN decompositions AS p ON p.design = d.label AND p.strength = 2
        WHERE a.levels = '2^5' AND a.runs = ? GROUP BY 1, 2
    """
    assert {(kind, a3): n for kind, a3, n in sql(catalog_file, query, runs)} == PAPER_TABLES[runs]


@pytest.mark.parametrize(
    ("runs", "pattern", "count", "kind"),
    [(16, "0 0 0 0 1", 2, "16"), (20, "0 0 2/5 1/5 0", 192, "8+12")],
)
def test_the_best_arrays(catalog_file, sql, runs, pattern, count, kind):
    query = """
        SELECT a.gwlp, a.counting_vector, type FROM arrays AS a JOIN decompositions AS p USING (design)
        WHERE p.levels = '2^5' AND p.runs = ? AND rank = 1 AND strength = 2
    """
    rows = sql(catalog_file, query, runs)
    assert len(rows) == count
    for stored, vector, stored_kind in rows[::10]:
        array = Array.from_counting_vector("2^5", json.loads(vector))
        direct = [str(a) for a in obvious.gwlp(array.levels, array.rows.tolist())]
        assert json.loads(stored) == direct == pattern.split() and stored_kind == kind


def test_parts_are_basis_elements(catalog_file, sql):
    elements = {
        vector for (vector,) in sql(catalog_file, "SELECT counting_vector FROM basis_elements")
    }
    query = """
        SELECT cells, parts, type FROM designs JOIN decompositions AS p ON design = label
        WHERE p.levels = '2^5' AND p.strength = 2
    """
    for cells, parts, kind in sql(catalog_file, query):
        vectors = [[0] * 32 for _ in kind.split("+")]
        for cell, part in zip(json.loads(cells), json.loads(parts), strict=True):
            vectors[part][cell] += 1
        assert "+".join(str(sum(vector)) for vector in vectors) == kind
        assert {json.dumps(vector, separators=(",", ":")) for vector in vectors} <= elements


def test_stored_measures(catalog_file, sql):
    query = """
        SELECT automorphisms, generalized_resolution, repeated_runs, meets_lower_bound, strength
        FROM designs WHERE label = ?
    """
    assert sql(catalog_file, query, "L20-2p5-1") == [("20", 3.8, 0, 1, 2)]
    assert sql(catalog_file, query, "L8-2p5-1") == [("64", 3.0, 0, 0, 2)]
    assert sql(catalog_file, query, "L16-2p3-1") == [("48", None, 8, 1, 3)]


def test_the_readme_has_the_tables():
    text = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    section = text.split("## The paper's tables")[1].split("\n## ")[0].replace("A3 = ", "")
    basis, sixteen, twenty = (
        [[cell.strip().replace(",", "") for cell in line.split("|")[1:-1]] for line in lines]
        for lines in (part.splitlines() for part in section.split("\n\n") if part.startswith("|"))
    )
    assert dict(zip(map(int, basis[0][1:]), map(int, basis[2][1:]), strict=True)) == BASES["2^5", 2]
    for runs, (head, _, *rows) in ((16, sixteen), (20, twenty)):
        shown = {
            (row[0], float(a3)): int(count)
            for row in rows
            for a3, count in zip(head[1:], row[1:], strict=True)
            if count
        }
        assert shown == PAPER_TABLES[runs]
