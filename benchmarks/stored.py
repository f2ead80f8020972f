"""What the standard catalog and the records do for the everyday requests, as whole processes."""

import json
from fractions import Fraction
from statistics import median

from measuring import OACAT, measure
from quality import cases

from catalog.store.files import catalog_path, connect_read_only

QUICK_SECONDS = 0.5


def main() -> None:
    known = set(connect_read_only(catalog_path()).execute("SELECT levels, runs FROM best_known"))
    totals, seconds = dict.fromkeys(("stored", "quick", "proven", "first proven", "worse"), 0), []
    for case in cases("everyday"):
        run = measure([*OACAT, "best", case.levels, "--json"])
        (design,) = json.loads(run.output)["designs"]
        ours = (design["runs"], list(map(Fraction, design["gwlp"]))[: len(case.gwlp)])
        is_stored = (case.levels, design["runs"]) in known
        seconds += [run.seconds] * is_stored
        for name, holds in {
            "stored": is_stored,
            "quick": is_stored and run.seconds < QUICK_SECONDS,
            "proven": design["proven"],
            "first proven": design["proven"] or design["proven_orders"] > design["strength"],
            "worse": ours > (case.runs, case.gwlp),
        }.items():
            totals[name] += case.weight * holds
        if ours > (case.runs, case.gwlp) or (is_stored and run.seconds >= QUICK_SECONDS):
            print(f"  {case}: {design['runs']} runs, {design['gwlp'][2:4]}, in {run.seconds:.1f} s")
    print(
        "stored, of 200 everyday requests:", ", ".join(f"{n} {name}" for name, n in totals.items())
    )
    print(f"A stored answer takes {median(seconds):.2f} s in the median.")


if __name__ == "__main__":
    main()
