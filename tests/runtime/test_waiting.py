"""A long request says that it is still at work, and only to a person."""

import sys
import threading

import pytest

from catalog.cli.waiting import notice_if_slow


def wait_for_timers():
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.join()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_the_notice(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with notice_if_slow(0):
        wait_for_timers()
    assert ("Still working" in capsys.readouterr().err) == is_terminal


def test_quick_work_gets_none(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with notice_if_slow(20):
        pass
    wait_for_timers()
    assert not capsys.readouterr().err
