"""A table of factors with captions: what each caption stands for, and the factors below them."""

import re
from collections import Counter

from catalog.formats.account import Entry, Fate
from catalog.formats.factors.annotations import units_entry
from catalog.formats.factors.captioned_factor import LISTS, CaptionedFactor
from catalog.formats.factors.strips import Draft, Strip, entry
from catalog.formats.tables.captions import CORNER, VALUE_ROLES, Role
from catalog.formats.units import DASHES, is_unit
from catalog.formats.values import is_number, whole_number
from catalog.formats.vocabulary import (
    EASY,
    HARD,
    REMARKS,
    SUBPLOTS,
    TOTAL,
    UNITS,
    WHOLE_PLOTS,
)

_USUAL = re.compile("nominal|standard|base|normal|default|current|typical|target", re.I)
# Under the bare caption Levels, a lone number above this is more likely a value than a count.
_MAX_BARE_COUNT = 12


def captioned_strips(roles: list[Role], strips: list[Strip]) -> Draft:
    """Read a table whose first strip holds captions with these `roles`. The draft has a strip with
    the name and the values of each factor.
    """
    captions, *body = strips
    name = roles.index(Role.NAME)
    entries = [entry(Fate.NAME, captions)]
    if body and _continues_captions(body[0], name):
        more = body.pop(0)
        entries.append(entry(Fate.NAME, more))
        if units := [cell for cell in more if is_unit(cell.text) and cell.text != "(-)"]:
            entries.append(units_entry(units))
    if len(body) > 1 and body[-1][name].text in TOTAL:
        note = f"{body[-1][name].text!r} is passed over: it sums up the table."
        entries.append(entry(Fate.PASSED, body.pop(), note))
    roles = _settled(roles, captions, body)
    entries += _other_columns(roles, captions, body)
    factors, hard = [], []
    names = [strip[name].text for strip in body]
    has_one_row_each = all(names) and len(set(names)) == len(names)
    for strip in body:
        factor = CaptionedFactor(roles, strip, has_one_row_each)
        values = factor.values()
        if values is not None:
            factors.append([factor.name, *values])
            if factor.is_hard(captions):
                hard.append(factor.name.text)
        entries += factor.entries(is_varied=values is not None)
    return Draft(factors, entries, hard)


def _continues_captions(strip: Strip, name: int) -> bool:
    """Whether a strip is a second row of captions: units, or the codes of the levels."""
    texts = [cell.text for cell in strip if cell.text not in DASHES]
    codes = (re.fullmatch(r"\(?[-+−]?[0-9]?\)?", text) for text in texts)
    return strip[name].text in DASHES and (all(codes) or all(map(is_unit, texts)))


def _settled(roles: list[Role], captions: Strip, body: list[Strip]) -> list[Role]:
    """The captions' roles, corrected by what stands under them. "Levels", for one, may stand above
    the levels or above their number.
    """
    roles = list(roles)
    # Elsewhere than between the ends, such a value is no level but a remark.
    for at in range(1, len(roles) - 1):
        is_between = {roles[at - 1], roles[at + 1]} == {Role.LOW, Role.HIGH}
        if is_between and roles[at] == Role.UNKNOWN and _USUAL.match(captions[at].text):
            roles[at] = Role.MIDDLE
    for at, role in enumerate(roles):
        texts = {strip[at].text for strip in body} - DASHES
        if role in (Role.UNKNOWN, Role.TYPE, Role.ASIDE) and _tells_hard_from_easy(texts):
            roles[at] = Role.CHANGES
    given = [at for at, role in enumerate(roles) if role in VALUE_ROLES]
    has_range = Role.RANGE in roles or {Role.LOW, Role.HIGH} <= set(roles)
    for at in given:
        is_bare = roles[at] == Role.LEVELS or captions[at].text.casefold() == "level"
        if not is_bare or sum(c.text == captions[at].text for c in captions) > 1:
            continue
        if has_range:
            roles[at] = Role.LEVELS
        elif Role.COUNT not in roles and _are_counts(roles, body, at, len(given) > 1):
            roles[at] = Role.COUNT
    # Cells with no caption go on with the values before them.
    last = given[-1] if given else len(roles)
    for at in range(last + 1, len(roles)):
        if roles[at] != Role.BLANK:
            break
        roles[at] = Role.LEVEL if not has_range else Role.BLANK
    return roles


def _tells_hard_from_easy(texts: set[str]) -> bool:
    """Whether a column with no such caption tells hard factors from easy ones.

    A lone "hard" could describe anything, but not "hard to change".
    """
    hard = [text for text in texts if text in HARD or text in WHOLE_PLOTS]
    has_easy = any(text in EASY or text in SUBPLOTS for text in texts)
    return bool(hard) and (has_easy or any(" " in text and text in HARD for text in hard))


def _are_counts(roles: list[Role], body: list[Strip], at: int, has_values: bool) -> bool:
    counts = [whole_number(strip[at].text) for strip in body if strip[at].text or not has_values]
    if None in counts:
        return False
    if has_values:
        return True
    blanks = [place for place in range(at + 1, len(roles)) if roles[place] == Role.BLANK]
    following = [sum(strip[place].text not in DASHES for place in blanks) for strip in body]
    if any(following):
        return following == counts
    names = Counter(strip[roles.index(Role.NAME)].text for strip in body)
    is_once = "" not in names and len(names) == len(body)
    return is_once and all(2 <= (count or 0) <= _MAX_BARE_COUNT for count in counts)


def _other_columns(roles: list[Role], captions: Strip, body: list[Strip]) -> list[Entry]:
    """The account's entries for the columns under unknown captions, with advice on numbers."""
    has_only_ends = Role.LOW in roles and {Role.COUNT, Role.STEP, *LISTS}.isdisjoint(roles)
    entries = []
    for at, role in enumerate(roles):
        cells = [strip[at] for strip in body if strip[at].text not in DASHES]
        # Before the names stand the factors' numbers or letters.
        is_label = at < roles.index(Role.NAME) and VALUE_ROLES.isdisjoint(roles[:at])
        is_label = is_label and all(len(cell.text) <= 3 for cell in cells)
        if is_label and (role in (Role.UNKNOWN, Role.BLANK) or captions[at].text in CORNER):
            entries.append(entry(Fate.PASSED, cells))
        elif role == Role.ASIDE and captions[at].text in UNITS and cells:
            entries.append(units_entry(cells))
        elif role == Role.ASIDE and captions[at].text in REMARKS and cells:
            note = f"{captions[at].text!r} is passed over: it holds remarks."
            entries.append(entry(Fate.PASSED, cells, note))
        elif role == Role.UNKNOWN and cells:
            note = f"{captions[at].text!r} is passed over: its values are not taken as levels."
            if _USUAL.match(captions[at].text):
                note += (
                    " To run such a setting, list it among the levels, or give --centre-points for "
                    "the middle of every range."
                )
            elif has_only_ends and all(is_number(cell.text) for cell in cells):
                note = (
                    f"{captions[at].text!r} is passed over. Caption it 'Levels' if it is their "
                    "number, 'Step' if it is their distance, or 'Mid' if it is one of them."
                )
            entries.append(entry(Fate.PASSED, cells, note))
    return entries
