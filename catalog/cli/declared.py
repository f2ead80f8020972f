"""Giving a command the flags that `catalog.experiments.options` declares for it."""

import inspect
from collections import Counter
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from catalog.experiments.options import (
    DECLARED,
    DEFAULTS,
    Command,
    Kind,
    Options,
    flags_of,
    options_of,
)
from catalog.runtime.option_text import names_in, number_in, share_in

_TYPES = {
    Kind.SWITCH: bool,
    Kind.WHOLE: int | None,
    Kind.NUMBER: str | None,
    Kind.SHARE: str | None,
    Kind.TEXT: str | None,
    Kind.TEXTS: list[str] | None,
    Kind.LINES: list[str] | None,
    Kind.NAMES: list[str] | None,
}
# A command's own parameters may have the name of an option, as the seed of the run order does.
_PREFIX = "option_"


def flag_of(name: str, command: Command) -> Any:
    """The `typer.Option` that makes an `Annotated` parameter the flag of this option."""
    option = DECLARED[name]
    return typer.Option(*flags_of(name), metavar=option.metavar, help=option.help_for(command))


def repeated_flags(arguments: list[str]) -> list[str]:
    """The flags that are given with several values, though only the last one counts."""
    may_repeat = {
        flag
        for name, option in DECLARED.items()
        if _TYPES[option.kind] == list[str] | None or option.kind is Kind.SWITCH
        for flag in flags_of(name)
    }
    counts = Counter(word.partition("=")[0] for word in arguments if word.startswith("--"))
    return [flag for flag, count in counts.items() if count > 1 and flag not in may_repeat]


def with_options(command: Command) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Put a flag for each of the command's options in the place of its parameter `given`.

    typer makes a command from a function's signature, so the signature is what changes.
    """
    declared = dict(options_of(command))

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def with_flags(**arguments: Any) -> None:
            values = {name: arguments.pop(_PREFIX + name) for name in declared}
            for name, option in declared.items():
                if option.kind is Kind.NAMES:
                    values[name] = names_in(values[name] or ())
                elif option.kind is Kind.SHARE and values[name] is not None:
                    values[name] = share_in(name, values[name])
                elif option.kind is Kind.NUMBER and values[name] is not None:
                    values[name] = number_in(name, values[name])
            function(given=Options(**values), **arguments)

        parameters = []
        for parameter in inspect.signature(function).parameters.values():
            if parameter.name == "given":
                parameters += [_flag_parameter(name, command) for name in declared]
            else:
                parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {own.name: own.annotation for own in parameters}
        return with_flags

    return decorate


def _flag_parameter(name: str, command: Command) -> inspect.Parameter:
    return inspect.Parameter(
        _PREFIX + name,
        inspect.Parameter.KEYWORD_ONLY,
        default=getattr(DEFAULTS, name),
        annotation=Annotated[_TYPES[DECLARED[name].kind], flag_of(name, command)],
    )
