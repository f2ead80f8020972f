"""Random designs with what people add to them: the reading is the design, and loses no cell."""

import csv
import io
import random
from itertools import product
from pathlib import Path

import openpyxl
import pytest

from catalog import BadInput
from catalog.formats.account import Account, Entry, Fate
from catalog.formats.factors.reading import read_factor_file
from catalog.formats.grids.grid import Line, Sheet
from catalog.formats.runs.reading import read_arrays

# Run order, block, response, a control's label, and the labels of summary rows.
LANGUAGES = [
    ("Run", "Block", "Result", "Control", ["Mean", "Range"]),
    ("OrdenCorrida", "Bloques", "Dureza", "Testigo", ["Media", "Total"]),
    ("Essai", "Bloc", "Réponse", "Témoin", ["Moyenne"]),
    ("Versuch", "Blöcke", "Härte", "Kontrolle", ["Summe", "Mittelwert"]),
    ("Ensaio", "Blocos", "Resposta", "Testemunha", ["Soma"]),
    ("Ordine standard", "Blocco", "Risultato", "Controllo", ["Somma", "Media"]),
    ("试验号", "区组", "得率", "对照", ["K1", "K2", "K3", "R"]),
    ("実行順序", "ブロック", "強度", "対照区", ["合計", "平均"]),
    ("런 순서", "블럭", "수율", "대조군", ["평균"]),
]
NAMES = ["Heat", "Time (s)", "Presión", "Öl", "温度", "Feed rate", "pH", "Tool", "speed"]
VALUES = [
    ["150", "175", "200", "225"],
    ["0.1", "0.25", "0.5", "2"],
    ["-1", "1", "0", "3"],
    ["dry", "mist", "oil", "air"],
    ["Steel", "Brass", "Zinc", "Tin"],
    ["5 mm", "10 mm", "20 mm", "40 mm"],
    ["甲", "乙", "丙", "丁"],
]
DESIGNS = [
    list(product(range(2), repeat=3)),
    list(product(range(2), range(3), range(2))),
    list(product(range(4), range(3))),
    [(a, b, c, a ^ b, a ^ c) for a, b, c in product(range(2), repeat=3)],
    [(a, b, (a + b) % 3, (a + 2 * b) % 3) for a, b in product(range(3), repeat=2)],
    [(a, b, c, d, a ^ b ^ c ^ d) for a, b, c, d in product(range(2), repeat=4)],
]


def saved(rows, draw):
    """The rows in a file, in one of the ways that spreadsheets and people save them."""
    path, width = Path("sheet"), max(map(len, rows))
    if draw.random() < 0.1:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([cell or None for cell in row])
        book.save(path)
        return path
    if draw.random() < 0.5:
        margin = [""] * draw.randrange(2)
        rows = [margin + row + [""] * (width - len(row)) for row in rows]
    text = io.StringIO()
    ending = draw.choice(["\n", "\r\n"])
    csv.writer(text, delimiter=draw.choice(",;\t"), lineterminator=ending).writerows(rows)
    path.write_bytes(text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return path


def random_sheet(draw):
    """The rows of a sheet, its factors' names, and the settings of each run by its row number."""

    def sometimes():
        return draw.random() < 0.35

    def measured():
        return f"{draw.uniform(10, 99):.2f}"

    design = draw.choice(DESIGNS)
    order, block, response, control, summaries = draw.choice(LANGUAGES)
    names = draw.sample(NAMES, len(design[0]))
    values = [draw.choice(VALUES) for _ in names]
    runs = [[own[level] for own, level in zip(values, run, strict=True)] for run in design]
    if sometimes():
        draw.shuffle(runs)
    before = [order] * (not sometimes()) + [block] * sometimes()
    after = [response] * (not sometimes()) + ["Notes"] * sometimes()

    def row(number, settings):
        own = {order: str(number), block: str(1 + (2 * number > len(runs))), response: measured()}
        own["Notes"] = "new blade, checked" if number == 3 else ""
        return [*map(own.get, before), *settings, *map(own.get, after)]

    body = [(row(number, run), run) for number, run in enumerate(runs, 1)]
    if sometimes():
        settings = [control, *[draw.choice(["none", "-", ""])] * (len(names) - 1)]
        body.insert(draw.choice([0, 0, 4, len(body)]), (row(0, settings), None))
    for _ in range(2 * sometimes()):
        body.insert(draw.randrange(len(body)), ([], None))
    if sometimes():
        body.insert(draw.randrange(1, len(body)), (["# lunch"], None))
    if sometimes():
        body += [([], None)] * sometimes()
        for label in summaries:
            figures = [measured() for _ in [*before, *names][1:]]
            body.append(([label, *figures], None))
    if sometimes():
        body += [([], None), (["Measured on the old gauge."], None)]
    top = [["Trial of the new line"]] * sometimes() + [["Operator", "Jo"], []] * sometimes()
    rows = [*top, [*before, *names, *after], *(cells for cells, _ in body)]
    settings = {at: run for at, (_, run) in enumerate(body, len(top) + 2) if run}
    return rows, names, settings


@pytest.mark.parametrize("seed", range(8))
def test_a_design_with_what_people_add_is_read_as_that_design(seed):
    draw = random.Random(seed)
    for _ in range(40):
        rows, names, settings = random_sheet(draw)
        (named,) = read_arrays(saved(rows, draw))
        read = [[named.values[f][level] for f, level in enumerate(run)] for run in named.array.rows]
        assert (named.names, dict(zip(named.rows, read, strict=True))) == (names, settings), rows
        assert not any(note.startswith("Not read") for note in named.notes), rows


@pytest.mark.parametrize("fault", ["#REF!", "#DIV/0!", ""])
def test_a_damaged_setting_is_refused_with_its_row(fault):
    draw = random.Random(fault)
    for _ in range(40):
        rows, names, settings = random_sheet(draw)
        header = next(row for row in rows if names[0] in row)
        number, name = draw.choice(list(settings)), draw.choice(names)
        rows[number - 1][header.index(name)] = fault
        with pytest.raises(BadInput, match=rf"row {number}, column .*{fault or 'missing'}"):
            read_arrays(saved(rows, draw))


def random_factor_table(draw):
    """The rows of a captioned table of factors, and those factors."""
    count = draw.choice([2, 3, 4])
    factors = {
        name: draw.choice(VALUES)[:count] for name in draw.sample(NAMES, draw.choice([3, 5]))
    }
    name, level = draw.choice(
        [("Factor", "Level "), ("Facteur", "Niveau "), ("Faktor", "Stufe "), ("因素", "水平")]
    )
    rows = [[name, *(f"{level}{n + 1}" for n in range(count))]]
    rows += [[name, *values] for name, values in factors.items()]
    layout = draw.randrange(3)
    if layout == 1:
        rows = list(map(list, zip(*rows, strict=True)))
    elif layout == 2:
        rows = [[*row[1:], row[0]] for row in rows]
    title = draw.choice([[], [["Table 1"]], [["# settings"], []]])
    return [*title, *rows, *draw.choice([[], [[], ["Agreed with the works."]]])], factors


def test_a_table_of_factors_is_read_as_those_factors():
    draw = random.Random(0)
    for _ in range(100):
        rows, factors = random_factor_table(draw)
        read = read_factor_file(saved(rows, draw))
        assert (read.factors, read.notes) == (factors, []), rows


def test_a_cell_without_a_fate_gets_a_note():
    account = Account([Sheet(None, [Line(1, ["a", "b"]), Line(3, ["c", "d"])])])
    account.enter(Entry(Fate.NAME, [1]), Entry(Fate.VALUE, [3], [0]))
    assert account.notes() == ["Not read: row 3, column 2 ('d')."]
