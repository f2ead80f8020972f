"""The D-efficiency of `best --nearly` against known figures, and beside pyoptex.

Run as `python benchmarks/efficiency.py [--time-limit SECONDS] [--search-seed N] [--alone]`. Our time
is that of the whole command, with no catalog. pyoptex's is that of its default ten tries alone,
once it is loaded and compiled. Both efficiencies are recomputed here from the runs.
"""

import argparse
import contextlib
import io
import json
from itertools import combinations
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np
from measuring import OACAT, measure

_SECONDS_ALLOWED = 5


class Case(NamedTuple):
    levels: list[int]
    runs: int
    figure: float
    interactions: str
    forbidden: list[str]

    @property
    def options(self) -> list[str]:
        words = ["--interactions", self.interactions] * bool(self.interactions)
        return words + [word for own in self.forbidden for word in ("--forbid", own)]

    @property
    def pairs(self) -> list[tuple[int, ...]]:
        if self.interactions == "all":
            return list(combinations(range(len(self.levels)), 2))
        named = filter(None, self.interactions.split(","))
        return [tuple(ord(name) - ord("A") for name in pair.split("*")) for pair in named]

    def __str__(self) -> str:
        extras = [self.interactions, f"{len(self.forbidden)} forbidden" * bool(self.forbidden)]
        return "; ".join(
            filter(None, [f"{','.join(map(str, self.levels))} in {self.runs}", *extras])
        )


def cases() -> list[Case]:
    text = Path(__file__).with_name("figures").joinpath("efficient.txt").read_text(encoding="utf-8")
    rows = (map(str.strip, line.split("|")) for line in text.splitlines() if line[0] != "#")
    return [
        Case(
            [*map(int, levels.split(","))],
            int(runs),
            float(figure),
            pairs,
            [*filter(None, cells.split("; "))],
        )
        for levels, runs, figure, pairs, cells in rows
    ]


def efficiency(case: Case, rows: np.ndarray) -> float:
    mains = []
    for count, column in zip(case.levels, rows.T, strict=True):
        basis = np.linalg.qr(np.column_stack([np.ones(count), np.eye(count)[:, 1:]]))[0]
        mains.append(basis[column, 1:] * np.sqrt(count))
    products = [
        np.einsum("ni,nj->nij", mains[a], mains[b]).reshape(len(rows), -1) for a, b in case.pairs
    ]
    matrix = np.column_stack([np.ones(len(rows)), *mains, *products])
    return float(np.exp(np.linalg.slogdet(matrix.T @ matrix / len(rows))[1] / matrix.shape[1]))


def ours(case: Case, options: list[str]) -> tuple[float, float]:
    request = [",".join(map(str, case.levels)), "--runs", str(case.runs), "--nearly", *case.options]
    result = measure([*OACAT, "best", *request, *options, "--json", "--db", "no catalog"])
    return efficiency(
        case, np.array(json.loads(result.output)["designs"][0]["array"])
    ), result.seconds


def pyoptex(case: Case) -> tuple[float, float]:
    from pyoptex._seed import set_seed
    from pyoptex.doe import fixed_structure as fixed
    from pyoptex.doe.fixed_structure.metric import Dopt
    from pyoptex.utils.model import model2Y2X, partial_rsm_names

    set_seed(1)
    factors = [
        fixed.Factor(f"F{f}", type="categorical", levels=list(map(str, range(count))))
        for f, count in enumerate(case.levels)
    ]
    to_matrix = model2Y2X(partial_rsm_names({factor.name: "lin" for factor in factors}), factors)
    started = perf_counter()
    with contextlib.redirect_stderr(io.StringIO()):
        functions = fixed.default_fn(factors, Dopt(), to_matrix)
        table, _ = fixed.create_fixed_structure_design(
            fixed.create_parameters(factors, functions, case.runs)
        )
    return efficiency(case, table.to_numpy().astype(int)), perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alone", action="store_true", help="without pyoptex")
    arguments, options = parser.parse_known_args()
    every, missed = cases(), 0
    # Kernels are compiled before anything is timed.
    for case in (every[1], every[-3]):
        ours(case, ["--time-limit", "2"])
    if not arguments.alone:
        pyoptex(every[0])
    print("| request | figure | ours | seconds | pyoptex | seconds |\n" + "| --- " * 6 + "|")
    for case in every:
        value, seconds = ours(case, options)
        is_met = round(value, 3) >= round(case.figure, 3) and seconds <= _SECONDS_ALLOWED
        missed += not is_met
        peer = " | "
        if not (arguments.alone or case.options):
            peer = "{:.4f} | {:.1f}".format(*pyoptex(case))
        row = f"| {case} | {case.figure:.4f} | {value:.4f} | {seconds:.1f} | {peer} |"
        print(row + " missed" * (not is_met), flush=True)
    print(f"{len(every) - missed} of {len(every)} figures met within {_SECONDS_ALLOWED} s")


if __name__ == "__main__":
    main()
