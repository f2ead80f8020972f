"""The fields of the site's forms, as `catalog.experiments.options` declares them."""

import math
import re
from typing import Any, NamedTuple

from catalog.experiments.options import (
    DECLARED,
    Command,
    FormField,
    Kind,
    Options,
    flags_of,
    options_of,
)
from catalog.runtime.errors import BadInput
from catalog.runtime.option_text import names_in, number_in, share_in
from catalog.web.addresses import Parameters, whole_number

MAX_TEXT = 4000


class Field(NamedTuple):
    """What a template needs to show one option."""

    name: str
    kind: str
    form: FormField


def fields_of(command: Command) -> list[Field]:
    return [
        Field(name, option.kind.name.lower(), option.form)
        for name, option in options_of(command)
        if option.form and command in option.form.commands
    ]


def sections_of(command: Command) -> dict[str | None, list[Field]]:
    """A form's fields, grouped by the heading of the section that they fold away under. Those that
    are always shown are under None.
    """
    sections: dict[str | None, list[Field]] = {None: []}
    for field in fields_of(command):
        sections.setdefault(field.form.section, []).append(field)
    return sections


def options_in(given: Parameters, command: Command, **others: Any) -> Options:
    """The options that a visitor has filled in. `others` adds those that have no field."""
    values = {
        field.name: _value(given, field.name)
        for field in fields_of(command)
        if given.get(field.name, "").strip()
    }
    return Options(**values | others)


def check_length(given: Parameters, name: str) -> None:
    if len(given.get(name, "")) > MAX_TEXT:
        raise BadInput(f"{name} is longer than {MAX_TEXT:,} characters, the site's limit")


def _value(given: Parameters, name: str) -> Any:
    check_length(given, name)
    text = given[name].strip()
    match DECLARED[name].kind:
        case Kind.SWITCH:
            return text != "0"
        case Kind.WHOLE:
            return whole_number(given, name)
        case Kind.NUMBER:
            return _number(name, text)
        case Kind.SHARE:
            return share_in(name, text)
        case Kind.LINES:
            return [line for line in text.splitlines() if line.strip()]
        case Kind.NAMES:
            return names_in([text])
    return text


def _number(name: str, text: str) -> float:
    if not math.isfinite(value := number_in(name, text)):
        raise BadInput(f"{name.replace('_', ' ')} must be a number, not {text[:40]!r}")
    return value


def _command_with_fields(command: re.Match[str]) -> str:
    return f"`oacat {command[1]}` with {command[2].replace(' --', ' and --')}"


def without_flags(message: str) -> str:
    """A message of the command line, with the form's words in place of its flags.

    A command at its end stays as it is to be typed.
    """
    words, *command = message.partition(": oacat ")
    words = re.sub(r"`oacat (\w+)(?: FILE)? (--[^`]+)`", _command_with_fields, words)
    words = words.replace("`best`, in --factors", "the form on the first page")
    words = words.replace("`oacat augment`", "“Add runs”")
    for name, option in DECLARED.items():
        if option.form:
            label = option.form.label.partition(",")[0]
            words = words.replace(flags_of(name)[0], f"“{label}”")
    words = words.replace("--resolution", "resolution")
    return "".join([words.replace("--runs", "“Exact number of runs”"), *command])
