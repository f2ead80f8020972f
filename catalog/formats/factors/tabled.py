"""The factors in one table: whether they stand in its columns or its rows, and their levels."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise, takewhile
from typing import Literal

from catalog.arrays.levels import MAX_FACTORS
from catalog.formats.account import Account, Entry, Fate, quoted, some_of
from catalog.formats.factors.annotations import is_sentence, without_annotations
from catalog.formats.factors.captioned import captioned_strips
from catalog.formats.factors.checks import (
    LAYOUT_HINT,
    MAX_FACTOR_ROWS,
    name_problem,
    notes_on_title,
    too_many_rows,
    values_problem,
)
from catalog.formats.factors.factor_file import FactorFile, Factors
from catalog.formats.factors.strips import Cell, Draft, Strip, entry, listed
from catalog.formats.grids.grid import Grid, Line, tidy
from catalog.formats.tables.captions import CORNER, Role, caption_roles, known_share, role_of
from catalog.formats.tables.contents import Content, is_captions
from catalog.formats.tables.regions import Region, choose_table
from catalog.formats.units import DASHES, is_unit
from catalog.formats.values import is_error, is_number
from catalog.formats.vocabulary import Words, any_of
from catalog.runtime.errors import BadInput

Layout = Literal["columns", "rows"]

_NO_LEVELS = f"no levels were given{LAYOUT_HINT}"
_LEVEL_WORDS = frozenset({"Low", "Medium", "High", "Yes", "No", "On", "Off", "Old", "New"})
_NAME_CAPTION = Words(f"{any_of('factor')}{any_of('name')}?|names?")
_HEADING_ROWS = 3
# A number, a colour, or a name such as "# of passes".
_HASHED_LABEL = re.compile(r"#([0-9]*|[0-9a-fA-F]{3,8}| ?of\b.*)")
_NOT_APPLICABLE = ("n/a", "N/A", "NA", "#N/A")


class _Misfit(BadInput):
    """Why a reading of the grid fails, and how many of its cells are out of place."""

    def __init__(self, problems: list[str]) -> None:
        super().__init__(problems[0])
        self.count = len(problems)


def grid_factors(grid: Grid, layout: Layout | None, table: int | None) -> FactorFile:
    """The factors among a grid's cells, with the notes of its account."""
    chosen = choose_table(grid, table, [_has_captions, partial(_reads_as_factors, layout)])
    with chosen.naming():
        draft = _table_draft(chosen.lines, layout)
    factors = _factors(draft.strips)
    _settle(chosen.account, draft)
    for line in _titles(grid, chosen.lines):
        chosen.account.remark(*notes_on_title(line.first))
    errors = [f"{c} in row {r.number}" for r in chosen.lines for c in r.cells if is_error(c)]
    if errors:
        chosen.account.remark(f"Passed over, as spreadsheet errors: {some_of(errors)}.")
    return FactorFile(factors, chosen.account.notes(), grid.separator, (), draft.hard_to_change)


def _titles(grid: Grid, table: list[Line]) -> list[Line]:
    """The lines of one cell above a text file's table."""
    if grid.separator is None or not any(line.is_wide for line in table):
        return []
    above = takewhile(lambda line: not line.is_wide, grid.sheets[0].lines)
    return [line for line in above if not line.first.startswith("#") and "," not in line.first]


def _settle(account: Account, draft: Draft) -> None:
    names = [entry(Fate.NAME, strip[:1]) for strip in draft.strips]
    values = [entry(Fate.VALUE, [cell]) for strip in draft.strips for cell in strip[1:]]
    account.enter(*names, *values, *draft.entries)


def _has_captions(region: Region) -> bool:
    return region.content == Content.FACTORS


def _reads_as_factors(layout: Layout | None, region: Region) -> bool:
    if region.content == Content.RUNS or not any(line.is_wide for line in region.lines):
        return False
    try:
        _table_draft(tidy(region.lines), layout)
    except BadInput:
        return False
    return True


def _table_draft(lines: list[Line], layout: Layout | None) -> Draft:
    """Read one table as factors, by its captions or else in the likelier layout. Raises BadInput if
    the result is no valid list of factors.
    """
    if len(lines) > MAX_FACTOR_ROWS:
        raise BadInput(too_many_rows())
    if stacked := _stacked_lists(lines):
        return _sound(Draft(stacked, []))
    comments = _comments(lines)
    kept = _without_titles(_without_margins([line for line in lines if line not in comments]))
    margins = {line.number for line in lines} - {line.number for line in kept}
    grid = _cells(kept)
    strips: dict[Layout, list[Strip]] = {
        "columns": list(map(list, zip(*grid, strict=True))),
        "rows": grid,
    }
    fitting = [strips[layout]] if layout else [strips["rows"], strips["columns"]]
    if captioned := [(roles, each) for each in fitting if (roles := _roles(each))]:
        draft = captioned_strips(*max(captioned, key=lambda pair: _sureness(*pair)))
        if not any(cell.text for strip in draft.strips for cell in strip[1:]):
            raise BadInput(_NO_LEVELS)
        draft = _sound(draft)
    elif layout is not None:
        draft = _without_captions(_sound(without_annotations(strips[layout])))
    else:
        if not any(": " in line.first for line in lines):
            _refuse_bare_names(strips)
        draft = _without_captions(_choose_reading(strips))
    entries = [*draft.entries, Entry(Fate.PASSED, sorted(margins))]
    for line in comments:
        if any(map(is_number, line.cells)):
            note = f"Row {line.number} ({quoted(line.first)}) is passed over: it is commented out."
            entries.append(Entry(Fate.PASSED, [line.number], note=note))
    return draft._replace(entries=entries)


def _stacked_lists(lines: list[Line]) -> list[Strip]:
    """The lists of a table of one column, if empty rows part it into names with their levels."""
    if any(line.is_wide or line.first.startswith("#") for line in lines):
        return []
    strips: list[Strip] = []
    for line in lines:
        if not strips or line.number > strips[-1][-1].row + 1:
            strips.append([])
        strips[-1].append(Cell(line.number, line.cells.index(line.first) + 1, line.first))
    are_factors = all(len(strip) > 2 and not is_number(strip[0].text) for strip in strips)
    return strips if are_factors and len(strips) > 1 else []


def _comments(lines: list[Line]) -> list[Line]:
    """The rows that begin with a # which is no part of a name or a level."""
    marked = [line for line in lines if line.cells[0].startswith("#")]
    if len(marked) == len(lines):
        return []
    comments = []
    for line in marked:
        is_header = line is lines[0] and (is_number(lines[1].first) or is_captions(line.cells))
        is_label = _HASHED_LABEL.fullmatch(line.first) or is_error(line.first)
        is_usual = 2 * len(marked) >= len(lines) and not line.first.startswith("# ")
        if not (line.is_wide and (is_header or is_label or is_usual)) and not is_error(line.first):
            comments.append(line)
    return comments


def _sound(draft: Draft) -> Draft:
    """The draft with one strip for each factor, and without the dashes that pad short strips.
    Raises `_Misfit` if those are no valid factors.
    """
    strips = list(map(_without_filling, _gathered(draft.strips)))
    _factors(strips)
    # What is left of the draft's cells is filling, or a name that comes again.
    rest = [entry(Fate.PASSED, strip) for strip in draft.strips]
    return draft._replace(strips=strips, entries=[*draft.entries, *rest])


def _without_captions(draft: Draft) -> Draft:
    """The draft without a first strip such as Factor,Old,New, which holds unknown captions."""
    first, *rest = draft.strips
    is_above_all = bool(rest) and all(len(strip) <= len(first) for strip in rest)
    is_wordy = not any(is_number(cell.text) for cell in first)
    if not (is_above_all and is_wordy and first[0].text in _NAME_CAPTION):
        return draft
    note = f"{first[0].text!r} is passed over: it holds the captions."
    return draft._replace(strips=rest, entries=[entry(Fate.NAME, first, note), *draft.entries])


def _without_margins(lines: list[Line]) -> list[Line]:
    """The rows without headings above the captions, and without footnotes below a gap."""
    for at, line in enumerate(lines[:_HEADING_ROWS]):
        if is_captions(line.cells) and line.first.casefold() != "name":
            lines = lines[at:]
            break
        if any(map(is_number, line.cells)):
            break
    end = len(lines)
    while end > 1 and not lines[end - 1].is_wide and is_sentence(lines[end - 1].first):
        end -= 1
    is_parted = 1 < end < len(lines) and lines[end].number > lines[end - 1].number + 1
    is_spaced_out = all(below.number > above.number + 1 for above, below in pairwise(lines))
    return lines[:end] if is_parted and not is_spaced_out and lines[1].is_wide else lines


def _sureness(roles: list[Role], strips: list[Strip]) -> tuple[bool, float]:
    """A score that chooses between rows and columns where both seem to have captions. A caption
    such as Factor counts most, and then the share of known captions.
    """
    return role_of(strips[0][roles.index(Role.NAME)].text) == Role.NAME, known_share(roles)


def _roles(strips: list[Strip]) -> list[Role] | None:
    """The roles of the captions in the first strip; None if it holds no captions."""
    captions = [cell.text for cell in strips[0]]
    # Fan,min,max could be a factor, but hardly the only one in words above many in numbers.
    ends = [text.casefold()[:3] for text in captions[1:]] == ["min", "max"]
    numbers = [is_number(cell.text) for strip in strips[1:] for cell in strip[1:]] if ends else []
    return caption_roles(["Factor", *captions[1:]] if numbers and all(numbers) else captions)


def _refuse_bare_names(strips: dict[Layout, list[Strip]]) -> None:
    """Refuse a mere list of names, which could pass for one factor and its levels."""
    for layout, each in strips.items():
        first, *rest = texts = [cell.text for cell in each[0]]
        roles = {role_of(text) for text in rest}
        is_list = role_of(first) == Role.NAME and roles <= {Role.ASIDE, Role.TYPE} and len(each) > 2
        if is_list and not any(is_number(cell.text) for strip in each for cell in strip):
            raise BadInput(_NO_LEVELS)
        units = [cell.text for strip in each[1:] for cell in strip if cell.text not in DASHES]
        if len(each) > 2 or not rest or any(map(is_number, rest)) or not all(map(is_unit, units)):
            continue
        if units:
            raise BadInput(_NO_LEVELS)
        kinds = {_kind(text) for text in rest if text}
        is_short = len(first) > 2 and all(len(text) == 1 or text in _LEVEL_WORDS for text in rest)
        is_factor = "number" in kinds or _kind(first) not in kinds or is_short
        if not (is_factor or any(len(listed(cell)) > 1 for cell in each[0])):
            hint = f"if {first!r} is the only factor, say --factors-in {layout}"
            raise BadInput(f"no levels were given, only {len(texts)} names; {hint}")


def _without_titles(lines: list[Line]) -> list[Line]:
    """The rows without the titles above them, and without a merged "Factors" over the names."""
    is_wide = any(line.is_wide for line in lines)
    while is_wide and len(lines) > 1 and not lines[0].is_wide:
        lines = lines[1:]
    if len(lines) > 2 and not lines[1].cells[0] and lines[0].filled == 2 <= lines[1].filled:
        corner, above = filter(None, lines[0].cells)
        if corner in CORNER and above in _NAME_CAPTION:
            return lines[1:]
    return lines


def _cells(lines: list[Line]) -> list[Strip]:
    """The cells of the columns that are not empty. `Temp: 150` in a first cell makes two."""
    used = sorted({column for line in lines for column, cell in enumerate(line.cells) if cell})
    rows = [
        [Cell(line.number, c + 1, line.cells[c] if c < len(line.cells) else "") for c in used]
        for line in lines
    ]
    if not all(": " in row[0].text for row in rows):
        return rows
    return [
        [*(first._replace(text=part.strip()) for part in first.text.split(": ", 1)), *rest]
        for first, *rest in rows
    ]


def _choose_reading(strips: dict[Layout, list[Strip]]) -> Draft:
    """The reading in which names look like names, and each factor's values look alike."""
    readings, misfits = [], []
    for each in strips.values():
        draft = without_annotations(each)
        try:
            readings.append((_oddness(draft.strips), _sound(draft)))
        except _Misfit as error:
            misfits.append((_oddness(draft.strips), error.count, error))
    readings.sort(key=lambda reading: reading[0])
    odd, _, misfit = min(misfits, key=lambda m: m[:2], default=(1 << 30, 0, None))
    if misfit and (not readings or odd + 1 < readings[0][0]):
        raise BadInput(str(misfit))
    if len(readings) == 2 and readings[0][0] == readings[1][0]:
        first, second = strips["rows"][0][:2]
        raise BadInput(
            f"{second}: it is ambiguous whether {second.text!r} is a factor or a level of "
            f"{first.text!r}; say --factors-in columns or --factors-in rows"
        )
    return readings[0][1]


def _gathered(strips: list[Strip]) -> list[Strip]:
    """One strip for each factor, from strips of a name and a list, or a name and one level."""
    if any(cell.text for strip in strips for cell in strip[2:]) or min(map(len, strips)) < 2:
        return strips
    gathered: dict[str, Strip] = {}
    # A name that stands for several rows may be written only once.
    names = [strips[0][0].text]
    for strip in strips[1:]:
        names.append(strip[0].text or names[-1])
    times = Counter(names)
    for text, (name, values, *_) in zip(names, strips, strict=True):
        own = listed(values) if times[text] == 1 else [values]
        gathered.setdefault(text, [name._replace(text=text)]).extend(own)
    return list(gathered.values())


def _without_filling(strip: Strip) -> Strip:
    """A strip without the dashes that stand for levels it lacks. Beside a +, a dash is a level."""
    name, *cells = strip
    blank = {""} if any(cell.text == "+" for cell in cells) else DASHES
    if all(is_number(cell.text) for cell in cells[:2]):
        blank = {*blank, *_NOT_APPLICABLE}
    while cells and cells[-1].text in (blank if len(cells) > 2 else {""}):
        cells.pop()
    return [name, *cells]


def _factors(strips: list[Strip]) -> Factors:
    if len(strips) > MAX_FACTORS:
        raise _Misfit([f"it has {len(strips):,} factors; the limit is {MAX_FACTORS}"])
    factors: Factors = {}
    problems = []
    for name, *cells in strips:
        values = [cell.text for cell in cells]
        at, problem = values_problem(name.text, values)
        if naming_problem := name_problem(name.text, factors):
            problems.append(f"{name}: {naming_problem}")
        elif problem:
            problems.append(f"{cells[at] if at >= 0 else name}: {problem}")
        factors[name.text] = values
    if all(is_number(name) for name in factors):
        problems.insert(0, f"{strips[0][0]}: the factors have no names")
    if problems:
        raise _Misfit(problems)
    return factors


def _oddness(strips: list[Strip]) -> int:
    """A penalty for an unlikely reading of a table: for numbers as names, and for names or values
    of mixed kinds.
    """
    names = [_kind(strip[0].text) for strip in strips if strip[0].text]
    kinds = [{_kind(cell.text) for cell in strip[1:] if cell.text} for strip in strips]
    return 3 * names.count("number") + len(set(names)) + sum(len(own) > 1 for own in kinds)


def _kind(text: str) -> str:
    if re.match(r"[$€£¥₹₩]? ?[-+−.,]?[0-9]|[-+]$", text) or is_error(text):
        return "number"
    return "capital" if text[0].isupper() else "other"
