"""Every kind of evidence against brute force, and the sentences that once lost a condition."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import prod
from pathlib import Path

import by_numpy
import numpy as np
import obvious
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import catalog
from catalog.answers import evidence
from catalog.arrays import Array, gwlp, parse_levels

# Levels, a strength, and the runs up to which every array can be listed in a moment.
SMALL = [
    ((2, 2), 1, 8), ((2, 2, 2), 1, 8), ((2, 3), 1, 12), ((2, 2, 3), 1, 6), ((2, 2, 2), 2, 16),
    ((2, 2, 2, 2), 2, 12), ((2, 2, 3), 2, 12), ((3, 3, 3), 2, 9), ((2, 2, 2), 3, 16),
    ((2, 2, 2, 2), 3, 16), ((2, 2, 4), 2, 16), ((2, 2, 2, 2, 2), 2, 8),
]  # fmt: skip
EIGHT = [[a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]


@cache
def every(levels, strength, runs):
    """Each array with its GWLP, best first."""
    if any(runs % prod(some) for some in combinations(levels, strength)):
        return []
    return sorted(
        (gwlp(Array(levels, rows)), rows) for rows in obvious.arrays(levels, strength, runs)
    )


@cache
def splits(levels, strength, rows):
    sizes = [n for n in range(2, len(rows) // 2 + 1) if every(levels, strength, n)]
    return any(obvious.subarrays(levels, rows, n, strength) for n in sizes)


def patterns(levels, strength, runs, blocks=False):
    found = every(levels, strength, runs)
    return [own for own, rows in found if not blocks or splits(levels, strength, rows)]


def holds(item, levels, strength, design=None):
    """Whether one piece of evidence is true, by its own fields."""
    levels, strength = parse_levels(item.get("levels", levels)), item.get("strength", strength)
    if item["kind"] == "multiples":
        return not any(every(levels, strength, n) for n in range(1, 25) if n % item["divisor"])
    runs = item.get("runs") or design.runs
    blocks = item.get("blocks") is True
    match item["kind"]:
        case "divisibility" | "rao" | "empty_slice" | "infeasible":
            return not every(levels, strength, runs)
        case "no_block_sizes" | "no_split":
            return not patterns(levels, strength, runs, blocks=True)
        case "smallest":
            return not any(patterns(levels, strength, n, blocks) for n in range(1, runs))
        case "open_below":
            return item["below"] < runs
        case "best_in_budget":
            sizes = range(1, item["max_runs"] + 1)
            best = min((p, n) for n in sizes for p in patterns(levels, strength, n, blocks))
            return not item["proven"] or best == (design.gwlp, runs)
    rows = tuple(sorted(map(tuple, design.array.tolist())))
    best = patterns(levels, min(strength, design.strength), runs)[0]
    match item["kind"]:
        case "full_factorial":
            return rows == tuple(sorted(obvious.cells(levels) * item["replicates"]))
        case "slice":
            designs = {
                min(obvious.relabellings(levels, own)): p
                for p, own in sampled(levels, strength, runs)
            }
            ranked = sorted(designs.values())
            found = (len(ranked), ranked[item["rank"] - 1], design.gwlp == best)
            return found == (item["designs"], design.gwlp, item["tied"])
        case "distance_bound" | "least_in_prefix":
            return tuple(map(Fraction, item["gwlp"])) <= best
        case "prefix":
            limits = [Fraction(item[key]) for key in ("bound", "next_bound") if item[key]]
            ranked = [p for p, _ in sampled(levels, strength, runs)]
            ranked = [p for p in ranked if list(p[strength : strength + len(limits)]) <= limits]
            found = (len(ranked), ranked[item["rank"] - 1], design.gwlp == best)
            return found == (item["designs"], design.gwlp, item["tied"])
        case "unbeatable":
            return design.gwlp == best
        case "paper_bound" | "linear_program" | "empty_prefix":
            order = item["order"]
            conditional = design.proven_orders >= order - 1
            return not conditional or best[order - 1] >= Fraction(item["bound"])
        case "gap":
            at = item["order"] - 1
            return design.gwlp[:at] == best[:at] and Fraction(item["bound"]) <= best[at]
        case "union":
            parts = [design.array[design.blocks == b].tolist() for b in set(design.blocks)]
            sized = sorted(map(len, parts)) == item["sizes"]
            return sized and all(obvious.has_strength(levels, part, strength) for part in parts)
        case "best_that_splits":
            return best < design.gwlp == patterns(levels, strength, runs, blocks=True)[0]
        case "split":
            own = by_numpy.confounding(levels, design.array, design.blocks)
            others = (np.random.default_rng(n).permutation(design.blocks) for n in range(20))
            rivals = [by_numpy.confounding(levels, design.array, other) for other in others]
            return not item["proven"] or own <= min(rivals)
        case "pair_coverage":
            pairs = list(combinations(range(len(levels)), 2))
            covered = sum(len({(row[a], row[b]) for row in rows}) for a, b in pairs)
            allowed = sum(levels[a] * levels[b] for a, b in pairs)
            return (item["covered"], item["allowed"]) == (covered, allowed)
        case "estimability":
            lines = np.column_stack([np.ones(runs), rows])
            return item["linear"] == (np.linalg.matrix_rank(lines) == 1 + len(levels))
        case "slip":
            return all(
                obvious.has_strength(parse_levels(own["levels"]), repaired(design.array, own), 2)
                for own in item["repairs"]
            )
        case "block_loss":
            return (item["order"], item["effects"]) == block_loss(
                levels, design.array, design.blocks
            )
    return item["kind"] in ("construction", "search", "joined")  # these claim nothing


def repaired(array, repair):
    rows = array.tolist()
    for change in repair["changes"]:
        rows[change["run"]][change["factor"]] = change["new"]
    if repair["extra"] is not None:
        del rows[repair["extra"]]
    return [*rows, repair["missing"]] if repair["missing"] else rows


@cache
def sampled(levels, strength, runs):
    """One array of each design."""
    seen, firsts = set(), []
    for pattern, rows in every(levels, strength, runs):
        if rows not in seen:
            seen.update(obvious.relabellings(levels, rows))
            firsts.append((pattern, rows))
    return firsts


def block_loss(levels, rows, blocks):
    """By projecting each effect's characters on the block means."""
    for order in range(1, len(levels) + 1):
        effects = []
        for factors in combinations(range(len(levels)), order):
            counts, taken = np.array(levels)[list(factors)], []
            for alpha in product(*(range(1, count) for count in counts)):
                values = np.exp(2j * np.pi * rows[:, factors] @ (alpha / counts))
                means = np.array([values[blocks == block].mean() for block in blocks])
                taken.append(np.mean(abs(means - values.mean()) ** 2))
            if share := Fraction(np.mean(taken)).limit_denominator(10**5):
                effects.append([list(factors), str(share)])
        if effects:
            return order, effects[:10]
    return None, []


@settings(max_examples=300)
@given(st.data())
def test_the_evidence_of_best_holds(catalog_file, data):
    levels, strength, most = data.draw(st.sampled_from(SMALL))
    size = data.draw(st.sampled_from([most, most, most // 2, most * 3 // 4, most - 1]))
    options = data.draw(st.sampled_from([{"runs": size}, {"max_runs": size}, {}]))
    blocks = data.draw(st.booleans()) and (bool(options) or levels == (2, 2, 2))
    answer = catalog.best(
        levels,
        strength=strength,
        blocks=blocks,
        top=data.draw(st.sampled_from([1, 3])),
        time_limit=data.draw(st.sampled_from([0, 2])),
        db=data.draw(st.sampled_from([catalog_file, "none.db"])),
        **options,
    )
    first = answer.designs[0] if answer.designs else None
    assert all(holds(item, levels, strength, first) for item in answer.as_json()["evidence"])
    if answer.status == "impossible":
        sizes = [size] if "runs" in options else range(1, size + 1)
        assert answer.as_json()["evidence"]
        assert not any(patterns(levels, strength, runs, blocks) for runs in sizes)
    for design in answer.designs:
        best = patterns(levels, strength, design.runs)[0]
        assert design.gwlp == obvious.gwlp(levels, design.array.tolist())
        assert design.gwlp[: design.proven_orders] == best[: design.proven_orders]
        assert design.proven == (design.proven_orders == len(levels))
        assert design.lower_bound <= (*best, 0)[strength]
        for item in design.as_json()["evidence"]:
            assert holds(item, levels, strength, design), item


@settings(max_examples=100)
@given(st.data())
def test_the_evidence_of_check_holds(catalog_file, data):
    levels, strength, runs = data.draw(st.sampled_from(SMALL))
    pattern, rows = data.draw(st.sampled_from(every(levels, strength, runs)))
    db = data.draw(st.sampled_from([catalog_file, "none.db"]))
    (report,) = catalog.check(rows, strength=strength, db=db)
    # A few small arrays are designs for amounts, which tests/experiments/surfaces is about.
    kinds = {item["kind"] for item in report.as_json()["evidence"]}
    assume(report.runs == runs and "definitive_screening" not in kinds)
    known = patterns(levels, strength, runs)
    assert report.best_gwlp in (None, known[0]) and (not report.proven or pattern == known[0])
    for item in report.as_json()["evidence"]:
        if item["kind"] == "beaten":
            rival = tuple(map(Fraction, item["gwlp"]))
            assert rival in known and rival < pattern and (rival == known[0] or not item["proven"])
        elif item["kind"] in ("union", "irreducible"):
            assert splits(levels, item["strength"], rows) == (item["kind"] == "union")
        else:
            assert holds(item, levels, strength, report)


def test_each_kind_has_its_own_name():
    every = vars(evidence).values()
    kinds = [own.kind for own in every if "kind" in getattr(own, "__dict__", ())]
    assert len(kinds) == len(set(kinds)) > 15


def rank_of(answer):
    return [(design.runs, design.gwlp) for design in answer.designs] or [(10**9,)]


@pytest.mark.parametrize(
    ("levels", "size"),
    [("2^3 3^4", {}), ("2^13", {"runs": 44}), ("2^9 3", {"max_runs": 40}), ("2^8 5", {})],
    ids=str,
)
def test_more_time_is_never_worse(levels, size):
    answers = [catalog.best(levels, time_limit=limit, **size) for limit in (0, 0.3, 1, 2.5)]
    ranks = [rank_of(answer)[0][bool(size) :] or ((10**9,),) for answer in answers]
    assert ranks == sorted(ranks, reverse=True) and ranks[0] != ranks[-1]


@pytest.mark.parametrize(("levels", "step"), [("2^10", 12), ("2^4 3", 12), ("3^7", 18)])
def test_a_larger_budget_is_never_worse(levels, step):
    budgets = [*range(step, 7 * step, step), 243, 512, 1024]
    found = [catalog.best(levels, max_runs=n, time_limit=0.6).designs[0].gwlp for n in budgets]
    assert found == sorted(found, reverse=True) and len(set(found)) >= 3


def test_cheap_sources_go_first_at_every_size():
    assert catalog.best("2^10", max_runs=1024, time_limit=0).designs[0].runs == 1024
    alone, within = (
        catalog.best("2^30", time_limit=0, **{key: 2048}) for key in ("runs", "max_runs")
    )
    assert within.designs[0].gwlp <= alone.designs[0].gwlp and alone.designs[0].gwlp[3] <= 9


def words(result):
    return " ".join(result.out.split())


def save(rows, header):
    np.savetxt("array.csv", rows, "%d", ",", header=header, comments="")
    return "array.csv"


def test_a_claim_states_its_strength(oacat):
    strong, plain = (catalog.augment(EIGHT, 16, strength=t) for t in (3, 2))
    assert (strong.gwlp[3], plain.gwlp[3]) == (Fraction(31, 9), Fraction(23, 9))
    assert "among all arrays of strength 3 and 16 runs" in strong.reason
    full = save(obvious.cells((2, 2, 2)), "A,B,C")
    assert "irreducible at strength 3" in words(oacat("check", full, "--strength", 3))
    reason = catalog.best("2^3", strength=3, runs=8, blocks=True).reason
    assert "Each block must have strength 3" in reason


def test_blocks_take_their_share(oacat):
    text = words(oacat("best", "2^4", "--runs", 16, "--blocks"))
    assert "10 residual degrees of freedom after 2 blocks" in text
    assert "every interaction" not in text and "confounded with interactions of" in text
    rows = [[1 + 2 * (a ^ b) + (a ^ c), a, b, c] for a, b, c in obvious.cells((2, 2, 2))]
    text = words(oacat("check", save(rows, "Block,P,Q,R")))
    assert "confounded with two-factor interactions: P × Q, P × R and Q × R." in text
    assert "every interaction" not in text and "take 3 degrees of freedom" in text


def test_no_claim_contradicts_the_next(oacat):
    result = oacat("best", "2^2 3", "--top", 5)
    assert result.out.count("GWLP") == 2 and "is the only" not in result.out
    text = words(
        oacat("check", save([[0, 0], [1, 1]] * 2 + [[0, 1], [1, 0]], "A,B"), "--columns", "A,B")
    )
    assert "not an orthogonal array" in text and "each part balanced (strength 1)" in text
    assert text.count("orthogonal array") == 1


def test_a_replicated_fraction_is_compared_with_the_factorial(oacat):
    square = [[a, b, (a + b) % 4] for a in range(4) for b in range(4)]
    assert "the full factorial, would lower A3 from 3 to 0" in words(
        oacat("check", save(square * 4, "A,B,C"))
    )
    assert catalog.check("array.csv")[0].best_gwlp == (0, 0, 0)


def test_added_runs_follow_centre_points_and_missing_responses_are_counted(oacat):
    rows = ["1,1,-1,-1,3.5", "2,1,-1,1,", "3,1,1,-1,4.5", "4,1,1,1,", "5,0,0,0,4.1", "6,0,0,0,4.2"]
    Path("done.csv").write_text("\n".join(["RunOrder,CenterPt,P,Q,Result", *rows]))
    result = catalog.augment("done.csv", 4)
    assert [row[1] for row in result.run_sheet().rows] == [7, 8, 9, 10]
    assert any("2 rows have no response" in note for note in result.notes)
