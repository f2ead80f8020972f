"""Each limit of docs/files.md, met and passed, under a cap on memory; and how time limits hold.

Run as `python benchmarks/limits.py [sizes] [times]`, beside the standard catalog.
"""

import gzip
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import OACAT, Measured, measure

from catalog.store.files import catalog_path

# On address space, of which Python, numpy and numba take a third before any work.
CAP_BYTES = 3 << 30
TIME_LIMIT = 1
CATALOG = catalog_path().absolute()


def table(name: str, runs: int, levels: list[int]) -> str:
    """A random balanced array, as CSV."""
    generator = np.random.default_rng(0)
    columns = [generator.permutation(np.arange(runs) % count) for count in levels]
    np.savetxt(name, np.transpose(columns), "%d", ",")
    return name


def arrays(name: str, count: int, runs: int, factors: int) -> str:
    """Random two-level arrays in OApackage's text format."""
    generator = np.random.default_rng(0)
    with Path(name).open("w") as file:
        file.write(f"{factors} {runs} {count}\n")
        for number in range(1, count + 1):
            file.write(f"{number}\n")
            rows = generator.permuted(np.arange(runs)[:, None] % [2] * np.ones(factors), axis=0)
            np.savetxt(file, rows, "%d")
        file.write("-1\n")
    return name


def packed(name: str, size: int) -> str:
    Path(name).write_bytes(gzip.compress(b"0,1\n" * (size // 4)))
    return name


def sheet(levels: str, runs: int, replicates: int, name: str) -> list[object]:
    wanted = ["--runs", runs, "--replicates", replicates, "--time-limit", 0]
    return ["best", levels, *wanted, "--output", name, "--force"]


def at_the_limits() -> Iterator[tuple[str, list[object]]]:
    yield "check: 60 runs, 27 level counts", ["check", table("a.csv", 60, list(range(2, 29)))]
    yield (
        "check: 10,000 runs, 100 factors of 256 levels",
        ["check", table("a.csv", 10_000, [256] * 100)],
    )
    yield (
        "check: 10,000 runs, 500 factors of 2 levels",
        ["check", table("a.csv", 10_000, [2] * 500)],
    )
    yield (
        "check: 10,000 runs, 500 factors of 256 levels (18 MB)",
        ["check", table("a.csv", 10_000, [256] * 500)],
    )
    yield (
        "check: 10,000 runs, 100 factors of 2 to 6 levels",
        ["check", table("a.csv", 10_000, [2, 3, 4, 5, 6] * 20)],
    )
    yield (
        "check: 20,000 arrays, 5,000,000 values",
        ["check", arrays("a.oa", 20_000, 50, 5), "--json"],
    )
    yield "best: 500 factors", ["best", "2^500", "--time-limit", 0]
    yield "best: 256 levels", ["best", "256 2^3", "--time-limit", 0]
    yield "best: 4,096 runs", ["best", "2^40", "--runs", 4096, "--time-limit", 0]
    yield "best: 100,000 runs", ["best", "2^5 5^5", "--runs", 100_000]
    yield "a CSV sheet: 100,000 runs, 2,000,000 values", sheet("2^15", 16, 6250, "s.csv")
    yield "the same in xlsx", sheet("2^15", 16, 6250, "s.xlsx")
    yield (
        "augment: 1,024 runs to add",
        ["augment", table("a.csv", 16, [2] * 12), "--add", 1024, "--time-limit", 0],
    )


def past_the_limits() -> Iterator[tuple[str, list[object]]]:
    yield "501 factors", ["best", "2^501"]
    yield "257 levels", ["best", "257 2"]
    yield "10,001 runs in a file", ["check", table("a.csv", 10_001, [2] * 3)]
    yield "200 MB after gunzip", ["check", packed("a.csv.gz", 200_000_000)]
    yield "20,001 arrays", ["check", arrays("a.oa", 20_001, 4, 3)]
    yield "a sheet of 100,016 runs", sheet("2^3", 16, 6251, "s.csv")
    yield "a sheet of 3,500,000 values", sheet("2^31", 32, 3125, "s.csv")
    yield "1,028 runs to add", ["augment", table("a.csv", 16, [2] * 12), "--add", 1028]
    yield "an enumeration of 2^54 cells", ["build", "2^54", "--runs", 56, "--db", "new.db"]
    yield (
        "a GWLP of 10,000 runs and 100 level counts",
        ["check", table("a.csv", 10_000, list(range(2, 102)))],
    )


def long_requests() -> Iterator[tuple[str, list[object]]]:
    for request in (
        "256,2,2,2 --runs 1024",
        "2^30 --max-runs 2048",
        "2^500",
        "2^100,3^100",
        "2^3,3^2,4^3,5^2",
        "2,3,4,5,6,7,8",
        "3^40 --runs 2187",
        "2^12 --runs 40 --top 1000",
        "2^9 --runs 96 --blocks",
        "2^20 --strength 5",
        "2^60 --runs 1024 --block-count 256",
        "2^30 --interactions all --nearly",
        "5^30 --nearly --runs 4000",
    ):
        yield f"best {request}", ["best", *request.split()]
    yield "augment 10,000 x 100", ["augment", table("a.csv", 10_000, [2] * 100), "--add", 128]
    yield "augment 256 x 12", ["augment", table("a.csv", 256, [2, 4] * 6), "--add", 1024]


def run(arguments: list[object], statuses: tuple[int, ...]) -> Measured:
    command = [*OACAT, *map(str, arguments)]
    return measure(command, statuses=statuses, OACAT_DB=str(CATALOG), OPENBLAS_NUM_THREADS="1")


def sizes() -> None:
    for title, cases, statuses in (
        ("at the limit", at_the_limits(), (0,)),
        ("past it, refused", past_the_limits(), (1, 2)),
    ):
        print(f"| {title} | time | memory |\n| --- | --- | --- |")
        for name, arguments in cases:
            seconds, megabytes, _ = run(arguments, statuses)
            print(f"| {name} | {seconds:.1f} s | {megabytes:.0f} MB |", flush=True)


def times() -> None:
    """`augment --add 1` reads its file, takes the GWLP and ends, so it shows what reading costs."""
    print(f"| with a time limit of {TIME_LIMIT} s | whole process | reading |\n| --- | --- | --- |")
    for name, arguments in long_requests():
        limited = [*arguments, "--time-limit", TIME_LIMIT]
        subprocess.run([*OACAT, *map(str, limited)], capture_output=True)  # compiles its kernels
        reading = [*arguments[:2], "--add", 1] if arguments[0] == "augment" else ["best", "2^3"]
        whole, base = (run(own, (0, 1)).seconds for own in (limited, reading))
        print(f"| {name} | {whole:.1f} s | {base:.1f} s |", flush=True)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[1:] or ("sizes", "times"):
            {"sizes": sizes, "times": times}[part]()
