"""A program written against the first release keeps working."""

import json
from pathlib import Path

import pytest
import released
from kept import assert_kept

RECORDED = dict(
    map(json.loads, Path(__file__).with_name("released.jsonl").read_text().splitlines())
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("released"))
        patch.delenv("OACAT_DB", raising=False)
        released.prepare()
        return Path.cwd()


@pytest.mark.parametrize("command", released.COMMANDS)
def test_an_answer_is_kept(command, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert_kept(RECORDED[command], released.answer(command))


def test_every_name_is_kept(folder, monkeypatch):
    monkeypatch.chdir(folder)
    for kind, names in released.surface().items():
        assert RECORDED[kind] and not set(RECORDED[kind]) - set(names), kind
