"""One factor in a table with captions: its levels, listed or worked out from a range."""

import re

from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.formats.account import Entry, Fate, quoted, some_of
from catalog.formats.factors.annotations import holds_remarks, is_sentence
from catalog.formats.factors.spacing import Span, shared_unit, stepped
from catalog.formats.factors.strips import Cell, Strip, entry, listed
from catalog.formats.tables.captions import VALUE_ROLES, Role
from catalog.formats.units import DASHES
from catalog.formats.values import MISSING_MARKS, is_number, number, whole_number
from catalog.formats.vocabulary import (
    EASY,
    HARD,
    NO,
    RESPONSE_WORDS,
    SUBPLOTS,
    WHOLE_PLOTS,
)
from catalog.runtime.errors import BadInput

_ENDS = (Role.LOW, Role.MIDDLE, Role.HIGH)
LISTS = (Role.LEVEL, Role.LEVELS, Role.VALUES)
_MEASURES = (Role.RANGE, Role.COUNT, Role.STEP, Role.TOLERANCE)
_SAYING_HOW = (*_ENDS, *_MEASURES, Role.TYPE, Role.INCLUDE, Role.CHANGES)
_WHOLE_TYPE = re.compile(
    r"\b(int\d*|int_uniform|integer|discrete|ordinal|categor\w*|nominal|ganzz\w*)\b", re.I
)
_LOG_TYPE = re.compile(r"\blog(\d+|arithmic|_?uniform\w*)?\b", re.I)
_RANGE = re.compile(r"[\[(]?(\S+?) ?(?:\.\.\.?|…|to|[-–—~:;]|, ) ?(\S+?)[\])]?")
_NOTHING = DASHES | MISSING_MARKS
_MAX_RANGE_LENGTH = 60


def _calls_hard(caption: str, text: str) -> bool | None:
    """Whether a cell under a caption about changes calls its factor hard; None if that is unclear."""
    if text in HARD or text in WHOLE_PLOTS or text.casefold() == "h":
        return True
    if text in EASY or text in SUBPLOTS or text.casefold() in _NOTHING | {"e"}:
        return False
    question = caption.removeprefix("is")
    if question in HARD:
        return text not in NO
    if question in EASY:
        return text in NO
    return None


def _ends_in(text: str) -> list[str]:
    """The two numbers of a range such as `150-180`; empty for other text."""
    found = _RANGE.fullmatch(text[:_MAX_RANGE_LENGTH].replace('"', ""))
    return list(found.groups()) if found and all(map(is_number, found.groups())) else []


class CaptionedFactor:
    """One strip, with its cells sorted by their captions."""

    def __init__(self, roles: list[Role], strip: Strip, is_only_row: bool) -> None:
        self._is_only_row = is_only_row  # or else the factor has a row for each level
        self.name = strip[roles.index(Role.NAME)]
        self.notes: list[str] = []
        self.has_range = Role.RANGE in roles or {Role.LOW, Role.HIGH} <= set(roles)
        self.cells = [(self._role(r, cell), cell) for r, cell in zip(roles, strip, strict=True)]

    def _role(self, role: Role, cell: Cell) -> Role:
        is_count = role == Role.LEVELS and self.has_range and whole_number(cell.text) is not None
        return Role.COUNT if is_count else role

    def _under(self, *roles: Role) -> Strip:
        return [cell for role, cell in self.cells if role in roles]

    def _given(self, role: Role) -> Cell | None:
        return next((c for c in self._under(role) if c.text.casefold() not in _NOTHING), None)

    def _fault(self, cell: Cell, problem: object) -> BadInput:
        return BadInput(cell.fault(f"for {self.name.text!r}, {problem}"))

    def entries(self, is_varied: bool) -> list[Entry]:
        """The account's entries for the cells that have a caption. Call this last, for the notes."""
        notes = [Entry(Fate.PASSED, [], note=note) for note in self.notes]
        if not is_varied:
            return [entry(Fate.PASSED, [cell for _, cell in self.cells]), *notes]
        return [
            entry(Fate.PASSED, self._under(Role.ASIDE)),
            entry(Fate.VALUE, self._under(*_SAYING_HOW)),
            *notes,
        ]

    def is_hard(self, captions: Strip) -> bool:
        """Whether the factor is called hard to change, in words or by a yes under that caption."""
        for (role, cell), caption in zip(self.cells, captions, strict=True):
            answer = role == Role.CHANGES and _calls_hard(caption.text, cell.text)
            if answer:
                return True
            if answer is None:
                self.notes.append(
                    f"{self.name.text!r} is taken as easy to change: under {caption.text!r}, "
                    f"{cell.text!r} is neither 'hard' nor 'easy'."
                )
        return False

    def values(self) -> Strip | None:
        """The factor's levels; None if the table says that it is not varied."""
        if holds_remarks([self.name, *self._under(*VALUE_ROLES)]):
            self.notes.append(f"{self.name.text!r} is passed over: it holds remarks.")
            return None
        if any(cell.text in RESPONSE_WORDS for cell in self._under(Role.TYPE)):
            self.notes.append(f"{self.name.text!r} is passed over: it is a response.")
            return None
        if tolerance := self._given(Role.TOLERANCE):
            return self._about_the_middle(tolerance)
        count = self._count()
        if count == 1 or any(cell.text in NO for cell in self._under(Role.INCLUDE)):
            why = "it has one level" if count == 1 else "it is not included"
            self.notes.append(f"{self.name.text!r} is passed over: {why}.")
            return None
        step = self._given(Role.STEP)
        step = None if step and number(step.text) == 0 else step
        values, ends = self._listed(), self._ends()
        filled = [cell for cell in values if cell.text not in DASHES]
        if count and step and len(ends) == 1 and not self._under(Role.HIGH):
            return self._stepped(ends[0], step, count)
        if count is None and not (step and self.has_range):
            if self.has_range and not filled and self._under(Role.COUNT, Role.LEVELS, Role.STEP):
                self.notes.append(
                    f"{self.name.text!r} has no count or step, so only its ends are used."
                )
            is_list = len(filled) > 1 and len(self._under(*LISTS)) == 1
            return values if is_list or not self.has_range else self._in_order()
        if len(filled) > 1 or not self.has_range:
            return self._counted(values if self.has_range else self._in_order(), count)
        if len(ends) == count and not step:
            return ends
        return self._spaced(ends, count, step) if ends else self._counted([], count)

    def _about_the_middle(self, tolerance: Cell) -> Strip:
        (middle,) = self._under(Role.MIDDLE)
        try:
            low, _, high = stepped(middle.text, tolerance.text.lstrip("±+/- "), 3, is_centre=True)
        except BadInput as error:
            raise self._fault(tolerance, error) from None
        self.notes.append(
            f"The levels of {self.name.text!r} are {low} and {high}, about {middle.text}."
        )
        return [middle._replace(text=low), middle._replace(text=high)]

    def _count(self) -> int | None:
        cell = self._given(Role.COUNT)
        if cell is None:
            return None
        count = whole_number(cell.text)
        if count is None or not 1 <= count <= MAX_LEVEL_COUNT:
            problem = f"the number of levels must be from 2 to {MAX_LEVEL_COUNT}, not {cell.text!r}"
            raise self._fault(cell, problem)
        return count

    def _listed(self) -> Strip:
        cells = self._under(*LISTS) if self.has_range else self._in_order()
        filled = [cell for cell in cells if cell.text]
        # Where a count says that there are several, 2,4 is a list and no decimal number.
        if len(filled) == 1 and self._count() == 2 and re.fullmatch(r"\d+,\d+", filled[0].text):
            return listed(filled[0]._replace(text=filled[0].text.replace(",", ";")))
        return self._in_one_cell(filled[0]) if len(filled) == 1 else cells

    def _in_one_cell(self, cell: Cell) -> Strip:
        """The levels in a cell that holds them all: a list, or else `150-180` or `olive/rape`."""
        values = listed(cell)
        if values[1:] or self.has_range or len(self._under(*LISTS)) > 1 or not self._is_only_row:
            return values
        parts = _ends_in(cell.text) or [part.strip() for part in cell.text.split("/")]
        # A slash also stands in 5 mg/L and in N/A.
        are_alike = len({part[:1].isdigit() for part in parts}) == 1
        if parts[1:] and all(parts) and are_alike and cell.text.casefold() not in _NOTHING:
            self.notes.append(
                f"In {self.name.text!r}, {quoted(cell.text)} is read as the levels {some_of(parts)}."
            )
            return [cell._replace(text=part) for part in parts]
        return values

    def _ends(self) -> Strip:
        span = self._given(Role.RANGE)
        if span and not self._given(Role.LOW):
            return [span._replace(text=end) for end in _ends_in(span.text)]
        return [cell for role in _ENDS for cell in self._under(role) if cell.text not in DASHES]

    def _in_order(self) -> Strip:
        """The factor's values in the table's order, without a remark in a last cell that has no
        caption.
        """
        span = self._given(Role.RANGE)
        if span and not any(cell.text for cell in self._under(*_ENDS, *LISTS)):
            return self._ends() or listed(span)
        values: Strip = []
        is_past_end = False
        for role, cell in self.cells:
            is_gap = cell.text in DASHES and role != Role.LOW and role != Role.HIGH
            if role in _ENDS or role in LISTS:
                values += [] if is_gap and self.has_range and cell.text != "-" else [cell]
            elif role == Role.BLANK and is_past_end and cell.text:
                values.append(cell)
            is_past_end = role == Role.HIGH or (is_past_end and role == Role.BLANK)
        if self.has_range and not any(cell.text == "+" for cell in values):
            values = [cell for cell in values if cell.text != "-"]
        filled = [cell for cell in values if cell.text]
        if len(filled) > 2 and self._is_remark(filled[-1], filled[:-1]):
            values = values[: values.index(filled[-1])]
        elif self.has_range and any((Role.BLANK, cell) in self.cells for cell in filled):
            self.notes.append(
                f"{self.name.text!r} has more values than there are captions, and each is taken as "
                "a level. A number with a decimal comma must be in quotes."
            )
        return values

    def _is_remark(self, cell: Cell, values: Strip) -> bool:
        is_loose = (Role.BLANK, cell) in self.cells
        after_numbers = all(is_number(value.text) for value in values) and not is_number(cell.text)
        return is_loose and (after_numbers or is_sentence(cell.text))

    def _counted(self, values: Strip, count: int | None) -> Strip:
        """The listed values, which must be as many as `count`. If none are listed, they are 1, 2, 3
        and so on.
        """
        values = self._listed() if sum(bool(cell.text) for cell in values) == 1 else values
        is_signed = any(cell.text == "+" for cell in values)
        found = sum(cell.text not in ({""} if is_signed else DASHES) for cell in values)
        if count and not found:
            self.notes.append(f"{self.name.text!r} has no values, so its levels are numbered.")
            return [self.name._replace(text=str(level + 1)) for level in range(count)]
        if count and found != count:
            problem = f"the number of levels is {count}, but {found} are listed"
            raise self._fault(self._under(Role.COUNT)[0], problem)
        return values

    def _stepped(self, anchor: Cell, step: Cell, count: int) -> Strip:
        is_centre = anchor in self._under(Role.MIDDLE)
        try:
            texts = stepped(anchor.text, step.text, count, is_centre)
        except BadInput as error:
            raise self._fault(anchor, error) from None
        self.notes.append(f"The {count} levels of {self.name.text!r} are {step.text} apart.")
        return [anchor._replace(text=text) for text in texts]

    def _spaced(self, ends: Strip, count: int | None, step: Cell | None) -> Strip:
        if len(ends) < 2 or any(c.text in DASHES for c in self._under(Role.LOW, Role.HIGH)):
            raise self._fault(ends[0], "both a minimum and a maximum are needed")
        kind = " ".join(cell.text for cell in self._under(Role.TYPE))
        is_whole, is_logarithmic = bool(_WHOLE_TYPE.search(kind)), bool(_LOG_TYPE.search(kind))
        unit = shared_unit(ends[0].text, ends[-1].text)
        low, high = (end.text.removesuffix(unit) for end in (ends[0], ends[-1]))
        span = Span(low, high, is_whole and not step, is_logarithmic and not step)
        try:
            size = span.count_for(step.text.removesuffix(unit)) if step else count or 2
            if count not in (None, size):
                raise BadInput(f"the number of levels is {count}, but the step gives {size}")
            texts, is_rounded = span.levels(size)
        except BadInput as error:
            raise self._fault(step or ends[0], error) from None
        if len(texts) > 2:
            scale = " on a logarithmic scale" if span.is_logarithmic else ""
            rounded = ", and rounded" if is_rounded else ""
            self.notes.append(
                f"The {len(texts)} levels of {self.name.text!r} are evenly spaced from "
                f"{low} to {high}{unit}{scale}{rounded}."
            )
        return [ends[0]._replace(text=text + unit) for text in texts]
