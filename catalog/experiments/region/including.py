"""The runs that `--include` asks for."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from catalog.answers.request import Request
from catalog.arrays.models import Combination, Model
from catalog.bounds.avoidance import Completer
from catalog.experiments.options import Options
from catalog.experiments.region.checks import rules_against
from catalog.experiments.region.rules import Rules
from catalog.experiments.region.words import Words, items_of
from catalog.formats.factors.factor_file import Rule
from catalog.runtime.errors import BadInput

MAX_INCLUDED = 100
_LABEL = "include:"
_SEARCH_WORK = 100_000
_FOR_OTHER_VALUES = (
    ". --include takes only levels. To run another value, such as today's setting, make it one "
    "more level of the factor, or give --centre-points for runs at the middle of every range, or "
    "carry it out as a control run beside the sheet"
)


def rules_and_runs(in_file: Iterable[Rule]) -> tuple[list[Rule], list[str]]:
    """Separate a file's entries into its rules and the runs that it lists under `include`."""
    runs = [rule.text.removeprefix(_LABEL) for rule in in_file if rule.text.startswith(_LABEL)]
    return [rule for rule in in_file if not rule.text.startswith(_LABEL)], runs


def with_those_in_file(options: Options, in_file: Iterable[Rule]) -> Options:
    """The options with a file's rules and runs before their own."""
    rules, runs = rules_and_runs(in_file)
    forbid: list[Any] = [*rules, *items_of(options.forbid, "forbid")]
    include: list[Any] = [*runs, *items_of(options.include, "include")]
    return replace(options, forbid=forbid, include=include)


def with_included(request: Request, rules: Rules, include: object) -> tuple[Request, list[str]]:
    """The request with the runs that must be in its answer, and the notes on them."""
    included, notes = included_runs(request.model, rules, include)
    request = replace(request, included=included) if included else request
    size = request.runs or request.max_runs
    if included and size and size < request.least_runs:
        raise BadInput(
            f"{size} runs cannot hold the runs to include and estimate the model too: the least "
            f"size that could work is {request.least_runs}, with --nearly"
        )
    return request, notes


def included_runs(
    model: Model, rules: Rules, include: object
) -> tuple[tuple[Combination, ...], list[str]]:
    """The runs that `include` names, and the notes on them. One that breaks a rule is refused."""
    items = items_of(include, "include")
    if not items:
        return (), []
    if len(items) > MAX_INCLUDED:
        raise BadInput(f"too many runs to include: the limit is {MAX_INCLUDED}")
    words = Words(rules.naming, _FOR_OTHER_VALUES)
    cells = list(dict.fromkeys(_cell(words, item) for item in items))
    # A run that leaves factors open needs no place of its own if another has all its settings.
    kept = tuple(cell for cell in cells if not any(set(cell) < set(other) for other in cells))
    completer = Completer(model, _SEARCH_WORK)
    for cell in kept:
        if completer.complete(cell) is None:
            raise BadInput(
                f"--include asks for {rules.naming.cell(cell)}, which is ruled out by "
                f"{rules_against(rules, model.levels, cell)}"
            )
    if len(kept) < len(items):
        return kept, ["A run that --include names twice is in once; --replicates repeats runs."]
    return kept, []


def _cell(words: Words, item: object) -> Combination:
    if isinstance(item, Mapping):
        settings = [words.known_setting(*own) for own in item.items()]
    elif isinstance(item, str):
        settings = words.settings(item) or [_setting(words, own) for own in re.split("&&?", item)]
    else:
        raise BadInput("a run to include must be text, or map names to level values")
    cell = tuple(sorted(set(settings)))
    if not cell:
        raise BadInput("a run to include needs the level of at least one factor")
    if len(dict(cell)) < len(cell):
        raise BadInput(
            f"no run can have {words.naming.cell(cell)}: give each run as an --include of its own"
        )
    return cell


def _setting(words: Words, text: str) -> tuple[int, int]:
    """Read one `name=value` of a run to include. This is for a run that could not be read as a
    whole, so that the message can name the piece at fault.
    """
    name, sign, value = text.partition("=")
    if not sign or name.rstrip().endswith(("<", ">", "!")):
        example = words.naming.cell(tuple((f, 0) for f in range(min(3, len(words.names)))))
        raise BadInput(f"cannot read {text.strip()[:60]!r}: write a run to include like {example}")
    return words.known_setting(name, value)
