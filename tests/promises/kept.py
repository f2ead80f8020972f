"""When a later answer keeps an earlier one: it has the same keys, and says the same or better."""

from fractions import Fraction

import pytest

# Once false, these may turn true, since later releases prove more.
CLAIMS = {"proven", "smallest"}
# A later release may raise these.
FLOORS = {"lower_bound", "proven_orders"}
# These describe the array that a search chose, which may be any that is as good.
OF_THE_ARRAY = {"array", "repeated_runs", "generalized_resolution", "generators", "alias_chains"}

# Kinds of evidence. Another method, or a better proof, may take the place of these.
REPLACEABLE = {
    "construction",
    "search",
    "paper_bound",
    "distance_bound",
    "linear_program",
    "stored_bound",
    "gap",
}
# These keep their keys, but their values belong to the chosen array or to the solver.
VARYING = {"efficiency", "block_loss", "infeasible", "union", "irreducible", "chosen_size"}


def assert_kept(old, new, key=None):
    if isinstance(old, dict):
        assert old.keys() <= new.keys()
        for name in old.keys() - _free_keys(old, new):
            assert_kept(old[name], new[name], name)
    elif key == "evidence":
        _assert_evidence_kept(old, new)
    elif key == "blocks" and isinstance(old, list):
        assert sorted(map(old.count, set(old))) == sorted(map(new.count, set(new)))
    elif key in FLOORS:
        assert type(new) is type(old) and Fraction(new) >= Fraction(old), key
    elif key in CLAIMS:
        assert isinstance(new, bool) and new >= old, key
    elif key == "best_gwlp" and old is None:
        pass  # more may be known
    elif key == "notes":
        assert isinstance(new, list)
    elif isinstance(old, list):
        assert len(old) == len(new), key
        for before, now in zip(old, new, strict=True):
            assert_kept(before, now, key)
    elif isinstance(old, float):
        assert new == pytest.approx(old), key
    else:
        assert old == new, key


def _free_keys(old, new):
    """The keys whose values may differ, once the new array is seen to be no worse."""
    if "added" in old:
        free = {"added"}
    elif "array" in old and not old["label"]:
        free = set(OF_THE_ARRAY)
    else:
        return set()
    if "gwlp" not in old or old.get("proven") is not False:
        return free
    if (old.get("d_efficiency") or 1) < 1:
        assert new["d_efficiency"] >= old["d_efficiency"] - 1e-9
        return free | {"gwlp", "strength", "d_efficiency"} | FLOORS
    assert list(map(Fraction, new["gwlp"])) <= list(map(Fraction, old["gwlp"]))
    return free | {"gwlp", "strength"}


def _assert_evidence_kept(old, new):
    by_kind = {item["kind"]: item for item in new}
    for item in old:
        kind = item["kind"]
        assert kind in by_kind or kind in REPLACEABLE, kind
        if kind in REPLACEABLE | VARYING:
            assert item.keys() <= by_kind.get(kind, item).keys(), kind
        else:
            assert_kept(item, by_kind[kind])
