"""What every public function does to its arguments, and to the errors that name them.

Messages are written once, with the command line's flags. Python callers get them reworded.
"""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from catalog.runtime.errors import BadInput, CatalogError

Given = ParamSpec("Given")
Result = TypeVar("Result")

MAX_SEED = (1 << 53) - 1  # readers of JSON round larger whole numbers
# The flags whose argument is not simply their name with underscores.
_ARGUMENTS = {"factors-in": "layout", "search-seed": "seed"}
# A flag, and a number after it. Users' own text is in quotes, and is matched only to be passed over.
_FLAG = re.compile(r"""(?<!\w)'[^']*'(?!\w)|(?<![\w-])--([a-z]+(?:-[a-z]+)*)\b(?: ([0-9]+|N)\b)?""")


def public(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """For a function of the public API.

    numpy's numbers become Python's: they would overflow in bounds, and reach SQLite as bytes.
    """

    @wraps(function)
    def called_from_python(*arguments: Any, **options: Any) -> Result:
        try:
            return function(
                *map(_plain, arguments), **{name: _plain(own) for name, own in options.items()}
            )
        except CatalogError as error:
            error.args = (naming_arguments(str(error)),)
            raise

    return called_from_python


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def naming_arguments(message: str) -> str:
    """The message with Python's arguments in place of flags. A command at its end stays as it is.

    >>> naming_arguments("give --block-count, or --runs 18: oacat build --runs 18")
    'give `block_count`, or `runs=18`: oacat build --runs 18'
    """

    def argument(match: re.Match[str]) -> str:
        flag, value = match.groups()
        if flag is None:
            return match[0]
        name = _ARGUMENTS.get(flag, flag.replace("-", "_"))
        return f"`{name}={value}`" if value else f"`{name}`"

    words, *command = re.split(r"(?=[:`] ?oacat )", message, maxsplit=1)
    return _FLAG.sub(argument, words) + "".join(command)


def none_unless_given(*names: str) -> Callable[[Callable[Given, Result]], Callable[Given, Result]]:
    """Pass None for these keyword arguments when the caller leaves them out.

    It is for a function that must know whether they were given, while its signature shows the
    values that they default to.
    """

    def decorate(function: Callable[Given, Result]) -> Callable[Given, Result]:
        @wraps(function)
        def with_none(*arguments: Any, **options: Any) -> Result:
            options = dict.fromkeys(names) | options
            return function(*arguments, **options)

        return with_none

    return decorate


def check_seed(seed: int | None) -> None:
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise BadInput(f"the seed must be from 0 to {MAX_SEED}")
