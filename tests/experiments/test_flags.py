"""No flag is dropped in silence: beside any other, it is honoured, or named, or refused."""

import json
from itertools import combinations
from pathlib import Path

import pytest

from catalog.experiments.options import ALL_COMMANDS, flags_of, options_of

HALF = "A,B,C,D\n1,1,1,1\n1,1,2,2\n1,2,1,2\n1,2,2,1\n2,1,1,2\n2,1,2,1\n2,2,1,1\n2,2,2,2\n"


def first(answer):
    return answer["designs"][0]


def evidence(result, kind):
    return next((item for item in result["evidence"] if item["kind"] == kind), {})


def blocks(result):
    return evidence(result, "block_loss").get("blocks")


def has_interaction(result):
    return [0, 1] in efficiency(result).get("interactions", [])


def efficiency(result):
    return evidence(result, "efficiency") or evidence(result, "polynomial_efficiency")


def has_squares(result):
    return efficiency(result).get("squares")


def has_centre_points(design):
    in_array = evidence(design, "central_composite").get("centre_runs", 0)
    return len(design["centre_points"]) + in_array * design["replicates"] >= 2


def has_only_a_raised(design):
    return any(row[0] and not any(row[1:]) for row in design["array"])


def decomposition(report):
    return evidence(report, "union") or evidence(report, "irreducible")


def strata(result):
    return evidence(result, "strata")


def is_written(answer):
    return answer["output"] == "out.csv" and Path("out.csv").exists()


# For each flag: its value, and how the JSON shows that it was honoured.
# None stands for a flag that only steers the search or the reading.
SHEET = {
    "--output": ("out.csv", is_written),
    "--seed": (7, lambda answer: answer["seed"] == 7),
    "--no-randomise": (None, lambda answer: answer["seed"] is None),
    "--force": (None, is_written),
    "--responses": ("Yield", lambda answer: '"Yield ~' in json.dumps(answer)),
    "--verbose": None,
}
BEST = SHEET | {
    "--ordered": ("all", lambda answer: first(answer)["beta"]),
    "--runs": (16, lambda answer: first(answer)["runs"] == 16),
    "--max-runs": (12, lambda answer: first(answer)["runs"] <= 12),
    "--strength": (3, lambda answer: first(answer)["strength"] >= 3),
    "--resolution": ("IV", lambda answer: first(answer)["strength"] >= 3),
    "--nearly": (None, lambda answer: efficiency(first(answer))),
    "--interactions": ("A*B", lambda answer: has_interaction(first(answer))),
    "--forbid": ("A=1 & B=1 & C=1 & D=1", lambda answer: [0] * 4 not in first(answer)["array"]),
    "--include": ("A=2 & B=1 & C=1 & D=1", lambda answer: has_only_a_raised(first(answer))),
    "--blocks": (None, lambda answer: blocks(first(answer))),
    "--block-count": (2, lambda answer: blocks(first(answer)) == 2),
    "--replicates": (2, lambda answer: first(answer)["replicates"] == 2),
    "--hard-to-change": ("B", lambda answer: strata(first(answer))["hard"] == [1]),
    "--whole-plots": (2, lambda answer: set(first(answer)["whole_plots"]) == {0, 1}),
    "--centre-points": (2, lambda answer: has_centre_points(first(answer))),
    "--quadratic": (None, lambda answer: has_squares(first(answer))),
    "--definitive": (None, lambda answer: evidence(first(answer), "definitive_screening")),
    "--composite": (None, lambda answer: evidence(first(answer), "central_composite")),
    "--axial": (2, lambda answer: evidence(first(answer), "central_composite")["axial"] == 2),
    "--power": (0.7, lambda answer: min(first(answer)["power"].values()) >= 0.7),
    "--signal": (3, lambda answer: first(answer)["signal"] == 3),
    "--top": (2, lambda answer: len(answer["designs"]) == 2 or "1 design" in str(answer["notes"])),
    "--encoding": ("utf-8", lambda answer: False),
    "--table": (1, lambda answer: False),
    "--factors-in": ("rows", lambda answer: False),
    "--time-limit": None,
    "--search-seed": None,
}
READING = {
    "--columns": ("A,B,C", lambda result: result["factors"] == ["A", "B", "C"]),
    "--encoding": None,
    "--table": None,
    "--signal": (3, lambda result: result["signal"] == 3),
    "--ordered": ("all", lambda result: result["beta"]),
    "--verbose": None,
}
CHECK = READING | {
    "--strength": (3, lambda report: decomposition(report).get("strength") == 3),
    "--quadratic": (None, lambda report: evidence(report, "estimability")),
    "--definitive": (None, lambda report: evidence(report, "definitive_screening")),
    "--aliasing": (3, lambda report: report["aliasing"]),
    "--interactions": ("A*B", has_interaction),
    "--forbid": ("A=1 & B=1", lambda report: evidence(report, "breaches")["runs"] == [0, 1]),
    "--blocks": (None, lambda report: False),
    "--block-count": (2, lambda report: blocks(report) == 2),
    "--replicates": (2, lambda report: "2 replicates" in str(report["notes"])),
    "--hard-to-change": ("B", lambda report: strata(report)["hard"] == [1]),
}


def off_centre(result):
    return [row for row in result["added"] if set(row) != {"1.5"}]


def has_strength_three(result):
    return len({tuple(row[:3]) for row in off_centre(result)}) == 8


AUGMENT = SHEET | READING | {
    "--strength": (3, has_strength_three),
    "--resolution": ("IV", has_strength_three),
    "--nearly": (None, efficiency),
    "--interactions": ("A*B", has_interaction),
    "--forbid": ("A=1 & B=1 & C=1", lambda r: ["1"] * 3 not in [row[:3] for row in r["added"]]),
    "--blocks": (None, lambda result: set(result["blocks"]) == {1}),
    "--block-count": (2, lambda result: set(result["blocks"]) == {1, 2}),
    "--replicates": (2, lambda result: len(off_centre(result)) == 16),
    "--time-limit": None,
    "--hard-to-change": ("B", lambda result: strata(result)["hard"] == [1]),
    "--whole-plots": (2, lambda result: len(set(result["whole_plots"])) == 2),
    "--quadratic": (None, has_squares),
    "--composite": (None, has_squares),
    "--axial": (2, lambda result: "2.5" in str(result["added"])),
    "--centre-points": (2, lambda result: result["added"].count(result["added"][-1]) >= 2),
    "--add": None,
    "--as-typed": None,
}  # fmt: skip
COMMANDS = {
    "best": (["2^4", "--time-limit", 0.05], BEST),
    "check": (["half.csv"], CHECK),
    "augment": (["half.csv", "--add", 8, "--time-limit", 0.05], AUGMENT),
}
# The words by which a note names a flag whose value it speaks of.
NAMED_AS = {"--strength": "(strength 3) is given up", "--resolution": "Resolution IV"}


@pytest.mark.parametrize("command", ALL_COMMANDS)
def test_every_option_is_in_the_tables(command):
    assert {flags_of(name)[0] for name, _ in options_of(command)} <= COMMANDS[command][1].keys()


@pytest.mark.parametrize("command", ALL_COMMANDS)
def test_every_pair_of_flags(oacat, with_catalog, command):
    Path("half.csv").write_text(HALF)
    start, table = COMMANDS[command]
    flags = {flag: entry for flag, entry in table.items() if entry}
    dropped, answered = [], 0
    for pair in combinations(flags, 2):
        Path("out.csv").unlink(missing_ok=True)
        words = [word for flag in pair for word in (flag, flags[flag][0]) if word is not None]
        result = oacat(command, *start, *words, "--json")
        assert "internal error" not in result.err, pair
        if result.status:
            continue
        answered += 1
        said = result.err + json.dumps(result.json["notes"])
        for flag in pair:
            is_named = f"{flag} " in said or NAMED_AS.get(flag, "\0") in said
            if not (is_named or flags[flag][1](result.json)):
                dropped.append((flag, pair))
    assert not dropped, str(dropped)
    assert answered > len(flags) ** 2 / 4


def test_a_resolution_that_nearly_gives_up_is_named(oacat):
    result = oacat("best", "3^4 2^3", "--resolution", "IV", "--nearly", "--time-limit", 0.2)
    assert "Resolution IV (strength 3) is given up" in " ".join(result.out.split())


def test_a_flag_that_is_given_twice_is_named(oacat):
    result = oacat("best", "2^3", "--runs", 4, "--runs=8", "--json")
    assert first(result.json)["runs"] == 8 and "--runs is given more than once" in result.err
