"""A program written against the second release keeps working, on a catalog that it built."""

import json
import re
from pathlib import Path

import pytest
import released
import second_release
from kept import assert_kept

RECORDED = dict(map(json.loads, second_release.RECORDED.read_text().splitlines()))


@pytest.fixture
def format_2():
    second_release.prepare()
    return Path("catalog.db").read_bytes()


@pytest.mark.parametrize("command", second_release.READING)
def test_an_answer_is_kept_and_the_catalog_untouched(command, format_2):
    assert_kept(RECORDED[command], released.answer(command))
    assert Path("catalog.db").read_bytes() == format_2


def assert_names_kept():
    for kind, names in released.surface(second_release.PAGES).items():
        # A parameter whose name begins with an underscore is private.
        public = {name for name in RECORDED[kind] if not re.search(r"\([0-9]+: _", name)}
        assert public and not public - set(names), kind


def test_every_name_is_kept_before_and_after_the_catalog_grows(format_2):
    assert_names_kept()
    for command in second_release.WRITING:
        assert_kept(RECORDED[command], released.answer(command))
    assert_names_kept()


@pytest.mark.parametrize(
    ("key", "worse"),
    [
        ("runs", 72),
        ("gwlp", ["0", "0", "9", "0", "0", "0", "0", "0"]),
        ("lower_bound", "1"),
        ("proven_orders", 1),
        ("evidence", []),
    ],
)
def test_a_worse_answer_is_noticed(key, worse):
    (design,) = RECORDED["best 2p3-3p5 --runs 36"]["json"]["designs"]
    assert_kept(design, design)
    with pytest.raises(AssertionError):
        assert_kept(design, design | {key: worse})
