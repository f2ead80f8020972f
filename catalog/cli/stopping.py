"""How a command ends after Ctrl-C. This loads at once, since Ctrl-C may come during start-up."""

import sys

INTERRUPTED = 130


def interrupted() -> int:
    """Say that the command was stopped, and return its exit status."""
    print("oacat: interrupted; what was finished is kept", file=sys.stderr, flush=True)
    return INTERRUPTED
