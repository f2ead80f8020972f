"""Split plots: their aberration against known figures, and their D-efficiency beside pyoptex's.

Run as `python benchmarks/plots.py [--alone]`, which leaves pyoptex out. Both programs have their
default effort, and equal variances in the two strata. Times are CPU seconds once the code is
loaded, with no catalog. det(X'V⁻¹X) is recomputed here from the runs of both.
"""

import contextlib
import io
import sys
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from string import ascii_uppercase
from time import process_time
from typing import Any, Literal, NamedTuple

import numpy as np

# Determinants whose p-th roots differ by less than this share are equal.
_ROUNDING = 1e-6


class Case(NamedTuple):
    """The first `hard` factors are hard to change."""

    levels: tuple[int, ...]
    hard: int
    plots: int
    runs: int
    model: Literal["main effects", "interactions", "quadratic"] = "main effects"

    def __str__(self) -> str:
        hard, easy = self.levels[: self.hard], self.levels[self.hard :]
        factors = " + ".join(",".join(map(str, own)) for own in (hard, easy))
        return f"{factors} in {self.plots} × {self.runs // self.plots}; {self.model}"


EFFICIENT = [
    Case((2, 2, 3, 4, 5), 1, 4, 20),
    Case((3, 2, 2, 2, 2, 3, 3), 2, 7, 21),
    Case((2,) * 12, 3, 6, 18),
    Case((4, 3, 3, 3, 3, 2, 2, 5), 2, 10, 30),
    Case((2,) * 5, 2, 6, 18, "interactions"),
    Case((2,) * 7, 2, 8, 40, "interactions"),
    Case((3, 2, 2, 3), 1, 6, 30, "interactions"),
    Case((3,) * 3, 1, 5, 15, "quadratic"),
    Case((3,) * 4, 2, 7, 28, "quadratic"),
    Case((3,) * 6, 2, 10, 50, "quadratic"),
]


def ours(case: Case) -> Any:
    # Put off, so that pyoptex can be run where this package is not installed.
    import catalog

    models: dict[str, dict[str, Any]] = {
        "interactions": {"interactions": "all"},
        "quadratic": {"quadratic": True},
    }
    answer = catalog.best(
        case.levels,
        runs=case.runs,
        hard_to_change=list(ascii_uppercase[: case.hard]),
        whole_plots=case.plots,
        db="no catalog",
        **models.get(case.model, {}),
    )
    return answer.designs[0]


def pyoptex(case: Case) -> np.ndarray:
    from pyoptex._seed import set_seed
    from pyoptex.doe.fixed_structure import Factor
    from pyoptex.doe.fixed_structure import splitk_plot as split
    from pyoptex.doe.fixed_structure.splitk_plot.metric import Dopt
    from pyoptex.utils.model import model2Y2X, partial_rsm_names

    set_seed(1)
    easy, hard = split.Plot(0, case.runs // case.plots, 1), split.Plot(1, case.plots, 1)
    is_quadratic = case.model == "quadratic"
    factors = [
        Factor(
            f"F{f}",
            hard if f < case.hard else easy,
            type="continuous" if is_quadratic else "categorical",
            levels=[-1, 0, 1] if is_quadratic else list(map(str, range(count))),
        )
        for f, count in enumerate(case.levels)
    ]
    kind = {"main effects": "lin", "interactions": "tfi", "quadratic": "quad"}[case.model]
    to_matrix = model2Y2X(partial_rsm_names({factor.name: kind for factor in factors}), factors)
    with contextlib.redirect_stderr(io.StringIO()):
        functions = split.default_fn(factors, Dopt(), to_matrix)
        table, _ = split.create_splitk_plot_design(split.create_parameters(factors, functions))
    rows = table.to_numpy().astype(float).round().astype(int)
    return rows + 1 if is_quadratic else rows


def information(case: Case, rows: np.ndarray) -> float:
    """det(X'V⁻¹X)^(1/p) in indicator coding, for runs that stand in the order of their plots."""
    plots = np.arange(case.runs) * case.plots // case.runs
    assert len(np.unique(np.column_stack([plots, rows[:, : case.hard]]), axis=0)) == case.plots
    mains = [np.eye(count)[column, 1:] for count, column in zip(case.levels, rows.T, strict=True)]
    columns = [np.ones(case.runs), *mains]
    if case.model == "quadratic":
        columns += [a * b for a, b in combinations(rows.T, 2)]
    elif case.model == "interactions":
        columns += [x * y for a, b in combinations(mains, 2) for x in a.T for y in b.T]
    matrix, covariance = np.column_stack(columns), np.eye(case.runs) + (plots[:, None] == plots)
    logarithm = np.linalg.slogdet(matrix.T @ np.linalg.solve(covariance, matrix))[1]
    return float(np.exp(logarithm / matrix.shape[1]))


def timed(program: Callable[[Case], Any], case: Case) -> tuple[Any, float]:
    started = process_time()
    return program(case), process_time() - started


def aberration() -> None:
    text = Path(__file__).with_name("figures").joinpath("plots.txt").read_text(encoding="utf-8")
    lines = [line.split(" | ") for line in text.splitlines() if not line.startswith("#")]
    met, better, proven, longest = 0, 0, 0, 0.0
    for *numbers, pattern in lines:
        hard, easy, plots, runs = map(int, numbers)
        case = Case((2,) * (hard + easy), hard, plots, runs)
        design, seconds = timed(ours, case)
        found = list(design.gwlp[:6])
        figure = list(map(int, pattern.split()))[: len(found)]
        means = design.array[:, hard:].reshape(plots, -1, easy).mean(axis=1)
        if (means == 0.5).all() and found <= figure:
            met, better, proven = met + 1, better + (found < figure), proven + design.proven
        else:
            print(f"  {case}: {', '.join(map(str, found))}", flush=True)
        longest = max(longest, seconds)
    print(
        f"plots: {met} of {len(lines)} as good or better, {better} better, {proven} proven best; "
        f"{longest:.1f} s at most",
        flush=True,
    )


def efficiency() -> None:
    pyoptex(EFFICIENT[0])
    print("| request | ours / pyoptex | seconds | pyoptex's seconds |\n" + "| --- " * 4 + "|")
    met = 0
    for case in EFFICIENT:
        (design, seconds), (rows, peer_seconds) = timed(ours, case), timed(pyoptex, case)
        ratio = information(case, design.array) / information(case, rows)
        met += ratio > 1 - _ROUNDING
        print(f"| {case} | {ratio:.4f} | {seconds:.1f} | {peer_seconds:.1f} |", flush=True)
    print(f"{met} of {len(EFFICIENT)} as efficient as pyoptex, or more")


def main() -> None:
    # Kernels are compiled before anything is timed.
    for case in (EFFICIENT[0], Case((2,) * 9, 7, 16, 32)):
        ours(case)
    aberration()
    if "--alone" not in sys.argv:
        efficiency()


if __name__ == "__main__":
    main()
