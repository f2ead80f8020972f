"""Python as people use it: data frames, printing, notebooks, and no wait for a compiler."""

import asyncio
import json
import os
import re
import subprocess
import sys
from concurrent.futures import Future
from html.parser import HTMLParser
from pathlib import Path
from threading import current_thread, main_thread

import numpy as np
import obvious
import pandas as pd
import pytest
from hypothesis import given
from reference import BASES
from strategies import orthogonal_arrays

import catalog
from catalog.arrays import Array
from catalog.enumeration.hilbert.decomposition import split_array
from catalog.enumeration.hilbert.small_splits import MAX_SMALL_RUNS, split_small
from catalog.runtime.clock import NEVER

FACTORS = {
    "Heat": [150, 180],
    "<i>Oil</i>": ["olive", "<b>", "$a$"],
    "Dose": [0.5, 1.5],
    "Lot": ["007", "8"],
}


@pytest.fixture
def design():
    return catalog.best(FACTORS).designs[0]


def test_a_design_as_an_array_and_a_frame(design):
    assert (
        np.array_equal(np.asarray(design), design.array)
        and np.asarray(design, float).dtype == float
    )
    frame = design.to_pandas()
    assert list(frame) == list(FACTORS) and obvious.has_strength(
        design.levels, frame.to_numpy().tolist(), 2
    )
    assert [str(kind) for kind in frame.dtypes] == ["int64", "category", "float64", "category"]
    assert list(frame["Lot"].cat.categories) == ["007", "8"]
    assert set(catalog.best("2^4", block_count=2).designs[0].to_pandas()["block"]) == {1, 2}


def test_a_sheet_goes_round_through_pandas(design):
    sheet = catalog.run_sheet(design, seed=1, replicates=2)
    frame = sheet.to_pandas()
    assert list(frame) == sheet.header and frame["response"].isna().all()
    frame["response"] = np.random.default_rng(0).normal(size=len(frame))
    for source in (frame, frame.set_index("run_order"), frame.convert_dtypes(), sheet, design):
        (report,) = catalog.check(source)
        assert (report.factors, report.gwlp) == (list(FACTORS), design.gwlp)
    added = catalog.augment(frame, 12, time_limit=1).run_sheet(seed=1).to_pandas()
    assert added["run_order"].min() == 25 and set(added["Heat"]) == {150, 180}
    assert catalog.check(pd.DataFrame(design.array))[0].gwlp == design.gwlp


def test_a_hole_in_a_frame_is_named(design):
    frame = design.to_pandas().convert_dtypes()
    frame.loc[2, "Heat"] = pd.NA
    with pytest.raises(catalog.BadInput, match=r"row 3.*missing"):
        catalog.check(frame)


def test_pandas_is_optional(design, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert catalog.check(design)[0].strength == 2
    with pytest.raises(catalog.CatalogError, match="pip install pandas"):
        design.to_pandas()


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_results_print_and_show_as_tables(design, oacat):
    assert repr(catalog.best("2^4 3")) == oacat("best", "2^4 3").out.strip("\n")
    sheet = catalog.run_sheet(design, seed=1)
    added = catalog.augment(design, 12, time_limit=1)
    for result in (catalog.best(FACTORS), design, sheet, added, catalog.check(design)[0]):
        page = Page(result._repr_html_())
        assert "table" in page.tags and not {"i", "b"} & set(page.tags)
        assert "<i>Oil</i>" in str(result) and any("<i>Oil</i>" in text for text in page.texts)
    assert str(catalog.best("2^10", runs=1024)).count("\n") < 80
    assert str(catalog.best("2^3", runs=6)).startswith("Impossible.")


def test_building_and_the_basis_from_a_running_loop(sql):
    async def cell():
        return catalog.build("2^5", max_runs=16), catalog.hilbert_basis("2^4")

    added, basis = asyncio.run(cell())
    assert added["designs"] == sql("catalog.db", "SELECT count(*) FROM designs")[0][0] > 14
    assert not any(catalog.build("2^5", max_runs=16).values())
    sizes, counts = np.unique(basis.sum(axis=1), return_counts=True)
    assert dict(zip(sizes.tolist(), counts.tolist(), strict=True)) == BASES["2^4", 2]
    assert len(catalog.hilbert_basis("2^5", max_runs=12)) == 60 + 224
    with pytest.raises(catalog.BadInput, match="lifting"):
        catalog.build("2^3", method="guess")


def test_an_interrupt_stops_a_build_in_a_notebook(monkeypatch, sql):
    result = Future.result

    def interrupted(future):
        if current_thread() is main_thread():
            raise KeyboardInterrupt
        return result(future)

    async def cell():
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr("concurrent.futures.Future.result", interrupted)
            catalog.build("2^9", runs=28, max_designs=10**9)

    asyncio.run(cell())
    assert catalog.build("2^3")["slices"]


@given(orthogonal_arrays())
def test_small_arrays_split_as_the_kernel_splits_them(array):
    for strength in (1, array.factors - 1) if array.runs <= MAX_SMALL_RUNS else ():
        assert (
            split_small(array, strength).tolist()
            == split_array(array, strength, 10**8, NEVER).parts.tolist()
        )


def test_every_design_of_16_runs_splits_alike(catalog_file, sql):
    query = """
        SELECT d.levels, cells, parts FROM designs d JOIN decompositions p ON design = label
        WHERE d.runs = 16 AND p.strength = 2 AND factors > 2
    """
    for levels, cells, parts in sql(catalog_file, query)[::15]:
        assert split_small(Array.from_cells(levels, json.loads(cells)), 2).tolist() == json.loads(
            parts
        )


def test_small_requests_load_no_compiled_code(monkeypatch):
    monkeypatch.delenv("OACAT_RECORDS")
    code = """
import sys, catalog
designs = [catalog.best(levels).designs[0] for levels in ("2^2 3^3", "2^7", "2^4", "2^4 3")]
designs += catalog.best("2^7 4").designs
assert catalog.check(designs[3])[0].proven
assert all(own.proven for own in designs) and catalog.check(designs[1])[0].irreducible
assert catalog.check(designs[2])[0].irreducible and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_compile_leaves_every_kernel_compiled(tmp_path):
    command = [sys.executable, "-m", "catalog", "compile"]
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, check=True)
    sources = Path(catalog.__file__).parent.rglob("*.py")
    kernels = {
        (path.stem, name)
        for path in sources
        for name in re.findall(r"@kernel\ndef (\w+)", path.read_text("utf-8"))
    }
    assert kernels == {
        tuple(path.name.split("-")[0].split(".")) for path in tmp_path.rglob("*.nbi")
    }


def test_numpy_numbers_are_numbers(with_catalog, design):
    assert catalog.best("2^5", runs=np.int64(20)).designs[0].label == "L20-2p5-1"
    assert catalog.best("2^20", runs=np.int32(32), time_limit=np.float64(0)).designs[0].runs == 32
    assert catalog.run_sheet(design, seed=np.int64(1)) == catalog.run_sheet(design, seed=1)
    assert len(catalog.augment(design, np.int64(12), time_limit=1).to_pandas()) == 12
    with pytest.raises(catalog.BadInput, match="one design"):
        catalog.run_sheet(catalog.best("2^3"))


def test_factors_as_a_frame_or_as_counts():
    frame = pd.DataFrame({"Heat": [150, 180, None], "Dose": np.linspace(0.1, 0.5, 3)})
    sheet = catalog.run_sheet(catalog.best(frame).designs[0], randomise=False)
    assert [row[2:4] for row in sheet.rows[:2]] == [["150", "0.1"], ["150", "0.3"]]
    design = catalog.best({"Oil": 3, "Salt": [0, 1]}).designs[0]
    assert (design.factors, design.levels) == (["Oil", "Salt"], (3, 2))
    reports = catalog.check(design)
    assert isinstance(reports, list) and reports._repr_html_() == reports[0]._repr_html_()
