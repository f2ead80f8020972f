"""The waits that people notice, each as a ratio to a look-up or to one core, in one run.

`python benchmarks/waits.py [PART...]` runs the parts named, or all of them. It needs two cores with
nothing else running. Only `fresh_clone` needs the network, for pip.
"""

import json
import os
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from shlex import split
from statistics import median

from measuring import OACAT, Measured, measure
from quality import cases

from catalog.store.files import catalog_path

CHECKOUT = Path(__file__).parent.parent
CORES = 2
LOOK_UP = "best 2p4-3"
FIRST_REQUESTS = [
    "best 2p2-3p3",
    "check eight.csv",
    "augment eight.csv --add 12",
    "best 2p3-7",
    "best 2p13-3p5-4 --runs 144",
    "best 2p13-3 --runs 60",
    "best 2,3,4,5 --nearly",
    "best 2-3p4-4 --ordered B,C,F",
    "best 3p4 --quadratic --runs 20",
    "best 3p6 --definitive",
    "best 3p4 --composite",
    "best 2p6 --runs 16 --hard-to-change A,B",
    "best 2,3,4,5 --runs 20 --hard-to-change A",
    "best 2p5-3 --forbid 'A=1 & B=1 & F>2'",
    "best 2p3-3p2 --nearly --forbid 'IF A = 1 THEN D > 1'",
    "best 2p4-3 --include 'A=1 & B=1 & C=1 & D=1 & E=3'",
]
NOT_STORED = ["2p13-3p5-4 --runs 144", "2p9-3p2-7 --runs 252", "3p22 --runs 729"]


def _ask(request: str, folder: Path, cores: int = CORES, **env: str) -> Measured:
    return measure([*OACAT, *split(request)], cores, folder, **env)


def first_use(folder: Path) -> None:
    """Requests to a copy that pip has installed, with no catalog, and each with nothing compiled."""
    home = folder / "installed"
    measure(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--target", str(home), str(CHECKOUT)]
    )
    installed = {"PYTHONPATH": str(home), "OACAT_DB": "none.db"}
    _ask("best 2p7 --output eight.csv --force", folder, **installed)
    look_up = median(_ask(LOOK_UP, folder, **installed).seconds for _ in range(5))
    print(
        f"A look-up takes {look_up:.2f} s.\n| first use | seconds | look-ups |\n| --- | --- | --- |"
    )
    for number, request in enumerate(FIRST_REQUESTS):
        cache = str(folder / f"cache {number}")
        seconds = _ask(request, folder, NUMBA_CACHE_DIR=cache, **installed).seconds
        print(f"| `{request}` | {seconds:.1f} | {seconds / look_up:.0f} |", flush=True)


def everyday(folder: Path) -> None:
    """The everyday requests, beside the standard catalog."""
    quick = worse = 0
    standard = str(catalog_path().absolute())
    for case in cases("everyday"):
        run = _ask(f"best '{case.levels}' --json", folder, OACAT_DB=standard)
        (design,) = json.loads(run.output)["designs"]
        ours = (design["runs"], list(map(Fraction, design["gwlp"]))[: len(case.gwlp)])
        if run.seconds <= 1:
            quick += case.weight
        else:
            print(f"  {case.levels}: {design['runs']} runs in {run.seconds:.1f} s")
        if ours > (case.runs, case.gwlp):
            worse += case.weight
    print(f"Of 200 everyday requests, {quick} take up to 1 s, and {worse} get a worse array.")


def two_cores(folder: Path) -> None:
    """Searches that are not stored, on one core and on two."""
    _ask("compile", folder)
    for request in NOT_STORED:
        one, two = _fastest_in_turn(f"best {request} --json", folder)
        if one.output != two.output:
            raise SystemExit(f"{request} has another answer on two cores")
        print(
            f"`best {request}`: {one.seconds:.1f} s on one core and {two.seconds:.1f} s on two, "
            f"{one.seconds / two.seconds:.2f} times as fast.",
            flush=True,
        )


def _fastest_in_turn(request: str, folder: Path) -> list[Measured]:
    """The fastest of five runs on one core, and on two. They take turns, since the speed of a
    shared machine drifts."""
    pairs = [[_ask(request, folder, cores) for cores in (1, CORES)] for _ in range(5)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True)]


def fresh_clone(folder: Path) -> None:
    """`make catalog` in a new clone, with nothing compiled. Installing is not timed."""
    clone, cache = folder / "clone", str(folder / "clone's cache")
    subprocess.run(["git", "clone", "--quiet", str(CHECKOUT), str(clone)], check=True)
    own = {"PYTHONPATH": "", "NUMBA_CACHE_DIR": cache}
    subprocess.run(["make", "--silent", "solver"], cwd=clone, env=os.environ | own, check=True)
    compiling = measure([".venv/bin/oacat", "compile"], CORES, clone, **own).seconds
    building = measure(["make", "catalog"], CORES, clone, **own).seconds
    print(f"`make catalog`: {compiling:.0f} s of compiling, and {building:.0f} s of building.")


def main() -> None:
    parts = {part.__name__: part for part in (first_use, everyday, two_cores, fresh_clone)}
    chosen = sys.argv[1:] or list(parts)
    if not set(chosen) <= set(parts):
        raise SystemExit(f"the parts are {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
