"""How good the answers are without a catalog or records, against published tables and known best arrays.

Run as `python benchmarks/quality.py [--full] [ROW ...]`, with rows among published, everyday,
requests and parents. More time never gives a worse answer, so a request that meets its figure with
a short time limit is not run again with the default one, unless `--full` is given.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import catalog
from catalog.answers.request import DEFAULT_TIME_LIMIT
from catalog.arrays.pattern import leading_zeros

_SHORT_LIMITS = (0.0, 1.0, 5.0)
_PARENT_LIMIT = 1.0
# Published figures are rounded to six places.
_ROUNDING = Fraction(1, 10**6)


class Case(NamedTuple):
    levels: str
    runs: int
    weight: int
    gwlp: list[Fraction]

    def __str__(self) -> str:
        return f"{self.levels} in {self.runs} runs"


class Result(NamedTuple):
    """`order` is −1 if ours is better, 0 if as good, and 1 if worse."""

    case: Case
    order: int
    seconds: float
    remark: str = ""
    is_weaker: bool = False


def cases(row: str) -> list[Case]:
    text = Path(__file__).with_name("figures").joinpath(f"{row}.txt").read_text(encoding="utf-8")
    fields = (line.split(" | ") for line in text.splitlines() if not line.startswith("#"))
    return [
        Case(levels, int(runs), int(weight), list(map(Fraction, " ".join(pattern).split())))
        for levels, runs, weight, *pattern in fields
    ]


def attempt(row: str, case: Case, limit: float) -> Result:
    started = perf_counter()
    runs = None if row == "everyday" else case.runs
    designs = catalog.best(case.levels, runs=runs, time_limit=limit, db="no catalog").designs
    result = partial(Result, case, seconds=perf_counter() - started)
    if not designs:
        return result(order=1, remark="no array", is_weaker=True)
    (design,) = designs
    if design.runs != case.runs:
        return result(order=1 if design.runs > case.runs else -1, remark=f"{design.runs} runs")
    for order, (ours, theirs) in enumerate(zip(design.gwlp, case.gwlp, strict=False), 1):
        if abs(ours - theirs) > _ROUNDING * (row == "published"):
            remark = f"A{order} = {float(ours):.6g}, against {float(theirs):.6g}"
            is_weaker = design.strength < leading_zeros(case.gwlp)
            return result(order=1 if ours > theirs else -1, remark=remark, is_weaker=is_weaker)
    return result(order=0)


def measure(row: str, full: bool, case: Case) -> Result:
    limits = (
        [_PARENT_LIMIT] if row == "parents" else [*_SHORT_LIMITS * (not full), DEFAULT_TIME_LIMIT]
    )
    for limit in limits:
        if (result := attempt(row, case, limit)).order <= 0:
            break
    return result


def report(row: str, results: list[Result], seconds: float) -> None:
    whole = sum(result.case.weight for result in results)
    met, better = (sum(r.case.weight for r in results if r.order <= most) for most in (0, -1))
    text = f"{row}: {met} of {whole} ({met / whole:.1%}) "
    if row in ("published", "everyday"):
        weaker = sum(result.is_weaker for result in results)
        text += f"as good or better, {better} better, {weaker} of a lower strength"
    else:
        text += (
            f"found, {sum(r.order > 0 and r.case.runs <= 32 for r in results)} missed up to 32 runs"
        )
    print(
        f"{text}; {seconds:.0f} s in all, {max(r.seconds for r in results):.1f} s at most",
        flush=True,
    )
    for result in results:
        if result.order > 0:
            print(f"  {result.case}: {result.remark}", flush=True)


def main() -> None:
    os.environ["OACAT_RECORDS"] = ""
    rows = [word for word in sys.argv[1:] if word != "--full"]
    for levels, runs in (("2^3 3^4", 36), ("2^20", 128)):
        catalog.best(levels, runs=runs, time_limit=2, db="no catalog")  # compiles the kernels
    with ProcessPoolExecutor() as pool:
        for row in rows or ("published", "everyday", "requests", "parents"):
            started = perf_counter()
            results = list(pool.map(partial(measure, row, "--full" in sys.argv), cases(row)))
            report(row, results, perf_counter() - started)


if __name__ == "__main__":
    main()
