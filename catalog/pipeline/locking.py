"""Holding a catalog for writing: the build's lock, and what the user is told."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from catalog.pipeline.progress import Progress
from catalog.pipeline.workers.scheduler import Scheduler
from catalog.runtime.errors import CatalogError
from catalog.store.journal import Journal, open_journal


@contextmanager
def locked(path: Path, after_a_failure: str) -> Iterator[Journal]:
    """Hold the build's lock. A failure of SQLite meanwhile is reported with `after_a_failure`."""
    try:
        with open_journal(path) as journal:
            yield journal
    except sqlite3.Error as error:
        raise CatalogError(f"cannot write {path}: {error}. {after_a_failure}") from None


def waiting_notice(
    path: Path, progress: Progress, scheduler: Scheduler | None = None
) -> Callable[[], None]:
    """What `write_catalog` calls when another program keeps it waiting."""

    def on_waiting() -> None:
        if scheduler:
            scheduler.status = lambda: f"waiting for another program to let go of {path}"
        progress.warn(
            f"Waiting for another program that has a query or a transaction open on "
            f"{path}, such as an SQL shell or `oacat verify`. Ctrl-C stops the wait."
        )

    return on_waiting
