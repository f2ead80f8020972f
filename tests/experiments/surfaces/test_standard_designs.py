from itertools import combinations, product
from pathlib import Path

import by_definition
import numpy as np
import pytest

import catalog
from catalog.constructions.conference import conference_matrix, has_conference_matrix


def kinds(result):
    return {item["kind"]: item for item in result.as_json()["evidence"]}


def checked(rows, **options):
    rows = np.array(rows)[np.random.default_rng(0).permutation(len(rows))]
    lines = [[f"X{n}" for n in range(rows.shape[1])], *rows.tolist()]
    Path("runs.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    return catalog.check("runs.csv", **options)[0]


def composite(factors, distance, centres):
    axial = [sign * distance * row for row in np.eye(factors) for sign in (-1, 1)]
    return (
        np.vstack([list(product((-1, 1), repeat=factors)), axial, np.zeros((centres, factors))]) + 0
    )


def box_behnken(factors, centres):
    unit = np.eye(factors, dtype=int)
    pairs = combinations(unit, 2)
    edges = [x * a + y * b for a, b in pairs for x, y in product((-1, 1), repeat=2)]
    return np.vstack([edges, np.zeros((centres, factors), dtype=int)])


def test_every_conference_matrix_up_to_fifty_is_one():
    for order in filter(has_conference_matrix, range(51)):
        matrix, unit = conference_matrix(order), np.eye(order)
        assert (abs(matrix) == 1 - unit).all() and (matrix.T @ matrix == (order - 1) * unit).all()


@pytest.mark.parametrize(
    ("three", "two", "runs"),
    [(3, 0, 9), (6, 0, 13), (7, 0, 17), (21, 0, 49), (36, 0, 73), (45, 0, 93), (50, 0, 101),
     (4, 2, 14), (1, 3, 10), (8, 5, 30)],
)  # fmt: skip
def test_a_definitive_design_keeps_linear_effects_clear(three, two, runs):
    design = catalog.best((3,) * three + (2,) * two, definitive=True).designs[0]
    coded = np.hstack([design.array[:, :three] - 1, 2 * design.array[:, three:] - 1])
    second_order = by_definition.monomials(coded)[:, 1 + coded.shape[1] :]
    assert design.runs == runs and not (coded.T @ second_order).any()
    assert np.count_nonzero(coded[:, :three].T @ coded[:, :three]) == three
    with_squares = np.column_stack([np.ones(runs), coded, coded[:, :three] ** 2])
    assert np.linalg.matrix_rank(with_squares) == with_squares.shape[1]
    assert "definitive_screening" in kinds(design)


def test_the_blocks_of_a_definitive_design_take_nothing_from_linear_effects():
    design = catalog.best("3^6", definitive=True, block_count=3).designs[0]
    sums = [(design.array[design.blocks == block] - 1).sum(axis=0) for block in range(3)]
    assert design.runs == 15 and not np.any(sums)


@pytest.mark.parametrize(("factors", "cube"), [(2, 4), (4, 16), (5, 16), (6, 32), (8, 64)])
def test_a_composite_design_has_the_smallest_cube_and_can_be_rotatable(factors, cube):
    ends = {f"X{n}": [-1, 1] for n in range(factors)}
    answer = catalog.best(ends, composite=True, axial="rotatable", centre_points=2, time_limit=1)
    sheet = catalog.run_sheet(answer.designs[0], seed=0)
    values = np.array([row[2 : 2 + factors] for row in sheet.rows], dtype=float)
    assert len(values) == cube + 2 * factors + 2 and not values[[0, -1]].any()
    assert "outside the ranges" in " ".join(answer.notes)
    # Rotatable: the pure fourth moments are three times the mixed ones.
    mixed = (values[:, 0] ** 2 * values[:, 1] ** 2).sum()
    assert (values**4).sum(axis=0) == pytest.approx(3 * mixed, rel=0.002)


def test_axial_values_keep_units_and_a_negative_one_is_pointed_out():
    factors = {"Dose": ["0,5 g", "2,5 g"], "Time": [10, 15]}
    answer = catalog.best(factors, composite=True, axial=2)
    note = " ".join(answer.notes)
    assert "Dose from -0,5 g to 3,5 g" in note and "Time from 7,5 to 17,5" in note
    assert "below 0: Dose=-0,5 g." in answer.warnings[0]
    assert "outside" not in " ".join(catalog.best(factors, composite=True).notes)


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        (composite(2, 1.414, 3), "central_composite"),
        (composite(3, 1, 0), "central_composite"),
        (composite(4, 2, 7) * 5 + 100, "central_composite"),
        ((composite(3, 8**0.25, 6) * 15 + 165).round(3), "central_composite"),
        (box_behnken(3, 3), "box_behnken"),
        (box_behnken(5, 6), "box_behnken"),
    ],
)
def test_check_names_a_design_and_never_calls_it_bad(rows, kind):
    report = checked(rows)
    assert kind in kinds(report) and kinds(report)["estimability"]["quadratic"]
    assert not any(words in repr(report) for words in ("Resolution I", "not estimable", "Do not"))


def test_a_design_with_a_run_missing_or_changed_has_no_name():
    slipped = box_behnken(3, 3)
    slipped[0, 0] *= -1
    for rows in (composite(3, 2, 2)[1:], np.delete(composite(3, 2, 2), 9, axis=0), slipped):
        assert not {"central_composite", "box_behnken"} & kinds(checked(rows)).keys()


def test_estimability_comes_from_the_values_and_not_their_ranks():
    def fits(rows):
        own = kinds(checked(rows, columns=["1-4"] if rows.shape[1] == 4 else ["1-2"]))[
            "estimability"
        ]
        return own["linear"], own["quadratic"]

    # All runs of the first lie on a sphere. The second has the same ranks.
    assert fits(composite(4, 2, 0)) == (True, False)
    assert fits(composite(4, 1.5, 0)) == (True, True)
    assert fits(np.array([[1, 1], [2, 2], [3, 3]] * 2)) == (False, False)
    assert fits(np.array([[1, 1], [2, 2], [3, 9]] * 2)) == (True, False)
    assert kinds(checked(composite(2, 1.414, 0)))["estimability"]["barely"]


@pytest.mark.parametrize(("factors", "order"), [(4, 4), (6, 6), (6, 10)])
def test_check_names_a_definitive_design_even_where_it_is_an_orthogonal_array(factors, order):
    half = conference_matrix(order)[:, :factors]
    report = checked(10 * np.vstack([half, -half, np.zeros((1, factors), dtype=int)]) + 50)
    text = " ".join(repr(report).split())
    assert "a definitive screening design" in text and "clear of every second-order term" in text
    assert kinds(report)["estimability"]["squares"] and "Do not run" not in text


def test_centre_points_that_are_added_leave_a_composite_design_sound():
    checked(composite(2, 1.414, 1))
    result = catalog.augment("runs.csv", centre_points=2)
    assert [list(map(float, run)) for run in result.added] == [[0, 0]] * 2
    assert "central_composite" in kinds(result) and "Do not run" not in repr(result)


def test_a_dummy_level_has_proportional_frequencies():
    rows = [(a, b, (a + b) % 3 % 2) for a, b in product(range(3), repeat=2)]
    report = checked(rows)
    assert "proportional_frequencies" in kinds(report) and "Resolution I" not in repr(report)
    assert "proportional_frequencies" not in kinds(checked([*rows, rows[0]]))


AMOUNTS = {"Heat": [150, 180], "Time": [10, 30], "Dose": [1, 2]}
THREE_LEVELS = {name: [1, 2, 3] for name in "ABC"}
TOOL = {"Tool": ["old", "new"]}


@pytest.mark.parametrize(
    ("factors", "options", "kind"),
    [
        (AMOUNTS, {"composite": True, "axial": "rotatable", "block_count": 3}, "central_composite"),
        (AMOUNTS, {"composite": True, "replicates": 2, "centre_points": 5}, "central_composite"),
        ("3^2", {"composite": True, "axial": 1.5, "centre_points": 1}, "central_composite"),
        (
            AMOUNTS | {"Heat": [160, 170]},
            {"composite": True, "axial": "rotatable"},
            "central_composite",
        ),
        (AMOUNTS, {"definitive": True, "centre_points": 2}, "definitive_screening"),
        (AMOUNTS | TOOL, {"definitive": True, "block_count": 2}, "definitive_screening"),
        (AMOUNTS, {"quadratic": True, "runs": 13}, "polynomial_efficiency"),
        (AMOUNTS | TOOL, {"runs": 8, "block_count": 2, "centre_points": 4}, "centre_points"),
        # With two centre points, Heat would be a balanced factor of three levels.
        ({"Heat": [1, 2], "Shift": ["a", "b"]} | TOOL, {"centre_points": 3}, "centre_points"),
        (THREE_LEVELS, {"centre_points": 2}, "centre_points"),
        (THREE_LEVELS | TOOL, {"centre_points": 3}, "centre_points"),
        ({"A": [1, 2, 3, 4], "B": [1, 2], "C": [1, 2]}, {"centre_points": 3}, "centre_points"),
    ],
)
def test_our_own_sheets_read_back_as_what_they_are(factors, options, kind):
    design = catalog.best(factors, time_limit=0.1, **options).designs[0]
    catalog.run_sheet(design, seed=3).write("sheet.csv")
    (report,) = catalog.check("sheet.csv")
    assert report.factors == design.factors and kind in kinds(report)
    assert "Resolution I." not in repr(report) and "Do not run" not in repr(report)
    if kind == "centre_points":
        assert report.gwlp == design.gwlp
        assert kinds(report)[kind]["count"] == options["centre_points"]


def test_a_grid_with_two_odd_repeats_is_no_composite_design():
    report = checked([*product((1, 2, 3), repeat=2), (2, 1), (3, 2)])
    assert "composite" not in str(report) and list(report.power) == ["X0", "X1"]


@pytest.mark.parametrize(
    "half",
    [
        [(-1, -1, 1), (-1, 1, 0), (1, -1, 1)],
        [(1, 1, 1), (1, -1, 1), (-1, 1, 1), (1, 1, 1), (1, 1, 0), (1, -1, 0)],
    ],
)
def test_mirror_images_alone_are_no_definitive_screening_design(half):
    assert "definitive" not in str(checked(np.vstack([half, np.negative(half)])))


def test_a_definitive_screening_design_of_one_amount_keeps_its_name():
    factors = {"Heat": [1, 2, 3], "Oil": ["a", "b"], "Lid": ["on", "off"]}
    catalog.run_sheet(catalog.best(factors, definitive=True).designs[0]).write("sheet.csv")
    assert "definitive screening design" in " ".join(str(catalog.check("sheet.csv")[0]).split())


@pytest.mark.parametrize("runs", [7, 8, 10, 11, 12, 14])
def test_a_nearly_orthogonal_sheet_is_checked_by_its_own_model(runs):
    design = catalog.best("3^2", runs=runs, nearly=True, time_limit=0.1).designs[0]
    catalog.run_sheet(design).write("sheet.csv")
    assert catalog.check("sheet.csv")[0].power == pytest.approx(design.power)
