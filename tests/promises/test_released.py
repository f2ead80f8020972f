"""A program written against the release keeps working."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
import released

RECORDED = dict(
    map(json.loads, Path(__file__).with_name("released.jsonl").read_text().splitlines())
)
# Once false, these may turn true, since later releases prove more.
CLAIMS = {"proven", "smallest"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("released"))
        patch.delenv("OACAT_DB", raising=False)
        released.prepare()
        return Path.cwd()


def assert_kept(old, new, key=None):
    if isinstance(old, dict):
        assert old.keys() <= new.keys()
        free = set()
        if "added" in old:
            free = {"added"}  # any of the equally good arrays
        if "array" in old and not old["label"]:
            free = {"array", "repeated_runs", "generalized_resolution"}
        if "gwlp" in old and old.get("proven") is False and free:
            assert list(map(Fraction, new["gwlp"])) <= list(map(Fraction, old["gwlp"]))
            free |= {"gwlp", "strength"}
        for name in old.keys() - free:
            assert_kept(old[name], new[name], name)
    elif key == "blocks" and old:
        assert sorted(map(old.count, set(old))) == sorted(map(new.count, set(new)))
    elif key == "lower_bound":
        assert Fraction(new) >= Fraction(old)
    elif key in CLAIMS:
        assert isinstance(new, bool) and new >= old, key
    elif key == "best_gwlp" and old is None:
        pass  # more may be known
    elif key == "notes":
        assert isinstance(new, list)
    elif isinstance(old, list):
        assert len(old) == len(new), key
        for before, now in zip(old, new, strict=True):
            assert_kept(before, now, key)
    else:
        assert old == new, key


@pytest.mark.parametrize("command", released.COMMANDS)
def test_an_answer_is_kept(command, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert_kept(RECORDED[command], released.answer(command))


def test_every_name_is_kept(folder, monkeypatch):
    monkeypatch.chdir(folder)
    for kind, names in released.surface().items():
        assert RECORDED[kind] and not set(RECORDED[kind]) - set(names), kind
