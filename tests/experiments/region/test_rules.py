"""Rules in --forbid and in files of factors, against a plain evaluator."""

import operator
import random
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

import catalog
from catalog import BadInput
from catalog.experiments.region.rules import read_rules
from catalog.formats.factors.reading import typed_factor_file
from catalog.reports.phrases import Naming

DISKS = {
    "File system": ["ext4", "xfs", "fat"],
    "Size": ["10", "1000", "5000", "40000"],
    "Crypt": ["on", "off"],
    "Cache": ["10", "500", "5000"],
}
TYPED = "".join(f"{name}: {', '.join(values)}\n" for name, values in DISKS.items())
SIGNS = {"=": operator.eq, "==": operator.eq, "<>": operator.ne, "!=": operator.ne}
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def allowed(factors, forbid, in_file=()):
    """The runs that the program allows, in level values."""
    naming = Naming(list(factors), list(factors.values()))
    cells = read_rules(naming, forbid or in_file).forbidden
    return {
        run
        for run in product(*factors.values())
        if not any(all(run[f] == naming.values[f][level] for f, level in own) for own in cells)
    }


def where(factors, test):
    return {run for run in product(*factors.values()) if test(*run)}


def random_condition(draws, depth, loosest):
    """A condition as text and as a function of a run. Brackets stand only where they must."""
    kind = draws.choice(["OR", "AND", "NOT", "term"]) if depth else "term"
    if kind == "term":
        return random_term(draws)
    if kind == "NOT":
        text, test = random_condition(draws, depth - 1, "NOT")
        return f"NOT {text}", lambda run: not test(run)
    (a, first), (b, second) = (random_condition(draws, depth - 1, kind) for _ in "ab")
    word = draws.choice([kind, kind.lower(), {"OR": "||", "AND": "&"}[kind]])
    needs_brackets = ["OR", "AND", "NOT"].index(kind) < ["OR", "AND", "NOT"].index(loosest)
    join = any if kind == "OR" else all
    text = f"({a} {word} {b})" if needs_brackets else f"{a} {word} {b}"
    return text, lambda run: join([first(run), second(run)])


def random_term(draws):
    name = draws.choice(list(DISKS))
    shown, values = draws.choice([name, f"[{name}]", name.upper()]), DISKS[name]
    kind = draws.choice(
        ["equal", "set", "order", "factors"] if values[0] == "10" else ["equal", "set"]
    )
    if kind == "equal":
        sign, value = draws.choice(list(SIGNS)), draws.choice(values)
        typed = draws.choice([value, f'"{value}"', value.upper()])
        return f"{shown}{sign}{typed}", lambda run: SIGNS[sign](run[name], value)
    if kind == "set":
        some, sign = draws.sample(values, 2), draws.choice(["IN", "NOT IN"])
        text = f"{shown} {sign} {{{', '.join(some)}}}"
        return text, lambda run: (run[name] in some) == (sign == "IN")
    sign, test = draws.choice([*ORDERS.items(), *(SIGNS.items() if kind == "factors" else ())])
    if kind == "factors":
        return f"[Size] {sign} [Cache]", lambda run: test(int(run["Size"]), int(run["Cache"]))
    bound = draws.choice([10, 500, 4096, 5000])
    return f"{shown} {sign} {bound}", lambda run: test(int(run[name]), bound)


def random_rule(draws):
    """A rule for --forbid, and whether it allows a run."""
    (a, condition), (b, then), (c, other) = (random_condition(draws, 3, "OR") for _ in "abc")
    return draws.choice(
        [
            (a, lambda run: not condition(run)),
            (f"IF {a} THEN {b};", lambda run: then(run) if condition(run) else True),
            (f"if {a} then {b} else {c}", lambda run: then(run) if condition(run) else other(run)),
        ]
    )


def test_random_rules_allow_what_a_plain_evaluator_does():
    draws = random.Random(1)
    for _ in range(200):
        text, allows = random_rule(draws)
        expected = {
            run for run in product(*DISKS.values()) if allows(dict(zip(DISKS, run, strict=True)))
        }
        try:
            assert allowed(DISKS, text) == expected, text
        except BadInput as error:
            assert "contradicts itself" in str(error) and not expected, text


def test_no_run_of_an_answer_breaks_a_random_rule():
    draws, answered = random.Random(2), 0
    for _ in range(40):
        rules = [random_rule(draws) for _ in "ab"]
        runs = [dict(zip(DISKS, run, strict=True)) for run in product(*DISKS.values())]
        runs = [run for run in runs if all(allows(run) for _, allows in rules)]
        has_all = all({run[name] for run in runs} == set(own) for name, own in DISKS.items())
        asked = {"forbid": [text for text, _ in rules], "nearly": True, "runs": 14}
        if not has_all:
            with pytest.raises(BadInput, match="no run"):
                catalog.best(DISKS, **asked)
            continue
        (design,) = catalog.best(DISKS, time_limit=0.01, **asked).designs
        for row in design.array.tolist():
            assert {
                name: own[at] for (name, own), at in zip(DISKS.items(), row, strict=True)
            } in runs
        answered += 1
    assert answered > 8


@pytest.mark.parametrize(
    "rule",
    [
        "File system=fat & Size>4096",
        "file system = FAT, size >= 5000",
        "File system == 'fat' && Size > 4,096",
        "4096 < Size and File system is fat",
        "File system=fat & 1000 < Size <= 40000",
        "File system=fat & Size in (5000, 40000)",
        'File system in ["fat"] and not Size ≤ 1e3',
        'IF [File system] = "FAT" THEN [Size] <= 4096;',
        "if File system is fat, then Size = 10 or Size = 1000",
        "IF Size > 1000\n  THEN File system <> fat;",
        ["# too large", "IF Size > 1000 AND", "File system <> ext4", "THEN File system = xfs"],
        '(File system = "fat") => (Size < 5000)',
        "File system=fat requires Size<5000",
        "IF Size = 5000 THEN File system != fat ELSE IF Size = 40000 THEN File system != fat",
        "IF Size = 5000 THEN File system != fat; IF Size = 40000 THEN File system != fat;",
        "Require: File system != fat | Size < 5000",
        'NOT ([File system] = "fat" AND [Size] > 4096);',
        '[File system] = "fat" AND [Size] > 4096;',
    ],
    ids=str,
)
def test_forms_of_one_rule(rule):
    expected = where(DISKS, lambda system, size, *_: system != "fat" or int(size) < 4096)
    assert allowed(DISKS, rule) == expected


@pytest.mark.parametrize(
    "text",
    [
        TYPED + 'IF [File system] = "fat"\n  THEN [Crypt] = "off";  # no keys',
        TYPED + '[File system] <> "fat" OR [Crypt] = "off";',
        TYPED + "File system != fat or Crypt = off",
        TYPED + "File system=fat & Crypt=on",
        TYPED + "Never File system=fat, Crypt=on",
        TYPED + "\nForbidden:\nFile system=fat & Crypt<>off",
        TYPED + "\nConstraints:\nFile system=fat => Crypt=off",
        TYPED.replace(": ", ": [").replace("\n", "]\n")
        + "exclude:\n- {File system: fat, Crypt: on}",
        TYPED.replace(": ", ": [").replace("\n", "]\n")
        + "rules:\n- if: {File system: fat}\n  then: {Crypt: [off]}",
    ],
)
def test_forms_of_a_rule_in_a_file(text):
    read = typed_factor_file(text)
    expected = where(DISKS, lambda system, size, crypt, _: (system, crypt) != ("fat", "on"))
    assert read.factors == DISKS and allowed(DISKS, None, read.rules) == expected


def test_a_condition_alone_must_hold_in_a_file_and_is_forbidden_by_the_flag():
    in_order = where(DISKS, lambda system, size, crypt, cache: int(cache) <= int(size))
    for rule in ("[Cache] <= [Size];", "Cache <= Size"):
        assert allowed(DISKS, None, typed_factor_file(TYPED + rule).rules) == in_order
    assert allowed(DISKS, "Cache > Size") == in_order
    with pytest.raises(BadInput, match="write Require: or Forbid:"):
        catalog.best("3^3", forbid="[A] <> [B];")


ODD = {
    "Heat [°C]": ["150 °C", "180 °C"],
    "R&D": ["new & old", "in", '3"'],
    "IF": ["<5", "1,5", "N/A"],
    "Tile": ["N/A", "128", "256 (10)"],
}


@pytest.mark.parametrize(
    ("rule", "is_forbidden"),
    [
        ("Heat [°C]>160 & R&D<>new & old", lambda h, r, i, t: h[1] == "8" and r[0] != "n"),
        ('[Heat [°C]] = 150 AND R&D IN {in, 3"}', lambda h, r, i, t: h[1] == "5" and r[0] != "n"),
        ("IF IF = <5 THEN r&d = IN", lambda h, r, i, t: i == "<5" and r != "in"),
        ("IF!=1,5 & Tile>100", lambda h, r, i, t: i != "1,5" and t != "N/A"),
        ('IF [Tile] = 256 THEN [IF] = "N/A"', lambda h, r, i, t: t[0] == "2" and i != "N/A"),
        ('[R&D] > "j" & Tile < 200', lambda h, r, i, t: r[0] == "n" and t == "128"),
    ],
)
def test_names_and_values_in_a_rule_may_hold_any_sign(rule, is_forbidden):
    assert allowed(ODD, rule) == where(ODD, lambda *run: not is_forbidden(*run))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("IF Size > 10 Crypt = on", "expected THEN"),
        ('IF [Size] > 10 [Crypt] = "on"', "character 16, '[Crypt] = \"on\"': expected THEN"),
        ("IF Size > 10 THEN", "at its end: expected a factor's name"),
        ("Size > 10 & (Crypt = on", "at its end: expected AND, OR or )"),
        ("Size > 10 & Crypt", "at its end: expected a comparison"),
        ("Size IN {10, 1000 & Crypt = on", "expected a comma or }"),
        ("Size > 10 & Crpyt = on", "character 13, 'Crpyt = on': there is no factor 'Crpyt': did"),
        ("Size > 10 & Crypt = of", "Crypt has no level 'of'"),
        ('Size > 10 & Crypt = "on', "never closed"),
        ("Size > big & Crypt = on", "'big' is not one"),
        ("Size > 10 & File system < xfs", "not numbers with one unit"),
        ('IF [File system] LIKE "f*" THEN [Size] = 10;', "LIKE is not supported"),
        ("IF IsNegative(Size) THEN Crypt = on", "IsNegative is not supported"),
        ("Size BETWEEN 10 AND 20", "BETWEEN is not supported"),
        ("{ Size, Crypt } @ 2", "sub-models are not supported"),
        ("Size + Cache > 100", "arithmetic is not supported"),
        ("[Size] * 2 > [Cache]", "arithmetic is not supported"),
        ("Size > 2 * Cache", "arithmetic is not supported"),
        ("Size > 10; Crypt = on", "AND or OR"),
        ("__import__('os').system('true') > 1", "cannot read the rule"),
        ("(" * 2000 + "Size > 10" + ")" * 2000, "nested 30 deep"),
        ("NOT " * 2000 + "Size > 10", "nested 30 deep"),
        ("Size > 10 & " * 2000, "longer than 20,000"),
        ("Size > 10 OR Size <= 10", "contradicts itself"),
        ("Size > 1000", "the rule 'Size > 1000' leaves no run with Size=5000 or Size=40000,"),
        ("", "cannot read the rule"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_rule_gets_one_line_with_its_place(oacat, rule, message):
    Path("f.txt").write_text(TYPED)
    assert message in oacat("best", "--factors", "f.txt", "--forbid", rule).refusal()


def test_rules_that_multiply_out_too_far_are_refused():
    wide = " AND ".join(f"(F{n} = 1 OR F{n + 1} = 2)" for n in range(1, 60, 2))
    for levels, rule in (("2^60", wide), ("20^3", "A > 1 & B > 1 & C > 1")):
        with pytest.raises(BadInput, match="the limit is 1,000"):
            catalog.best(levels, forbid=rule)


def test_only_the_rules_to_blame_are_named(oacat):
    innocent = "IF Cache = 10 THEN Size > 10"
    clash = ["IF Crypt = on THEN Size = 10", "IF Size < 100 THEN Crypt = off"]
    Path("f.txt").write_text(TYPED + "\n".join([clash[0], innocent, clash[1]]))
    message = oacat("best", "--factors", "f.txt").refusal()
    assert (
        f"'{clash[0]}' in line 5 and '{clash[1]}' in line 7 leave no run with Crypt=on" in message
    )
    message = oacat("best", "--factors", "f.txt", "--forbid", "Crypt <> on").refusal()
    assert "contradict each other" in message and innocent not in message


def test_a_files_rule_reaches_the_sheet_from_the_command_and_from_python(oacat):
    Path("f.txt").write_text(TYPED + 'IF [File system] = "fat" THEN [Crypt] = "off";')
    assert oacat("best", "--factors", "f.txt", "--json").json["status"] == "impossible"
    factors, asked = catalog.read_factors("f.txt"), {"nearly": True, "runs": 12, "time_limit": 0.02}
    for given in (factors, {**factors, "Day": [1, 2]}, {name: factors[name] for name in DISKS}):
        answer = catalog.best(given, **asked)
        pairs = {(row[2], row[4]) for row in catalog.run_sheet(answer.designs[0]).rows}
        assert len(pairs) == 5 and ("fat", "on") not in pairs
        assert "rules out File system=fat & Crypt=on." in answer.notes[0]
    without = catalog.best("3,4,2,3", runs=72).designs[0]
    with pytest.raises(BadInput, match="breaks the rule"):
        catalog.run_sheet(without, factors)


def test_an_orthogonal_array_that_obeys_a_rule_comes_first():
    rule = "IF A = 1 AND B = 1 THEN C > 1"
    (design,) = catalog.best("3^4", forbid=rule, nearly=True, time_limit=0.2).designs
    assert (design.runs, design.strength) == (9, 2) and [0, 0, 0] not in design.array[
        :, :3
    ].tolist()


def test_a_rule_that_rules_nothing_out_is_named():
    answer = catalog.best("2^3", forbid="A > 2 & B = 1")
    assert answer.designs[0].runs == 4 and "No run could break 'A > 2 & B = 1'" in answer.notes[0]


def test_centre_points_obey_ranges():
    factors = {"Heat": [100, 200], "Time": [10, 30], "Oil": ["olive", "rape"]}
    asked = {"nearly": True, "runs": 6, "centre_points": 2, "time_limit": 0.02}
    design = catalog.best(factors, forbid="Heat > 120 & Time > 15 & Oil = rape", **asked).designs[0]
    centres = [row[2:5] for row in catalog.run_sheet(design).rows if row[2] == "150"]
    assert centres == [["150", "20", "olive"]] * 2
    with pytest.raises(BadInput, match="centre point"):
        catalog.best(factors, forbid="IF Heat > 120 THEN Time <= 15", **asked)


def test_axial_runs_obey_ranges():
    factors, rule = {"Heat": [100, 200], "Time": [10, 30]}, "Heat > 210"
    assert catalog.best(factors, composite=True, forbid=rule).designs[0].runs == 11
    with pytest.raises(BadInput, match=r"Heat=220.7\d* & Time=20 breaks the rule 'Heat > 210'"):
        catalog.best(factors, composite=True, axial="rotatable", forbid=rule)
    cube = {"Heat": [100, 100, 200, 200], "Time": [10, 30, 10, 30]}
    with pytest.raises(BadInput, match="Heat=250 & Time=20 breaks the rule"):
        catalog.augment(cube, composite=True, axial=2, forbid=rule)


def test_rules_hold_for_the_midpoints_of_a_quadratic_model():
    asked = {"forbid": "Heat >= 150 & Time > 25", "include": "Heat=150 & Time=10", "runs": 7}
    answer = catalog.best(
        {"Heat": [100, 200], "Time": [10, 30]}, quadratic=True, time_limit=0.05, **asked
    )
    runs = {tuple(row[2:4]) for row in catalog.run_sheet(answer.designs[0]).rows}
    assert ("150", "10") in runs and not runs & {("150", "30"), ("200", "30")}


def test_check_and_augment_take_rules():
    rows = {"Heat": [150, 150, 180, 180, 210, 210], "Time": [1, 2, 1, 2, 1, 2]}
    rules = ["IF Heat >= 180 THEN Time = 1", "Heat > 200"]
    (report,) = catalog.check(rows, forbid=rules)
    assert f"The rule '{rules[0]}' is broken in runs 4 and 6." in report.notes
    added = catalog.augment(rows, 4, forbid=rules, nearly=True, time_limit=0.02).added
    assert set(map(tuple, added)) <= {("150", "1"), ("150", "2"), ("180", "1")}


def test_the_parser_is_loaded_only_for_a_rule():
    code = (
        "import sys, catalog; catalog.best('2^3', forbid='A=1 & B=1'); print('lark' in sys.modules);"
        "catalog.best('2^3', forbid='A=1 & B<2'); print('lark' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "True"]
