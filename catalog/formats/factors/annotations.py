"""Finding units and remarks in a table of factors that has no captions to identify them."""

from catalog.formats.account import Entry, Fate, some_of
from catalog.formats.factors.strips import Cell, Draft, Strip, entry
from catalog.formats.units import DASHES, is_unit
from catalog.formats.values import is_number
from catalog.formats.vocabulary import EASY, HARD, REMARKS, plain

_SENTENCE_WORDS = 3


def without_annotations(strips: list[Strip]) -> Draft:
    """The draft that keeps only each factor's name and values. Units and remarks are passed over,
    and marks such as "hard" are noted.
    """
    remarks = [strip for strip in strips[1:] if holds_remarks(strip)]
    # The first strip, if it is full, may be the names of the other layout.
    if strips[1:] and holds_remarks(strips[0]) and not all(cell.text for cell in strips[0]):
        remarks.append(strips[0])
    entries = [
        entry(Fate.PASSED, strip, f"{strip[0].text!r} is passed over: it holds remarks.")
        for strip in remarks
    ]
    strips = [strip for strip in strips if strip not in remarks]
    hard = []
    if _say_how_hard(marks := [strip[-1] for strip in strips]):
        hard = [strip[0].text for strip in strips if strip[-1].text in HARD]
        entries.append(entry(Fate.VALUE, marks))
        strips = [strip[:-1] for strip in strips]
    for at in (1, len(strips[0]) - 1):
        if 0 < at < len(strips[0]) and _are_units(strips, at):
            entries.append(units_entry([strip[at] for strip in strips]))
            strips = [strip[:at] + strip[at + 1 :] for strip in strips]
            break
    kept = []
    for strip in strips:
        filled = [cell for cell in strip[1:] if cell.text]
        if len(filled) > 2 and _is_remark(filled[-1], filled[:-1]):
            note = f"The remark in {filled[-1]} is passed over."
            entries.append(entry(Fate.PASSED, filled[-1:], note))
            strip = strip[: strip.index(filled[-1])]
        kept.append(strip)
    return Draft(kept, entries, hard)


def units_entry(cells: Strip) -> Entry:
    """The account's entry for the factors' units, which the run sheet will lack."""
    units = list(dict.fromkeys(cell.text for cell in cells if cell.text not in DASHES))
    note = (
        f"The units are passed over: {some_of(units)}. To have a unit on the run sheet, write it "
        "in the factor's name, as in 'Time (min)'."
    )
    return entry(Fate.PASSED, cells, note)


def _say_how_hard(cells: Strip) -> bool:
    """Whether these cells mark factors as hard or easy to change.

    Both words must occur, since "hard" alone may be a level, as of water.
    """
    easy = [cell for cell in cells if cell.text in EASY]
    hard = [cell for cell in cells if cell.text in HARD]
    is_a_column = len({cell.row for cell in cells}) > 1
    is_past_levels = (cells[0].column if is_a_column else cells[0].row) > 3
    return bool(easy and hard) and len(easy) + len(hard) == len(cells) and is_past_levels


def is_sentence(text: str) -> bool:
    return len(text.split()) >= _SENTENCE_WORDS or text.startswith(("# ", "//"))


def _is_remark(cell: Cell, values: Strip) -> bool:
    return is_sentence(cell.text) and all(is_number(value.text) for value in values)


def holds_remarks(strip: Strip) -> bool:
    name, *texts = (cell.text for cell in strip)
    if name not in REMARKS:
        return False
    # A note can also be a factor: one of music, or of a scent.
    filled = list(filter(None, texts))
    is_factor = len(set(filled)) > 1 and all(texts[: len(filled)])
    return plain(name) != "note" or not is_factor or all(" " in text for text in filled)


def _are_units(strips: list[Strip], at: int) -> bool:
    """Whether the cells at this place are units: no numbers, and some known as units."""
    known = strange = doubtful = 0
    for strip in strips:
        text = strip[at].text
        values = [cell.text for cell in strip[1:at] + strip[at + 1 :] if cell.text not in DASHES]
        measured = all(map(is_number, values))
        if text in DASHES:
            continue
        if is_number(text) or (not measured and len(values) < 2):
            return False
        if measured or text[0] in "([":
            if is_unit(text):
                known += 1
            else:
                strange += 1
        else:
            doubtful += 1
    # Above words, a word is most likely one more level.
    if doubtful:
        return known > 1 and at == 1
    # An unknown word is a unit too, where as a level it would leave a hole in another factor.
    leaves_hole = at == 1 and any(not s[1].text and any(c.text for c in s[2:]) for s in strips)
    return known > 0 or (strange > 0 and leaves_hole)
