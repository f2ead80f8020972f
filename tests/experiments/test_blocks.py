"""--block-count and --blocks, with confounding recomputed from the written sheet."""

from itertools import combinations

import by_numpy
import numpy as np
import obvious
import pytest

import catalog
from catalog.arrays import parse_levels


def blocked(oacat, levels, *options):
    """The sheet's rows and blocks, what those take from each order, and the output."""
    result = oacat("best", levels, *options, "--time-limit", 1, "--output", "sheet.csv")
    sheet = by_numpy.read_sheet()
    rows, blocks = by_numpy.settings(sheet), sheet["block"].astype(int) - 1
    assert (np.diff(blocks) >= 0).all()
    taken = by_numpy.confounding(parse_levels(levels), rows, blocks)
    return rows, blocks, taken, " ".join(result.out.split())


@pytest.mark.parametrize(
    "options", [["--block-count", 2], ["--blocks"], ["--blocks", "--runs", 16]]
)
def test_two_blocks_of_four_factors_confound_abcd(oacat, options):
    _, _, taken, text = blocked(oacat, "2^4", *options)
    assert taken == (0, 0, 0, 1) and "A × B × C × D." in text and "No other split" in text


# The blocks of the full factorials are the cosets of the best linear codes.
@pytest.mark.parametrize(
    ("levels", "runs", "count", "least"),
    [
        ("2^3", 8, 4, (0, 3, 0)),
        ("2^4", 16, 4, (0, 1, 2, 0)),
        ("2^5", 32, 4, (0, 0, 2, 1, 0)),
        ("2^6", 64, 8, (0, 0, 4, 3, 0, 0)),
        ("2^7", 128, 8, (0, 0, 0, 7, 0, 0, 0)),
        ("3^3", 27, 3, (0, 0, 2)),
        ("3^4", 81, 9, (0, 0, 8, 0)),
    ],
)
def test_the_textbook_schemes_are_met(oacat, levels, runs, count, least):
    rows, blocks, taken, _ = blocked(oacat, levels, "--runs", runs, "--block-count", count)
    assert len(np.unique(rows, axis=0)) == runs and set(np.bincount(blocks)) == {runs // count}
    assert taken <= least


@pytest.mark.parametrize(("levels", "runs"), [("2^2 3", 12), ("2^5", 12), ("2^4", 8)])
def test_no_other_split_confounds_less(oacat, levels, runs):
    rows, _, taken, _ = blocked(oacat, levels, "--runs", runs, "--block-count", 2)
    halves = (
        np.isin(range(runs), own).astype(int) for own in combinations(range(1, runs), runs // 2)
    )
    assert taken == min(by_numpy.confounding(parse_levels(levels), rows, own) for own in halves)
    assert taken[0] == 0


def test_main_effects_are_kept_clear_before_the_gwlp(oacat):
    rows, _, taken, _ = blocked(oacat, "2^5", "--runs", 16, "--block-count", 8)
    assert taken[0] == 0 and by_numpy.pattern((2,) * 5, rows) == (0, 0, 0, 1, 0)


def test_what_cannot_be_kept_clear_is_said(oacat):
    _, _, taken, text = blocked(oacat, "2^3 3", "--runs", 12, "--block-count", 3)
    assert taken[0] == 1 / 8 and "confounded with main effects: D (6.25% of it)" in text


def test_without_a_size_blocks_are_orthogonal_arrays(oacat):
    rows, blocks, taken, text = blocked(oacat, "2^7", "--block-count", 4)
    assert len(rows) == 32 and taken[:2] == (0, 0) and "A smaller run size may do" in text
    assert obvious.has_strength((2,) * 7, rows[blocks == 3].tolist(), 2)


def test_replicates_are_blocks(oacat):
    rows, blocks, taken, text = blocked(
        oacat, "2^3 3", "--runs", 12, "--replicates", 3, "--block-count", 3
    )
    assert len({tuple(sorted(map(tuple, rows[blocks == b]))) for b in range(3)}) == 1
    assert not any(taken) and "3 blocks take nothing" in text and "28 residual degrees" in text


@pytest.mark.parametrize(
    ("replicates", "count", "share", "said"),
    [
        (4, 2, 0, "take nothing"),
        (2, 4, 1, ": A × B × C."),
        (3, 2, 1 / 9, "A × B × C (11.1% of it)"),
        (5, 2, 1 / 25, "(4% of it)"),
    ],
)
def test_blocks_are_counted_over_all_replicates(oacat, replicates, count, share, said):
    options = ["--runs", 8, "--replicates", replicates, "--block-count", count]
    _, blocks, taken, text = blocked(oacat, "2^3", *options)
    assert np.bincount(blocks).tolist() == [8 * replicates // count] * count
    assert taken == pytest.approx((0, 0, share), abs=1e-6) and said in text
    design = catalog.best("2^3", runs=8, replicates=replicates, block_count=count).designs[0]
    assert [row[2] - 1 for row in catalog.run_sheet(design).rows] == blocks.tolist()


def test_blocks_keep_clear_of_chosen_interactions(oacat):
    rows, blocks, _, _ = blocked(oacat, "2^5", "--interactions", "A*B,A*C,D*E", "--block-count", 2)
    value = by_numpy.efficiency((2,) * 6, np.column_stack([rows, blocks]), [(0, 1), (0, 2), (3, 4)])
    assert len(rows) == 16 and value == pytest.approx(1)


def test_blocks_in_an_array_that_is_nearly_orthogonal(oacat):
    rows, blocks, _, text = blocked(oacat, "2,3,4,5", "--runs", 20, "--nearly", "--block-count", 4)
    value = by_numpy.efficiency((2, 3, 4, 5, 4), np.column_stack([rows, blocks]))
    assert np.bincount(blocks).tolist() == [5] * 4 and value > 0.9
    contrasts = np.hstack([by_numpy.effect((2, 3, 4, 5), rows, [f]) for f in range(4)])
    inside = contrasts - np.array([contrasts[blocks == b].mean(axis=0) for b in blocks])
    left = np.linalg.det(inside.T @ inside / 20) ** (1 / 11)
    assert f"Allowing for the blocks, it is {left:.1%}" in text


def test_replicated_runs_are_split_together(oacat):
    options = ["--runs", 12, "--replicates", 2, "--block-count", 3]
    _, blocks, taken, _ = blocked(oacat, "2^5", *options)
    assert taken[0] == 0 and np.bincount(blocks).tolist() == [8, 8, 8]


def equal_splits(runs, size):
    """Every way to part these runs into blocks of this size."""
    if not runs:
        yield []
    for others in combinations(runs[1:], size - 1) if runs else ():
        rest = [run for run in runs[1:] if run not in others]
        yield from ([[runs[0], *others], *split] for split in equal_splits(rest, size))


@pytest.mark.parametrize(
    ("levels", "runs", "replicates", "count"),
    [("2^2", 4, 3, 2), ("2^2", 4, 2, 4), ("2 3", 6, 2, 3), ("2^3", 6, 2, 4)],
)
def test_a_claim_about_replicated_blocks_holds_for_the_sheet(
    oacat, levels, runs, replicates, count
):
    options = ["--runs", runs, "--replicates", replicates, "--block-count", count, "--nearly"]
    rows, _, taken, _ = blocked(oacat, levels, *options)
    (design,) = oacat("best", levels, *options, "--time-limit", 1, "--json").json["designs"]
    (claim,) = (item for item in design["evidence"] if item["kind"] == "split")
    assert claim["sizes"] == [len(rows) // count] * count
    seen = {}
    for split in equal_splits(list(range(len(rows))), len(rows) // count):
        content = tuple(sorted(tuple(sorted(map(tuple, rows[block].tolist()))) for block in split))
        seen.setdefault(content, np.argsort(np.concatenate(split)) // len(split[0]))
    least = min(by_numpy.confounding(parse_levels(levels), rows, own) for own in seen.values())
    assert taken[0] == least[0] and (taken == least or not claim["proven"])
