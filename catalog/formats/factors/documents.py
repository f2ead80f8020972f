"""The factors in a nested document, such as a JSON or YAML file or a sweep's configuration.

A factor is a name with a list, or with fields that a table's captions could name: `values`, `low`
and `high`, `min`, `max` and `step`. Such fields are read as a captioned table of one row. Every
other key gets a note.
"""

import json
import re
from collections import Counter
from dataclasses import dataclass, field

from catalog.formats.account import quoted, some_of
from catalog.formats.factors.captioned import captioned_strips
from catalog.formats.factors.checks import check_factors
from catalog.formats.factors.factor_file import FactorFile, Rule
from catalog.formats.factors.parsers import Tree
from catalog.formats.factors.phrases import is_span
from catalog.formats.factors.rules import labelled
from catalog.formats.factors.strips import Cell
from catalog.formats.factors.typed import typed_values
from catalog.formats.tables.captions import Role, role_of
from catalog.formats.vocabulary import HARD, RULES, Words, any_of
from catalog.runtime.errors import BadInput

# Keys under which the factors stand, beside a program's other settings.
_CONTAINER = Words(
    f"{any_of('factor')}|params|(param(eter)?|search)?(grid|space)|matrix|jobs|factornames"
)
_LISTS = (Role.LEVELS, Role.VALUES, Role.LEVEL)
_COMPARES = re.compile(r"[\w\])]\s*([<>=]|!=)")
_INLINE_LIST = re.compile(r"\S[,;] ?\S|^[0-9]+ levels$|^[-+0-9.]+( +(/ )?[-+0-9.]+)+$")
_SWITCHES = ("stringsAsFactors", "KEEP.OUT.ATTRS")


def document_factors(tree: Tree, text: str = "") -> FactorFile | None:
    """The factors in a parsed document, or None. Its `text` gives rules their line numbers."""
    walk = _Walk(text)
    walk.group(tree, ())
    if not walk.found:
        return None
    # A name needs those of its groups only where it comes twice.
    times = Counter(path[-1] for path, _ in walk.found)
    names = {path: path[-1] if times[path[-1]] == 1 else ".".join(path) for path, _ in walk.found}
    factors = check_factors((names[path], values) for path, values in walk.found)
    if walk.passed:
        keys = some_of(list(map(quoted, dict.fromkeys(walk.passed))))
        walk.notes.append(f"Passed over, as no levels are listed there: {keys}.")
    if unknown := [name for name in walk.called_hard if name not in factors]:
        raise BadInput(f"{unknown[0]!r} is called hard to change, and is no factor")
    hard = [names[path] for path in walk.hard] + walk.called_hard
    return FactorFile(factors, walk.notes, None, walk.rules, hard)


@dataclass
class _Walk:
    """What has been found in a document so far. A path is the keys that lead to a value."""

    text: str
    found: list[tuple[tuple[str, ...], list[str]]] = field(default_factory=list)
    hard: list[tuple[str, ...]] = field(default_factory=list)
    called_hard: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def group(self, tree: Tree, path: tuple[str, ...]) -> None:
        """Read a mapping or a list, each of whose members may be a factor."""
        if isinstance(tree, str):
            self.passed.append(tree)
        elif isinstance(tree, list):
            for item in tree:
                self._item(item, path)
        else:
            inner = [key for key, own in tree.items() if key in _CONTAINER and _is_group(own)]
            for key, own in tree.items():
                if (key in RULES or key == "include") and _are_rules(own):
                    self._add_rules(key, own)
                elif key in HARD and isinstance(own, list) and self._names_factors(own):
                    self.called_hard += map(_level, own)
                elif key in inner:
                    self.group(own, path)
                elif inner or key in _SWITCHES:
                    self.passed.append(key)
                else:
                    self._member(own, (*path, key))

    def _names_factors(self, items: list[Tree]) -> bool:
        """Whether each item is a name that the document also has elsewhere."""
        return all(isinstance(item, str) and self.text.count(item) > 1 for item in items)

    def _item(self, item: Tree, path: tuple[str, ...]) -> None:
        """Read one of a list of factors: fields with a name among them, or a name and values."""
        match item:
            case dict() if named := [key for key in item if _is_name(key, item[key])]:
                fields = {key: own for key, own in item.items() if key != named[-1]}
                self._member(fields, (*path, str(item[named[-1]])))
            case [str(name), list(values)] | [str(name), *values] if values:
                self._member(values, (*path, name))
            case _:
                self.group(item, path)

    def _member(self, tree: Tree, path: tuple[str, ...]) -> None:
        if isinstance(tree, dict) and _gives_levels(tree):
            self._fields(tree, path)
        elif isinstance(tree, dict) and "value" in tree:
            self.passed.append(path[-1])  # how a sweep fixes a parameter
        elif _is_group(tree):
            self.group(tree, path)
        elif isinstance(tree, list) and len(tree) != 1:
            self.found.append((path, list(map(_level, tree))))
        elif isinstance(tree, str) and (_INLINE_LIST.search(tree) or is_span(tree)):
            self._inline(tree, path)
        else:
            self.passed.append(path[-1])

    def _inline(self, text: str, path: tuple[str, ...]) -> None:
        """Read a list that YAML took for one text, as in `Temp: 150, 180`; but no description."""
        if role_of(path[-1]) == Role.ASIDE or path[-1].casefold() in ("title", "name", "command"):
            self.passed.append(path[-1])
        else:
            self.found.append((path, typed_values(path[-1], text, self.notes)))

    def _fields(self, fields: dict[str, Tree], path: tuple[str, ...]) -> None:
        cells = [(Role.NAME, "", path[-1])]
        for key, own in fields.items():
            role = role_of(key)
            if isinstance(own, list) and role in _LISTS and len(own) == 1:
                self.passed.append(path[-1])
                return
            if isinstance(own, list) and role in _LISTS:
                cells += [(Role.LEVEL, "", _level(value)) for value in own or [""]]
            elif isinstance(own, list) and role == Role.RANGE and len(own) == 2:
                cells += [(Role.LOW, key, _level(own[0])), (Role.HIGH, key, _level(own[1]))]
            elif isinstance(own, str) and role not in (Role.NAME, Role.UNKNOWN):
                cells.append((role, key, own))
            else:
                self.passed.append(f"{path[-1]}.{key}")
        roles, captions, texts = zip(*cells, strict=True)
        strips = [[Cell(0, 0, text) for text in strip] for strip in (captions, texts)]
        draft = captioned_strips(list(roles), strips)
        notes = (entry.note for entry in draft.entries)
        self.notes += [note for note in notes if note and note not in self.notes]
        self.found += [(path, [cell.text for cell in strip[1:]]) for strip in draft.strips]
        if Role.LOW in roles and {Role.COUNT, Role.STEP, Role.MIDDLE, *_LISTS}.isdisjoint(roles):
            self.notes.append(f"{path[-1]!r} has no count or step, so only its ends are used.")
        if draft.hard_to_change:
            self.hard.append(path)

    def _add_rules(self, key: str, rules: Tree) -> None:
        line = self.text.count("\n", 0, max(self.text.find(key), 0)) + 1
        for rule in rules if isinstance(rules, list) else [rules]:
            text = _rule_text(rule)
            at = self.text.find(text)
            text = f"{key}: {text}" if key == "include" else labelled(key, text)
            self.rules.append(Rule(text, line if at < 0 else self.text.count("\n", 0, at) + 1))


def _rule_text(rule: Tree) -> str:
    """A rule may be a mapping: of names to values, or of `if`, `then` and `else` to conditions."""
    if not isinstance(rule, dict):
        return _shown(rule)
    if {"if", "then"} <= set(map(str.lower, rule)) <= {"if", "then", "else"}:
        parts = {key.upper(): _rule_text(own) for key, own in rule.items()}
        return " ".join(f"{key} {parts[key]}" for key in ("IF", "THEN", "ELSE") if key in parts)
    return " & ".join(
        f"{name} IN {_shown(own)}" if isinstance(own, list) else f"{name}={_shown(own)}"
        for name, own in rule.items()
    )


def _is_name(key: str, value: Tree) -> bool:
    return isinstance(value, str) and (role_of(key) == Role.NAME or key in ("id", "label", "key"))


def _is_group(tree: Tree) -> bool:
    """Whether a value holds factors. A list of lists of numbers holds levels instead."""
    if not isinstance(tree, list):
        return isinstance(tree, dict)
    is_rows = all(isinstance(own, list) and own[1:] and _is_word(own[0]) for own in tree)
    return bool(tree) and (is_rows or all(isinstance(own, dict) for own in tree))


def _is_word(tree: Tree) -> bool:
    return isinstance(tree, str) and tree[:1].isalpha()


def _gives_levels(fields: dict[str, Tree]) -> bool:
    """Whether a mapping describes one factor, and is no group of factors."""
    lists = [key for key, own in fields.items() if not isinstance(own, str)]
    if any(role_of(key) == Role.UNKNOWN and key not in HARD for key in lists) and lists[1:]:
        return False
    roles = {role_of(key) for key in fields if key != "value" or key in lists}
    has_ends = {Role.LOW, Role.HIGH} <= roles and not lists
    return has_ends or not roles.isdisjoint((*_LISTS, Role.RANGE))


def _are_rules(tree: Tree) -> bool:
    """Whether a value holds rules. The levels of a factor named Condition compare nothing."""
    if isinstance(tree, dict):
        return bool(tree) and not _gives_levels(tree) and "value" not in tree
    rules = tree if isinstance(tree, list) else [tree]
    return bool(rules) and all(not isinstance(own, str) or _COMPARES.search(own) for own in rules)


def _shown(tree: Tree) -> str:
    return tree if isinstance(tree, str) else json.dumps(tree, ensure_ascii=False)


def _level(tree: Tree) -> str:
    if isinstance(tree, dict):
        raise BadInput(f"a level must be a number or a text, and one has the keys {list(tree)[:5]}")
    return tree if isinstance(tree, str) else f"[{', '.join(map(_level, tree))}]"
