"""The table of commands, and running one so that any failure is one line and an exit status."""

import errno
import os
import sqlite3
import sys
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Annotated, Any

import typer

from catalog.cli import asking, browsing, building, records
from catalog.cli.console import warn
from catalog.cli.declared import repeated_flags
from catalog.cli.stopping import INTERRUPTED, interrupted
from catalog.runtime.errors import BadInput, CatalogError
from catalog.runtime.interrupts import is_interrupt
from catalog.version import __version__

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

for command in (
    asking.best,
    asking.check,
    asking.augment,
    browsing.show,
    browsing.export,
    browsing.serve,
    building.build,
    building.basis,
    building.verify,
    building.compile,
):
    app.command()(command)
app.add_typer(records.app, name="records")


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Plan experiments with the best orthogonal arrays. Start with: oacat best --factors FILE"""
    if version:
        print(f"oacat {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


@cache
def _parser() -> Callable[..., Any]:
    """typer would build this again from the signatures at every call."""
    return typer.main.get_command(app)


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status."""
    try:
        if any(flag == "--blocks" and word.isdigit() for flag, word in pairwise(arguments)):
            # It would be read as one more factor.
            raise BadInput("--blocks takes no number: --block-count gives so many equal blocks")
        for flag in repeated_flags(arguments):
            warn(f"{flag} is given more than once, and the last one counts.")
        status = _parser()(arguments, prog_name="oacat", standalone_mode=False) or 0
        sys.stdout.flush()
    except (KeyboardInterrupt, typer.Abort):
        return interrupted()
    except Exception as error:
        if is_interrupt(error):
            return interrupted()
        if _is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        if os.environ.get("OACAT_DEBUG"):
            raise
        status, message = _explain(error)
        warn(f"oacat: {' '.join(message.split())}")
    # typer turns a Ctrl-C inside a command into this status.
    return interrupted() if status == INTERRUPTED else int(status)


def _is_closed_pipe(error: Exception) -> bool:
    # Windows calls it an invalid argument.
    codes = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
    return isinstance(error, OSError) and error.errno in codes and error.filename is None


def _explain(error: Exception) -> tuple[int, str]:
    """The exit status and the message for a failure."""
    if isinstance(error, CatalogError):
        return 2 if isinstance(error, BadInput) else 1, str(error)
    # typer has moved its usage errors between modules, but they keep this method.
    if hasattr(error, "format_message"):
        return 2, f"{error.format_message()} (--help lists what is accepted)"
    if isinstance(error, sqlite3.Error):
        return 1, f"the catalog cannot be read: {error}"
    if isinstance(error, OSError):
        return 1, str(error)
    if isinstance(error, MemoryError):
        return 1, "out of memory"
    return 1, f"internal error, {type(error).__name__}: {error} (OACAT_DEBUG=1 shows where)"
