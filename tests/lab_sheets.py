"""Filled sheets of this program, for tests to damage as a lab would."""

import numpy as np

import catalog

FOUR = {"Heat": [150, 180], "Time": [20, 40], "Dose": [1, 3], "Oil": ["olive", "rape"]}
THREE = {name: FOUR[name] for name in ("Heat", "Time", "Dose")}
SIX = {name: [10, 30] for name in "ABCDEF"}
PLANS = {
    "centre points": (FOUR, {"runs": 16, "centre_points": 4, "block_count": 2}),
    "split plot": (FOUR, {"runs": 16, "hard_to_change": "Heat", "whole_plots": 4}),
    "composite": (THREE, {"composite": True, "axial": "rotatable"}),
    "blocked composite": (THREE, {"composite": True, "axial": "rotatable", "block_count": 2}),
    "screening": (SIX, {"definitive": True}),
}


def sheet(plan, **more):
    """The filled sheet, in the order of the runs."""
    factors, options = PLANS[plan] if isinstance(plan, str) else plan
    design = catalog.best(factors, time_limit=0.05, **options, **more).designs[0]
    runs = catalog.run_sheet(design, seed=1).to_pandas()
    runs = runs.astype({name: object for name in runs if runs[name].dtype == "category"})
    for name in runs.columns[runs.isna().all()]:
        runs[name] = np.random.default_rng(len(name)).normal(50, 3, len(runs)).round(2)
    return runs


def check(runs, **options):
    (report,) = catalog.check(runs, **options)
    return report


def notes_of(report):
    return " ".join(report.notes)
