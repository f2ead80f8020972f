import shutil

import pytest

from catalog.pipeline.build import build
from catalog.pipeline.plans import load_plan
from catalog.pipeline.progress import Progress

PLAN = """
constructions = true
[[family]]
levels = ["2^4", "2^3 3"]
max_runs = 24
arrays_max_runs = 12
basis_elements = true
[[family]]
levels = "2^6"
runs = 16
"""
ONE = "WHERE label = 'L16-2p6-7'"
MIRRORED = (
    "SELECT json_group_array(c) FROM (SELECT 63 - value AS c FROM json_each(cells) ORDER BY 1)"
)
SLICE = "WHERE levels = '2^6' AND runs = 16"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    (folder / "plan.toml").write_text(PLAN)
    build(load_plan(str(folder / "plan.toml")), folder / "catalog.db", Progress())
    return folder / "catalog.db"


def test_a_sound_catalog_passes(oacat, sound):
    result = oacat("verify", "--deep", "--db", sound)
    assert result.status == 0 and "all is sound" in result.out


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (f"DELETE FROM designs {ONE}", "L16-2p6-7"),
        ("DELETE FROM designs WHERE label = 'L16-2p6-27'", "L16-2p6-27"),
        (f"UPDATE designs SET gwlp = replace(gwlp, '\"0\"', '\"1\"') {ONE}", "L16-2p6-7: gwlp"),
        (f"UPDATE designs SET orbit_size = '7' {ONE}", "L16-2p6-7: orbit_size"),
        (f"UPDATE designs SET strength = 3 {ONE}", "L16-2p6-7: strength"),
        (f"UPDATE designs SET a4 = 9 {ONE}", "L16-2p6-7: a4"),
        (f"UPDATE designs SET counting_vector = '[]' {ONE}", "L16-2p6-7: counting_vector"),
        (f"UPDATE designs SET cells = 'junk' {ONE}", "L16-2p6-7: cells"),
        (f"UPDATE designs SET cells = json_set(cells, '$[15]', 999) {ONE}", "L16-2p6-7: cells"),
        (f"UPDATE designs SET cells = json_set(cells, '$[0]', 1) {ONE}", "L16-2p6-7: it or a part"),
        (f"UPDATE designs SET cells = ({MIRRORED}) {ONE}", "L16-2p6-7: cells"),
        (
            f"UPDATE designs SET cells = (SELECT cells FROM designs WHERE label = 'L16-2p6-1') {ONE}",
            "L16-2p6-7: its rank",
        ),
        ("UPDATE decompositions SET type = '4+12' WHERE design = 'L16-2p6-7'", "L16-2p6-7"),
        ("DELETE FROM decompositions WHERE design = 'L16-2p6-7'", "L16-2p6-7"),
        (f"UPDATE slices SET n_designs = 28 {SLICE}", "2^6 at strength 2 in 16 runs"),
        (
            f"UPDATE slices SET n_designs = 26, n_stored = 26 {SLICE}",
            "2^6 at strength 2 in 16 runs",
        ),
        (
            f"UPDATE slices SET n_arrays = '5', n_extensions = '5' {SLICE}",
            "2^6 at strength 2 in 16",
        ),
        (f"UPDATE slices SET n_extensions = '5' {SLICE}", "double count"),
        (f"UPDATE distributions SET n_designs = n_designs + 1 {SLICE}", "distribution"),
        (f"DELETE FROM slices {SLICE}", "2^6 in 16 runs"),
        ("DELETE FROM basis WHERE design = 'L12-2p4-1'", "L12-2p4-1"),
        ("UPDATE basis SET orbit_size = '1' WHERE design IS NULL", "2^3 3^1 at strength 2"),
        ("DELETE FROM basis_elements WHERE runs = 36", "single basis elements"),
        ("DELETE FROM arrays WHERE rowid = (SELECT max(rowid) FROM arrays)", "single arrays"),
        ("UPDATE families SET basis_complete = 1 WHERE levels = '2^6'", "2^6 at strength 2"),
        ("UPDATE constructions SET rows = json_set(rows, '$[0][0]', 1) WHERE runs = 27", "27 runs"),
    ],
)
def test_a_fault_is_named(oacat, sql, sound, change, named):
    sql(shutil.copy(sound, "catalog.db"), change)
    result = oacat("verify")
    assert result.status == 1 and named in result.out


def test_a_slice_forged_to_be_empty(oacat, sql, sound):
    shutil.copy(sound, "catalog.db")
    for table in ("designs", "decompositions", "distributions", "basis"):
        sql("catalog.db", f"DELETE FROM {table} {SLICE}")
    totals = "n_designs = 0, n_stored = 0, n_arrays = '0', n_extensions = '0'"
    sql("catalog.db", f"UPDATE slices SET {totals} {SLICE}")
    result = oacat("verify")
    assert result.status == 1 and "in 16 runs: the double count gives 81420" in result.out
    assert "in 16 runs: enumerated again" in oacat("verify", "--deep").out


def test_only_deep_finds_a_basis_that_is_forged_consistently(oacat, sql, sound):
    shutil.copy(sound, "catalog.db")
    for table in ("basis", "basis_elements"):
        sql("catalog.db", f"DELETE FROM {table} WHERE runs = 36")
    assert "1388 elements" in oacat("verify").out
    sql("catalog.db", "UPDATE families SET basis_size = 836 WHERE basis_size = 1388")
    assert oacat("verify").status == 0
    result = oacat("verify", "--deep")
    assert result.status == 1 and "2^3 3^1 at strength 2: computed again" in result.out
