"""How good the shipped records are, and the answers without a catalog or records.

Run as `python benchmarks/quality.py [--full] [ROW ...]`. The rows closed, constructed and seeds
judge the records. The rows published, everyday, requests, parents, ordered and quadratic judge
the search alone. More time never gives a worse answer, so a request that meets its figure with a
short time limit is not run again with the default one, unless `--full` is given.
"""

import os
import sys
from collections import Counter
from concurrent.futures import Executor, ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random
from time import perf_counter
from typing import NamedTuple
from unittest.mock import patch

import catalog
from catalog.answers.request import DEFAULT_TIME_LIMIT
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp
from catalog.pipeline.records.closure import shipped_trials, winners
from catalog.store.record_text import Record, shipped
from catalog.store.rows import stored_levels

_SHORT_LIMITS = (0.0, 1.0, 5.0)
_PARENT_LIMIT = 1.0
# Published figures are rounded to six places.
_ROUNDING = Fraction(1, 10**6)
_ROUNDED_ROWS = ("published", "constructed", "ordered")
_STEPS_A_TASK = 200
# A quadratic model's figure is met by this share of it, within so many seconds.
_QUADRATIC_SHARE, _QUADRATIC_SECONDS = 0.995, 5
# So many small open records are searched again, with a seed that the hunt never uses.
_SAMPLE, _MOST_RUNS, _MOST_FACTORS, _NEW_SEED = 40, 72, 12, 7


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
    ask = partial(catalog.best, ordered="all" if row == "ordered" else None, db="no catalog")
    designs = ask(case.levels, runs=runs, time_limit=limit).designs
    result = partial(Result, case, seconds=perf_counter() - started)
    if not designs:
        return result(order=1, remark="no array", is_weaker=True)
    (design,) = designs
    if design.runs != case.runs:
        return result(order=1 if design.runs > case.runs else -1, remark=f"{design.runs} runs")
    return compared(row, case, design.beta or design.gwlp)._replace(
        seconds=perf_counter() - started
    )


def compared(row: str, case: Case, pattern: Gwlp) -> Result:
    rounding = _ROUNDING if row in _ROUNDED_ROWS else 0
    for order, (ours, theirs) in enumerate(zip(pattern, case.gwlp, strict=False), 1):
        if abs(ours - theirs) > rounding:
            name = "β" if row == "ordered" else "A"
            remark = f"{name}{order} = {float(ours):.6g}, against {float(theirs):.6g}"
            is_weaker = leading_zeros(pattern) < leading_zeros(case.gwlp)
            return Result(case, 1 if ours > theirs else -1, 0, remark, is_weaker)
    return Result(case, 0, 0)


def measure(row: str, full: bool, case: Case) -> Result:
    limits = [DEFAULT_TIME_LIMIT] if full else [*_SHORT_LIMITS, DEFAULT_TIME_LIMIT]
    if row == "parents":
        limits = [_PARENT_LIMIT]
    for limit in limits:
        if (result := attempt(row, case, limit)).order <= 0:
            break
    return result


def report(row: str, results: list[Result], seconds: float) -> None:
    whole = sum(result.case.weight for result in results)
    met, better = (sum(r.case.weight for r in results if r.order <= most) for most in (0, -1))
    text = f"{row}: {met} of {whole} ({met / whole:.1%}) "
    if row in ("published", "everyday", "constructed", "ordered"):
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


def closed(_: str, pool: Executor) -> None:
    trials = shipped_trials()
    tasks = [trials[at : at + _STEPS_A_TASK] for at in range(0, len(trials), _STEPS_A_TASK)]
    beaten = {case: own.record for found in pool.map(winners, tasks) for case, own in found}
    print(f"closed: {len(beaten)} of {len(shipped()):,} records beaten by {len(trials):,} steps")
    for method, count in Counter(record.method for record in beaten.values()).most_common():
        print(f"  {method}: {count}", flush=True)


def constructed(row: str, _: Executor) -> None:
    started, records = perf_counter(), {(own.levels, own.runs): own for own in shipped()}
    results = [
        compared(row, case, records[case[:2]].pattern())
        if case[:2] in records
        else Result(case, 1, 0, "no record")
        for case in cases(row)
    ]
    report(row, results, perf_counter() - started)


def searched_again(record: Record) -> Result:
    ask = partial(catalog.best, record.levels, runs=record.runs, db="no catalog")
    case = Case(record.levels, record.runs, 1, list(record.pattern()))
    return compared("seeds", case, ask(seed=_NEW_SEED).designs[0].gwlp)


def seeds(_: str, pool: Executor) -> None:
    small = [
        record
        for record in shipped()
        if record.runs <= _MOST_RUNS and len(stored_levels(record.levels)) <= _MOST_FACTORS
    ]
    Random(0).shuffle(small)
    ask = partial(catalog.best, db="no catalog")
    still_open = (own for own in small if not ask(own.levels, runs=own.runs).designs[0].proven)
    results = list(pool.map(searched_again, islice(still_open, _SAMPLE)))
    beaten = [result for result in results if result.order < 0]
    print(f"seeds: {len(beaten)} of {len(results)} open records beaten by a search with a new seed")
    for result in beaten:
        print(f"  {result.case}: {result.remark}", flush=True)


def searched(row: str, pool: Executor) -> None:
    started = perf_counter()
    results = list(pool.map(partial(measure, row, "--full" in sys.argv), cases(row)))
    report(row, results, perf_counter() - started)


def quadratic(row: str, _: Executor) -> None:
    """Each request at the default time limit, one at a time."""
    shares, times = {}, {}
    for case in cases(row):
        started = perf_counter()
        answer = catalog.best(case.levels, runs=case.runs, quadratic=True, db="no catalog")
        times[str(case)] = perf_counter() - started
        shares[str(case)] = (answer.designs[0].d_efficiency or 0) / float(case.gwlp[0])
    missed = [
        name
        for name in shares
        if shares[name] < _QUADRATIC_SHARE or times[name] > _QUADRATIC_SECONDS
    ]
    print(
        f"{row}: {len(shares) - len(missed)} of {len(shares)} met, at {min(shares.values()):.2%} to "
        f"{max(shares.values()):.2%} of the figure; {max(times.values()):.1f} s at most"
    )
    for name in missed:
        print(f"  {name}: {shares[name]:.2%} in {times[name]:.1f} s", flush=True)


def main() -> None:
    of_records = {"closed": closed, "constructed": constructed, "seeds": seeds}
    rows = [word for word in sys.argv[1:] if word != "--full"]
    for levels, runs in (("2^3 3^4", 36), ("2^20", 128)):
        catalog.best(levels, runs=runs, time_limit=2, db="no catalog")  # compiles the kernels
    of_search = dict.fromkeys(("published", "everyday", "requests", "parents", "ordered"), searched)
    parts = of_records | of_search | {"quadratic": quadratic}
    for row in rows or parts:
        records = {} if row in of_records else {"OACAT_RECORDS": ""}
        with patch.dict(os.environ, records), ProcessPoolExecutor() as pool:
            parts[row](row, pool)


if __name__ == "__main__":
    main()
