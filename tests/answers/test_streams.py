"""A search gives the same array on any number of cores."""

import threading

import pytest

import catalog
from catalog.answers import outcome
from catalog.answers.inquiry import Inquiry


@pytest.mark.parametrize(("levels", "runs"), [("2^9 3^4", 72), ("2^19", 256)])
def test_one_core_and_two_give_the_same_answer(monkeypatch, levels, runs):
    threads, advance = set(), Inquiry.advance

    def watched(*arguments, **options):
        threads.add(threading.get_ident())
        advance(*arguments, **options)

    monkeypatch.setattr(Inquiry, "advance", watched)
    answers = []
    for cores in (1, 2):
        threads.clear()
        monkeypatch.setattr(outcome, "usable_cores", lambda cores=cores: cores)
        answers.append(catalog.best(levels, runs=runs, time_limit=2, seed=5).as_json())
        assert len(threads) == cores
    assert answers[0] == answers[1]
    assert {item.get("seed", 5) for item in answers[0]["designs"][0]["evidence"]} == {5}
