"""`oacat build`: adding to a catalog, limits, and bad input."""

import sqlite3
from pathlib import Path

import pytest

from catalog.store import rows
from catalog.store.descriptions import descriptions


def test_growing_changes_no_label(oacat, sql, content):
    oacat("build", "2^5", "--strength", 3, "--max-runs", 24)
    oacat("build", "2^5", "--max-runs", 12)
    before = content("catalog.db")
    added = oacat("build", "2^5", "--max-runs", 24, "--json").json
    assert (added["slices"], added["bases"]) == (12, 0)
    assert set(before["designs"]) < set(content("catalog.db")["designs"])
    for arguments in (("--max-runs", 24), ("--strength", 3, "--max-runs", 24)):
        oacat("build", "2^5", *arguments, "--db", "other.db")
    assert content("catalog.db") == content("other.db")
    assert sql(
        "catalog.db",
        "SELECT count(*), count(design) FROM basis WHERE levels = '2^5' AND strength = 2",
    ) == [(30, 15)]


def test_a_finished_build_does_nothing_and_is_one_file(oacat, tmp_path):
    oacat("build", "2^4 3", "--max-runs", 12)
    before = Path("catalog.db").read_bytes()
    assert "Nothing to do" in oacat("build", "2^4 3", "--max-runs", 12).out
    assert Path("catalog.db").read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == ["catalog.db"]
    # Format bytes 1 mean that reading it needs no other file, and so no writable folder.
    assert before[18:20] == b"\1\1"
    place = tmp_path / "read only?#%"
    place.mkdir()
    (place / "catalog.db").write_bytes(before)
    place.chmod(0o555)
    assert oacat("show", "L12-2p4-3p1-1", "--db", place / "catalog.db").status == 0
    assert len(list(place.iterdir())) == 1


def test_versions_are_recorded(catalog_file, sql):
    query = "SELECT DISTINCT method, program_version > '', solver_version GLOB '1.*' FROM slices"
    expected = {("hilbert", 1, 1), ("lifting", 1, None), ("factorial", 1, None), ("rao", 1, None)}
    assert set(sql(catalog_file, query)) == expected


def test_keeping_only_the_best(oacat, sql, content):
    Path("best.toml").write_text('[[family]]\nlevels = "2^7"\nruns = 16\nkeep_best = 3')
    oacat("build", "--plan", "best.toml")
    query = "SELECT n_designs, n_stored, n_arrays FROM slices WHERE levels = ?"
    assert sql("catalog.db", query, "2^7") == [(55, 3, "2846280")]
    assert sql("catalog.db", "SELECT max(rank) FROM designs") == [(3,)]
    assert "Nothing to do" in oacat("build", "--plan", "best.toml").out
    assert "Only the best 3" in oacat("show", "L16-2p7-4").refusal(1)
    assert oacat("verify", "--deep").status == 0
    # A child needs all of its parents again; asking for a slice whole stores the rest.
    Path("best.toml").write_text('[[family]]\nlevels = "2^8"\nruns = 16\nkeep_best = 3')
    oacat("build", "--plan", "best.toml")
    assert sql("catalog.db", query, "2^8") == [(80, 3, "68099040")]
    assert sql("catalog.db", query, "2^7") == [(55, 3, "2846280")]
    for name in ("catalog.db", "whole.db"):
        for levels in ("2^5", "2^6", "2^7", "2^8"):
            oacat("build", levels, "--runs", 16, "--method", "lifting", "--db", name)
    assert content("catalog.db") == content("whole.db")


def test_the_limit_on_a_slice(oacat, sql):
    result = oacat("build", "2^30", "--max-runs", 64, "--max-designs", 400)
    assert (
        result.status == 1
        and "more than 400 designs" in result.err
        and "--max-designs" in result.err
    )
    assert sql("catalog.db", "SELECT n_designs FROM slices WHERE levels = '2^4' AND runs = 32") == [
        (19,)
    ]
    assert oacat("verify").status == 0
    assert oacat("build", "2^7", "--runs", 20, "--max-designs", 473).status == 1
    assert oacat("build", "2^7", "--runs", 20, "--max-designs", 474).status == 0


@pytest.mark.slow
def test_a_build_stops_at_the_first_slice_past_the_limit(oacat, sql):
    """The larger runs pass the limit within a few batches, long before 20 runs are done."""
    Path("plan.toml").write_text(
        '[[family]]\nlevels = "2^19"\nruns = 20\n'
        '[[family]]\nlevels = "2^6"\nruns = 36\n'
        '[[family]]\nlevels = "2^6"\nruns = 48\n'
    )
    result = oacat("build", "--plan", "plan.toml", "--max-designs", 2500, "--jobs", 4)
    assert result.status == 1
    assert "2^6 at strength 2 in 36 runs has more than 2,500 designs" in result.err
    assert sql("catalog.db", "SELECT n_designs FROM slices WHERE levels = '2^19'") == [(3,)]


def test_a_damaged_parent_stops_the_build(oacat, sql):
    oacat("build", "2^6", "--runs", 16)
    sql(
        "catalog.db",
        "UPDATE designs SET cells = (SELECT cells FROM designs WHERE label = 'L16-2p6-2') WHERE label = 'L16-2p6-1'",
    )
    result = oacat("build", "2^7", "--runs", 16)
    assert result.status == 1 and "double count" in result.err
    assert not sql("catalog.db", "SELECT * FROM designs WHERE levels = '2^7'")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["two"], "cannot read levels"),
        (["2 1 3"], "at least 2 levels"),
        (["2^3", "--strength", 4], "above the number of factors"),
        (["2^3", "--strength", 0], "at least 1"),
        (["2^3", "--max-runs", 0], "from 1 to"),
        (["2^3", "--max-runs", 10**9], "from 1 to"),
        (["2^3", "--runs", 17], "multiples of 4"),
        (["2^3", "--jobs", 0], "jobs"),
        (["2^3", "--method", "magic"], "magic"),
        (["2^3", "--plan", "paper"], "not both"),
        (["--max-runs", 8], "need levels"),
        (["--plan", "nowhere"], "paper"),
        (["2^3", "--db", "no/folder.db"], "cannot write"),
    ],
)
def test_bad_input_touches_no_file(oacat, arguments, cause):
    assert cause in oacat("build", *arguments).refusal()
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "command", [["build", "2^3"], ["best", "2^3"], ["verify"], ["serve"], ["show", "L4-2p3-1"]]
)
def test_what_is_no_catalog_is_left_alone(oacat, sql, command):
    Path("notes.txt").write_text("my notes")
    Path("folder").mkdir()
    sql("other.db", "CREATE TABLE designs (x)")
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    for name in ("notes.txt", "other.db", "folder"):
        assert "not a catalog" in oacat(*command, "--db", name).refusal()
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


@pytest.mark.parametrize(
    "change", ["PRAGMA user_version = 99", "UPDATE catalog_format SET version = 99"]
)
def test_a_newer_format_is_refused_untouched(oacat, sql, own_copy, change):
    sql(own_copy, change)
    before = Path(own_copy).read_bytes()
    for command in (["build", "2^6"], ["best", "2^3"], ["verify"]):
        assert "format 99" in oacat(*command).refusal()
    assert Path(own_copy).read_bytes() == before


def test_a_catalog_of_format_1_opens_whole_and_grows(oacat, sql):
    """format_1.sql stands for the catalogs that users hold. Never regenerate it."""
    connection = sqlite3.connect("catalog.db")
    connection.executescript(
        (Path(__file__).parents[1] / "format_1.sql").read_text(encoding="utf-8")
    )
    connection.close()
    assert oacat("verify", "--deep").status == 0
    assert oacat("best", "2^4 3", "--json").json["designs"][0]["label"] == "L12-2p4-3p1-1"
    assert oacat("build", "2^4", "--max-runs", 20).status == 0
    assert sql("catalog.db", "SELECT n_arrays FROM slices WHERE levels = '2^4' AND runs = 20") == [
        ("96",)
    ]


def test_the_schema_is_strict_described_and_mirrored(catalog_file, sql):
    described = descriptions()
    listed = sql(
        catalog_file,
        "SELECT name, type, strict FROM pragma_table_list WHERE name NOT LIKE 'sqlite%'",
    )
    assert {name for name, _, _ in listed} == set(described)
    for name, kind, strict in listed:
        columns = sql(catalog_file, "SELECT name, type FROM pragma_table_info(?)", name)
        assert [column for column, _ in columns] == list(described[name].columns), name
        assert kind == "view" or (strict and "BLOB" not in dict(columns).values())
    for table, row in [
        ("designs", rows.DesignRow),
        ("slices", rows.SliceRow),
        ("basis", rows.BasisRow),
        ("prefixes", rows.PrefixRow),
    ]:
        assert row._fields == tuple(described[table].columns)


def test_a_slice_that_is_sorted_on_disk_is_the_same(oacat, content, monkeypatch):
    command = ("build", "2^6", "--runs", 24, "--method", "lifting", "--db")
    assert oacat(*command, "memory.db").status == 0
    monkeypatch.setattr("catalog.pipeline.slice_job._SMALL", 10)
    assert oacat(*command, "disk.db").status == 0 and content("disk.db") == content("memory.db")


def test_listed_parts_decompose_as_the_search_does(oacat, monkeypatch):
    """`verify` always searches."""
    monkeypatch.setattr("catalog.enumeration.batches._MANY_CHILDREN", 0)
    for levels, runs in (("2^3 3", 48), ("2^5", 24), ("2^6", 12)):
        assert oacat("build", levels, "--runs", runs, "--method", "lifting").status == 0
    assert oacat("verify").status == 0


def test_too_many_cells_are_refused_before_any_work(oacat):
    assert "too many cells" in oacat("build", "2^54", "--runs", 56).refusal(1)
    assert not list(Path().iterdir())


def test_a_size_is_not_the_smallest_just_because_none_below_is_built(oacat, sql):
    smallest = "SELECT runs, proven FROM smallest_designs WHERE levels = '2^4'"
    oacat("build", "2^4", "--runs", 12)
    assert sql("catalog.db", smallest) == [(12, 0)]
    oacat("build", "2^4", "--runs", 8)
    assert sql("catalog.db", smallest) == [(8, 1)]
