"""Factors in documents, typed lines and data frames, and the rules and marks among them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from catalog import BadInput, read_factors
from catalog.formats.factors.factor_file import factors_and_notes, rules_with
from catalog.formats.factors.given import given_factors
from catalog.formats.factors.reading import read_factor_file

FACTORS = {"gap": ["0.1", "0.25"], "wire": ["tin", "zinc"]}
TYPED = "gap: 0.1, 0.25\nwire: tin, zinc\n"
FORMS = {
    "JSON": '{"gap": [0.1, 0.25], "wire": ["tin", "zinc"]}',
    "JSON with comments": '{\n"gap": [0.1, 0.25], // mm\n"wire": ["tin", "zinc"],\n}',
    "JSON records": '[{"name": "gap", "values": [0.1, 0.25]}, {"name": "wire", "values": ["tin", "zinc"]}]',
    "YAML lists": "# welds\ngap: [0.1, 0.25]  # mm\nwire: ['tin', \"zinc\"]",
    "YAML blocks": "---\ngap:\n- 0.1\n- 0.25\nwire:\n  - tin\n  - zinc",
    "a sweep": "method: grid\ncommand: [python, weld.py]\nparameters:\n  gap:\n    values: [0.1, 0.25]\n"
    "  passes:\n    value: 3\n  wire:\n    values: [tin, zinc]",
    "choices": "gap: choice(0.1, 0.25)\nwire: choice(tin, zinc)",
    "R": 'gap = c(0.1, 0.25) # mm\nwire <- factor(c("tin",\n  "zinc"))',
    "an R list": 'list(gap = c(0.1, 0.25), wire = c("tin", "zinc"))',
    "Python": "grid = {'gap': np.array([0.1, 0.25]), 'wire': ('tin', 'zinc')}",
    "slashes": "gap: 0.1 / 0.25\nwire: tin or zinc",
    "comments in a table": "# welds, second try, May\ngap,0.1,0.25 # mm\n# amps,5,9\nwire,tin,zinc",
    "Markdown": "| Factor | Levels |\n|---|---|\n| gap | 0.1, 0.25 |\n| wire | tin, zinc |",
    "lists below each other": "gap\n0.1\n0.25\n\nwire\ntin\nzinc",
    "lined up": "gap    0.1   0.25\nwire   tin   zinc",
    "all levels in one cell": "Factor,Levels\ngap,0.1-0.25\nwire,tin/zinc",
    "lines that ask for options": f"{TYPED}Outputs: depth, width\nReplicates: 2\n"
    "Goal: maximise depth, reduce cost\nInteractions: gap*wire, gap*heat",
    "names last": "Level 1,Level 2,Factor\n0.1,0.25,gap\ntin,zinc,wire",
    "headings": f"Author: A. N. Other\nBudget: 16 runs\n{TYPED}Responses: depth, width",
    "a title with a comma": f"Spot welds, second try\n{TYPED}",
    "a response by its type": "Factor,Low,High,Type\ngap,0.1,0.25,\nwire,tin,zinc,\ndepth,0,9,response",
    "a merged caption": "水平,因素,\n,gap,wire\nⅠ,0.1,tin\nⅡ,0.25,zinc",
}


def read(text):
    Path("factors").write_text(text + "\n", "utf-8")
    return read_factor_file(Path("factors"))


@pytest.mark.parametrize("form", FORMS)
def test_the_same_factors_in_every_form(form):
    assert read(FORMS[form]).factors == FACTORS


@pytest.mark.parametrize(
    "level", ["Level", "Nivel", "Niveau", "Stufe", "Nível", "Livello", "水平", "水準", "수준"]
)
def test_a_column_that_numbers_the_levels_is_no_factor(level):
    assert read(f"{level},gap,wire\n1,0.1,tin\n2,0.25,zinc").factors == FACTORS


def test_what_is_passed_over_is_named():
    assert "'method', 'command' and 'passes'" in read(FORMS["a sweep"]).notes[0]
    assert "'# amps'" in read(FORMS["comments in a table"]).notes[0]
    assert "#N/A in row 1" in read("gap,1,2,#N/A\namps,5,7,9").notes[0]


def test_values_stay_as_typed():
    assert read("a: [on, no, null]\nb: [0.10, 1e-3, 010]").factors == {
        "a": ["on", "no", "null"],
        "b": ["0.10", "1e-3", "010"],
    }
    assert read("ink: #fff, #000\n# of coats: 1, 2").factors == {
        "ink": ["#fff", "#000"],
        "# of coats": ["1", "2"],
    }


@pytest.mark.parametrize(
    "typed, values",
    [
        ("12,000, 15,500", "12,000|15,500"),
        ("12,000,15,000", "12,000|15,000"),
        ("[$750, $1,250]", "$750|$1,250"),
        ("0,5, 1,5", "0,5|1,5"),
        ("100,200,300", "100|200|300"),
        ("1,4-dioxane, THF, N,N-dimethylamine", "1,4-dioxane|THF|N,N-dimethylamine"),
        ("low=10, high=30", "low=10|high=30"),
    ],
)
def test_commas_inside_numbers(typed, values):
    assert read(f"cost: {typed}\nwire: tin, zinc").factors["cost"] == values.split("|")


@pytest.mark.parametrize("bullet", ["", "- "])
@pytest.mark.parametrize(
    "typed, values",
    [
        ("20 - 40", "20|40"),
        ("-20 to -80 °C", "-20 °C|-80 °C"),
        ("30 ± 10", "20|40"),
        ("20 to 60 rpm, step 20", "20 rpm|40 rpm|60 rpm"),
        ("10 to 100, 4 levels", "10|40|70|100"),
        ("20, 30, ..., 50", "20|30|40|50"),
        ("20, 30 or 40 (rpm)", "20 rpm|30 rpm|40 rpm"),
        ("red, green, and blue", "red|green|blue"),
    ],
)
def test_levels_typed_as_a_phrase(typed, values, bullet):
    found = read(f"{bullet}speed: {typed}\n{bullet}wire: tin, zinc")
    assert found.factors["speed"] == values.split("|") and repr(typed) in found.notes[0]


@pytest.mark.parametrize(
    "typed", ["1-5, 6-10", "500, 1 kg", "500, 1k", "1, 2, 3 or more", "none, salt and pepper"]
)
def test_a_list_that_only_resembles_a_phrase_stays_as_typed(typed):
    assert read(f"size: {typed}\nwire: tin, zinc").factors["size"] == typed.split(", ")


def test_rules_under_a_heading_in_a_table():
    found = read("Factor,Low,High\ngap,0.1,0.25\nwire,tin,zinc\n,,\nConstraints,,\ngap > 0.1,,")
    assert found.factors == FACTORS and [rule.text for rule in found.rules] == ["gap > 0.1"]


def test_a_setpoint_and_a_tolerance_give_two_ends():
    found = read("Factor,Setpoint,+/-\nheat,165,15\ngap,0.5,0.25")
    assert found.factors == {"heat": ["150", "180"], "gap": ["0.25", "0.75"]}
    assert read("Tolerance,Nominal,Factor\n15,165,heat\n0.25,0.5,gap").factors == found.factors


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("time: 30 min, 2 h\ngap: 1, 2", "different units"),
        ("speed: 1.000; 2.000\ngap: 1,5; 2,5", "If the point marks thousands"),
        ("heat\n150\n180\ntime\n20\n40", "'time' stands among numbers"),
        ("Factor,Low,High\nheat,150,180\ntime,2,5,4,8", "more values than there are captions"),
    ],
)
def test_a_doubtful_reading_gets_a_note(text, doubt):
    assert doubt in " ".join(factors_and_notes(read(text))[1])


def test_a_near_number_and_a_factor_taken_for_a_title_are_named(oacat):
    for title in ("amps\t5\t9", "amps 5 9"):
        read(f"{title}\nspeed: 20, 4O\nmix A:B: 1:1, 2:1")
        result = oacat("best", "--factors", "factors", "--json")
        notes = " ".join([*result.json["notes"], result.err])
        assert f"{title!r} is passed over" in notes and "'4O' is not a plain number" in notes
    assert read_factors("factors")["mix A:B"] == ["1:1", "2:1"]


@pytest.mark.parametrize(
    "rule",
    [
        'IF [wire] = "tin" THEN [gap] = 0.1;',
        'if [wire] IN {"tin", "zinc"}\n  then [gap] <= 0.1;',
        '[wire] <> "tin" OR [gap] > 0.1;',
        "wire=tin & gap=0.25",
        "Forbid wire=tin, gap=0.25",
        "Not allowed: wire=tin & gap=0.25",
        "Rule 1: tin cannot go with 0.25",
    ],
)
def test_a_rule_is_never_a_factor(rule):
    found = read(f"{TYPED}\n{rule}")
    assert (found.factors, found.rules) == (FACTORS, [(" ".join(rule.split()), 4)])
    assert read_factors("factors") == FACTORS and rules_with(read_factors("factors")) == found.rules


def test_rules_in_a_document():
    found = read("gap: [0.1, 0.25]\nwire: [tin, zinc]\nexclude:\n  - {gap: 0.1, wire: tin}")
    assert (found.factors, found.rules) == (FACTORS, [("exclude: gap=0.1 & wire=tin", 3)])


def test_levels_that_compare_are_no_rule():
    assert list(read("Age: <30, >30\nIF: 10, 20\nCondition: wet, dry").factors) == [
        "Age",
        "IF",
        "Condition",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Changes,Low,High\ngap,Hard,0.1,0.25\nwire,Easy,tin,zinc",
        "Name,Low,High,Hard to change\ngap,0.1,0.25,yes\nwire,tin,zinc,no",
        "Name,Low,High,Easy to change\ngap,0.1,0.25,no\nwire,tin,zinc,yes",
        "Name,Low,High,Type\ngap,0.1,0.25,Hard to change\nwire,tin,zinc,Easy to change",
        "Name,Low,High,Kind\ngap,0.1,0.25,HTC\nwire,tin,zinc,ETC",
        "Name,Low,High,Change\ngap,0.1,0.25,H\nwire,tin,zinc,E",
        "Name,Low,High,Stratum\ngap,0.1,0.25,whole plot\nwire,tin,zinc,subplot",
        "Name,Low,High,Notes\ngap,0.1,0.25,hard to change\nwire,tin,zinc,",
        "gap: 0.1, 0.25 (hard)\nwire: tin, zinc",
        "gap: 0.1, 0.25 hard to change\nwire: tin, zinc",
        "gap,0.1,0.25,hard\nwire,tin,zinc,easy",
        "gap,wire\n0.1,tin\n0.25,zinc\nHard,Easy",
        "gap: 0.1, 0.25\nwire: tin, zinc\nHard to change: gap",
        '{"gap": [0.1, 0.25], "wire": ["tin", "zinc"], "hard_to_change": ["gap"]}',
    ],
)
def test_factors_that_are_hard_to_change(text):
    found = read(text)
    assert (found.factors, found.hard_to_change) == (FACTORS, ["gap"])


def test_a_word_that_is_neither_hard_nor_easy_gets_a_note():
    found = read("Name,Changes,Low,High\ngap,Hrad,0.1,0.25\nwire,Easy,tin,zinc")
    assert not found.hard_to_change and "'Hrad' is neither" in found.notes[0]


ALIASES = "a0: &a0 [1, 2]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(9)
)
REFUSED = {
    "the line 'time 20, 40'": "heat: 150, 180\ntime 20, 40\ngap: 1, 2",
    "looks like a rule": TYPED + "Risky: wire=tin & gap=0.25",
    "cannot be told": "gap: 2 mm (fixed)",
    "are not equal": "gap: 1, 2, 4, ..., 64",
    "steps of 0 do not lead": "gap: 1 to 5 step 0",
    "a share of 100 or points": "gap: 100 ± 10%",
    "no mark for thousands": "gap: 1,000 to 2,000 step 500",
    "not valid JSON": '{"gap": [1, 2}',
    "'gap' is given twice": "gap: [1, 2]\ngap: [3, 4]",
    "Python objects are not read": "gap: !!python/tuple [1, 2]",
    "code is not run": "grid = {'gap': range(3)}",
    "more than 20 deep": '{"gap": ' + "[" * 5000 + "]" * 5000 + "}",
    "nested more than": "gap: &own [*own, 1]",
    "with its aliases": ALIASES,
    "500,000 characters": "gap: [" + "1, " * 200_000 + "]",
    "spreadsheet error #REF!": "Factor,Low,High\ngap,1,#REF!\nwire,tin,zinc",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(BadInput, match=cause):
        read(REFUSED[cause])


CAPTIONED = pd.DataFrame({"Factor": ["gap", "wire"], "Low": [0.1, "tin"], "High": [0.25, "zinc"]})
GIVEN = {
    "short floats": pd.DataFrame({"gap": np.float32([0.1, 0.25]), "wire": ["tin", "zinc"]}),
    "NaN as filling": {"gap": [0.1, 0.25, float("nan")], "wire": ["tin", "zinc"]},
    "captions": CAPTIONED,
    "names in the index": CAPTIONED.set_index("Factor"),
    "captions as keys": CAPTIONED.to_dict("list"),
    "records": CAPTIONED.to_dict("records"),
    "lists in cells": pd.DataFrame({"name": list(FACTORS), "levels": list(FACTORS.values())}),
    "numbered levels": pd.DataFrame({"Nivel": [1, 2], **FACTORS}),
    "a sweep": {"method": "grid", "parameters": {k: {"values": v} for k, v in FACTORS.items()}},
}


@pytest.mark.parametrize("form", GIVEN)
def test_the_same_factors_from_a_program(form):
    assert given_factors(GIVEN[form]).factors == FACTORS


def test_names_of_several_words_survive_lining_up():
    text = "Concrete trial\nCement content    300   350\nFly ash   0%   15%   30%\nCuring   air   water"
    assert read(text).factors == {
        "Cement content": ["300", "350"],
        "Fly ash": ["0%", "15%", "30%"],
        "Curing": ["air", "water"],
    }


def test_lining_up_may_be_done_with_fixed_spaces():
    text = "Fly ash   0%   15%\nCuring   air   water".replace(" ", "\u00a0")
    assert list(read(text).factors.values()) == [["0%", "15%"], ["air", "water"]]


def test_a_comma_in_brackets_parts_no_values():
    factors = read("Pack: vacuum, gas (70% N2, 30% CO2), air\nHeat: 4, 8").factors
    assert factors["Pack"] == ["vacuum", "gas (70% N2, 30% CO2)", "air"]


def test_a_line_that_asks_for_an_option_is_sent_to_it():
    notes = " ".join(read(f"{TYPED}Blocks: 2\nMeasure: depth, width").notes)
    assert "give --block-count" in notes and "give --responses" in notes
    assert list(read(f"{TYPED}Outputs: 5 V, 12 V\nBlocks: 2, 4").factors)[2:] == [
        "Outputs",
        "Blocks",
    ]


def test_a_unit_with_a_slash_is_no_pair_of_levels():
    with pytest.raises(BadInput, match="'salt' needs from 2"):
        read("Factor,Levels\ngap,1-2\nsalt,5 mg/L")
