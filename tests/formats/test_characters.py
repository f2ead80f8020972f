"""Level values that a workbook cannot hold, or would read as something else."""

import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

import catalog
from catalog import BadInput, RunSheet
from catalog.formats.factors.reading import check_factors


def write(*values):
    rows = [[value, other] for value in values for other in "ab"]
    RunSheet(["Tag", "Side"], rows, None).write("s.xlsx")


@pytest.mark.parametrize("code", [0, 8, 0xB, 0xC, 0xE, 0x1F, 0xD800, 0xDFFF, 0xFFFE, 0xFFFF])
def test_what_xml_forbids_is_refused(code, tmp_path):
    with pytest.raises(BadInput, match=rf"cannot hold the character U\+{code:04X}") as refusal:
        write("plain", f"a{chr(code)}b")
    assert str(refusal.value).isprintable() and not list(tmp_path.iterdir())


def test_half_a_character_is_refused_for_any_file():
    with pytest.raises(BadInput, match=r"U\+D83D"):
        check_factors([("Tag", ["a", "\ud83d"])])


@pytest.mark.parametrize(
    "text",
    ["_x0041_", "a _x000D_ b", "_x0041_x0042_", "_x005F_", "=_x0041_", "a\tb", "\ufffd\U0001f600"],
    ids=ascii,
)
def test_text_comes_back_from_a_workbook(text):
    write("plain", text)
    assert openpyxl.load_workbook("s.xlsx").active["A4"].value == text
    assert set(catalog.augment("s.xlsx", 4).values[0]) == {"plain", text}
    # Excel undoes escapes in each text element by itself.
    with zipfile.ZipFile("s.xlsx") as archive:
        sheet = ElementTree.fromstring(archive.read("xl/worksheets/sheet1.xml"))
    pieces = [element.text for element in sheet.findall(".//{*}c[@r='A4']//{*}t")]
    assert "".join(pieces) == text
    assert not any(re.search("_x[0-9A-F]{4}_", piece) for piece in pieces)
