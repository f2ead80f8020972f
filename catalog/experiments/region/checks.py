"""Checking a request's rules on forbidden combinations.

Rules that allow no run at all, or no run with some level, are refused. Effects that the allowed
runs cannot estimate are taken out of the model.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from catalog.answers.demands import Demands
from catalog.answers.request import MAX_PARAMETERS, Request
from catalog.answers.sources.for_models.proofs import proof_at_every_size
from catalog.arrays.array import Array
from catalog.arrays.models import Combination, Model
from catalog.arrays.types import Ints, Levels
from catalog.bounds.avoidance import Completer, groups
from catalog.bounds.estimable import estimable_part
from catalog.experiments.options import Options
from catalog.experiments.region.read_rule import ReadRule
from catalog.experiments.region.rules import Rules
from catalog.reports.phrases import counted, listed, shortened
from catalog.reports.region import left_out_notes
from catalog.reports.slips import RunNames
from catalog.runtime.errors import BadInput

# The work of looking for a level that no run has, and of each test in finding the rules to blame.
_SEARCH_WORK, _BLAMING_WORK = 150_000, 10_000
_BLAMING_TESTS = 24
_RULES_SHOWN, _CELLS_SHOWN = 8, 6


def with_what_rules_leave(
    request: Request, rules: Rules, options: Options
) -> tuple[Request, list[str]]:
    """Reduce the request of `best` or `augment` to the part of its model that the allowed runs can
    estimate. Returns it with the notes on its rules.

    It is refused if the rules allow no run, or none with some level.
    """
    if request.forbidden:
        _check_levels(request, rules)
    request, notes = with_terms_left_out(request, rules)
    wants_strength = options.strength or options.resolution or options.blocks
    if request.left_out and not (request.nearly or wants_strength or _may_be_orthogonal(request)):
        notes.append("No array can then keep all terms orthogonal, so --nearly is taken as given.")
        request = replace(request, nearly=True)
    return request, notes


def with_terms_left_out(request: Request, rules: Rules) -> tuple[Request, list[str]]:
    """The request without the effects that no allowed runs can estimate, and the notes on its rules."""
    notes, model = list(readings(rules)), request.model
    if not request.forbidden or model.parameters > MAX_PARAMETERS:
        return request, notes
    part = estimable_part(model, request.done.array if request.done else None)
    notes += left_out_notes(model, part, rules.naming)
    return replace(request, left_out=part.left_out), notes


def _may_be_orthogonal(request: Request) -> bool:
    """Whether the user gave a size or a budget, and the rules do not exclude every orthogonal
    array.
    """
    plain = Demands(request.strength, forbidden=request.forbidden)
    return bool(request.runs or request.max_runs) and not proof_at_every_size(request.levels, plain)


def readings(rules: Rules) -> Iterator[str]:
    """Notes on what each rule forbids, so that one which was misread or miswritten is seen at once."""
    worked_out = [rule for rule in rules.read if not rule.is_spelt_out]
    in_force = [rule for rule in worked_out if rule.cells]
    for rule in in_force[:_RULES_SHOWN]:
        cells = list(map(rules.naming.cell, rule.cells[:_CELLS_SHOWN]))
        if more := len(rule.cells) - len(cells):
            cells.append(f"and {counted(more, 'more combination')}")
        yield f"The rule {rule} rules out {'; '.join(cells)}."
    if in_force[_RULES_SHOWN:]:
        yield f"The other rules are applied too: {len(in_force):,} in all."
    if idle := [str(rule) for rule in worked_out if not rule.cells]:
        yield f"No run could break {shortened(idle, _RULES_SHOWN)}: is that as you meant it?"


def broken_rules(rules: Rules, array: Array, names: RunNames) -> Iterator[str]:
    """Which runs break which rule, if there are several rules."""
    broken = 0
    for rule in rules.read if len(rules.read) > 1 else ():
        runs = np.flatnonzero(Model(array.levels, (), tuple(rule.cells)).breaches(array.rows))
        if len(runs):
            numbers = shortened(list(map(names.number, runs.tolist())), _RULES_SHOWN)
            yield f"The rule {rule} is broken in {'runs' if len(runs) > 1 else 'run'} {numbers}."
            broken += 1
        if broken == _RULES_SHOWN:
            return


def first_breach(rules: Rules, rows: Ints) -> str | None:
    """In words, the first rule that one of these runs breaks, and that run."""
    levels = tuple(map(len, rules.naming.values))
    for rule in rules.read:
        for run in rows[Model(levels, (), tuple(rule.cells)).breaches(rows) > 0].tolist():
            return f"the run {rules.naming.cell(tuple(enumerate(run)))} breaks the rule {rule}"
    return None


def _check_levels(request: Request, rules: Rules) -> None:
    model, naming = request.model, rules.naming
    completer = Completer(model, _SEARCH_WORK)
    if completer.complete(()) is None:
        names, blamed = _blamed(rules, model.levels, ())
        fault = "contradict each other" if blamed[1:] else "contradicts itself"
        raise BadInput(f"{names} {fault}, so no run at all is left")
    # Finished runs hold every level, though it may have been found to be bad since.
    tied = [] if request.done else [(f,) for group in groups(model) for f in group]
    if not (cell := completer.lost_cell(tied)):
        return
    names, blamed = _blamed(rules, model.levels, cell)
    if blamed[0].is_spelt_out and blamed[0].cells == [cell] and len(blamed) == 1:
        raise BadInput(
            "a forbidden combination needs two or more factors; to do without one level, "
            "leave it out of its factor"
        )
    lost, others = naming.cell(cell), _other_lost_levels(completer, model, cell)
    if others:
        lost = listed([lost, *map(naming.cell, others)], "or")
    raise BadInput(
        f"{names} {'leave' if blamed[1:] else 'leaves'} no run with {lost}, so that cannot be "
        f"tested: change {'a' if blamed[1:] else 'the'} rule, or take such a level out of its factor"
    )


def _other_lost_levels(completer: Completer, model: Model, cell: Combination) -> list[Combination]:
    """A few more levels that no run has, of the factors that are tied to this cell's."""
    (group,) = (own for own in groups(model) if cell[0][0] in own)
    settings: list[Combination] = [((f, level),) for f in group for level in range(model.levels[f])]
    tried = [own for own in settings[:_BLAMING_TESTS] if own != cell]
    return [own for own in tried if completer.complete(own) is None][:_CELLS_SHOWN]


def rules_against(rules: Rules, levels: Levels, cell: Combination) -> str:
    """In words, the rules that together leave no run with this cell."""
    return _blamed(rules, levels, cell)[0]


def _blamed(rules: Rules, levels: Levels, cell: Combination) -> tuple[str, list[ReadRule]]:
    """A small set of rules that together leave no run with this cell, in words and as a list.

    Ever smaller stretches of the list are dropped, as long as the others still leave no run.
    """
    blamed = [rule for rule in rules.read if rule.cells]
    stretch, tests = len(blamed), 0
    while stretch > 1 and tests < _BLAMING_TESTS:
        stretch, at = ceil(stretch / 2), 0
        while at < len(blamed) and tests < _BLAMING_TESTS:
            others, tests = blamed[:at] + blamed[at + stretch :], tests + 1
            model = Model(levels, (), tuple(own for rule in others for own in rule.cells))
            if Completer(model, _BLAMING_WORK).complete(cell) is None:
                blamed = others
            else:
                at += stretch
    names = shortened(list(map(str, blamed)), _RULES_SHOWN)
    return f"the {'rules' if blamed[1:] else 'rule'} {names}", blamed
