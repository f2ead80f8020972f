"""This project beside its peers: the same work, on one core each, with the answers compared.

`python benchmarks/peers.py [PART...]` runs the parts named, or all of them.
"""

import json
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from measuring import OACAT, Measured, measure, measure_build

from catalog.arrays.levels import Family
from catalog.enumeration.hilbert.cone import equations
from catalog.enumeration.hilbert.zsolve import find_zsolve, matrix_text
from catalog.store.reader import read_catalog

LIFTED = [("2^19", 2, 20), ("2^7", 2, 24), ("2^4 3", 2, 36), ("2^20", 3, 40), ("2^8", 3, 48)]
# Short runs are repeated, and their median is taken.
REPEATS = 3
_WITHOUT_A_PEER = ("compile_time", "memory")


def report(work: str, peer: str, ours: Measured, theirs: Measured) -> float:
    ratio = theirs.seconds / ours.seconds
    times = f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB | {peer} | {theirs.seconds:.1f} s"
    print(f"| {work} | {times}, {theirs.megabytes:.0f} MB | {ratio:.3g} |", flush=True)
    return ratio


def agree(work: str, ours: object, theirs: object) -> None:
    if not ours or ours != theirs:
        raise SystemExit(f"{work}: the answers differ")


def median(runs: list[Measured]) -> Measured:
    return sorted(runs)[len(runs) // 2]


def alone(method: str, levels: str, strength: int, sizes: list[int]) -> Measured:
    script = str(Path(__file__).with_name("enumerate_alone.py"))
    runs = []
    for _ in range(1 if method.startswith("oapackage") else REPEATS):
        run = measure([sys.executable, script, method, levels, str(strength), *map(str, sizes)])
        result = json.loads(run.output.splitlines()[-1])
        runs.append(Measured(result["seconds"], run.megabytes, json.dumps(result["counts"])))
    return median(runs)


def built(arguments: list[str], folder: Path, theirs: Measured) -> Measured:
    """A whole build, whose slices must have the peer's numbers of designs."""
    run = median([measure_build(arguments, folder / "built.db") for _ in range(REPEATS)])
    with read_catalog(folder / "built.db") as catalog:
        stored = {str(row.slice): row.n_designs for row in catalog.slices()}
    counts = json.loads(theirs.output)
    agree(" ".join(arguments), {name: stored.get(name) for name in counts}, counts)
    return run


def vectors(path: Path) -> set[tuple[str, ...]]:
    rows = (tuple(line.split()) for line in path.read_text().splitlines())
    return {row for row in rows if len(row) == 32}


def compile_time(folder: Path) -> None:
    plan, cache = ["--plan", "paper"], str(folder / "cache")
    cold, warm = (measure_build(plan, folder / "paper.db", NUMBA_CACHE_DIR=cache) for _ in "12")
    print(f"Compiling, on one core: {cold.seconds - warm.seconds:.1f} s.")
    measure_build(plan, folder / "paper.db")
    print(
        f"The paper plan on two cores: {measure_build(plan, folder / 'paper.db', 2).seconds:.1f} s."
    )


def basis(folder: Path) -> None:
    matrix = equations(Family.parse("2^5"))
    command = [*OACAT, "basis", "2^5", "--output", "ours.hil", "--force"]
    ours = median([measure(command, folder=folder) for _ in range(REPEATS)])
    (folder / "whole.mat").write_text(matrix_text(matrix))
    (folder / "whole.sign").write_text("1 32\n" + "1 " * 32)
    rows = matrix_text(matrix).partition("\n")[2]
    (folder / "whole.in").write_text(f"amb_space 32\nequations {len(matrix)}\n{rows}HilbertBasis\n")
    for peer, arguments, result in (
        ("4ti2, whole cone", [str(find_zsolve()), "-H", "-q", "-p", "64"], "whole.hil"),
        ("Normaliz", ["normaliz", "-x=1", "--gen"], "whole.gen"),
    ):
        theirs = measure([*arguments, "whole"], folder=folder)
        agree(peer, vectors(folder / "ours.hil"), vectors(folder / result))
        report("Hilbert basis of `2^5`, whole process", peer, ours, theirs)


def unions(folder: Path) -> None:
    sizes = list(range(8, 53, 4))
    ours, theirs = (alone(method, "2^5", 2, sizes) for method in ("unions", "oapackage"))
    wanted = {name: n for name, n in json.loads(theirs.output).items() if name.startswith("2^5")}
    agree("unions", json.loads(ours.output), wanted)
    report("`2^5` up to 52 runs, from the basis", "OApackage", ours, theirs)
    whole = built(["2^5", "--max-runs", "52"], folder, theirs)
    report("the same as a whole `oacat build`", "OApackage", whole, theirs)


def lifting(folder: Path) -> None:
    ratios, whole_ratios = [], []
    for levels, strength, runs in LIFTED:
        ours, theirs = (alone(m, levels, strength, [runs]) for m in ("lifting", "oapackage"))
        agree(levels, ours.output, theirs.output)
        work = f"lifting to `{levels}` at strength {strength}, {runs} runs"
        ratios.append(report(work, "OApackage", ours, theirs))
        arguments = [
            levels,
            "--strength",
            str(strength),
            "--runs",
            str(runs),
            "--method",
            "lifting",
        ]
        whole = built(arguments, folder, theirs)
        whole_ratios.append(report("the same as a whole `oacat build`", "OApackage", whole, theirs))
    print(f"| lifting, geometric mean | | | | {geometric_mean(ratios):.1f} |")
    print(f"| whole builds, geometric mean | | | | {geometric_mean(whole_ratios):.1f} |")


def prefixes(_: Path) -> None:
    for levels, strength, runs in (("2^7", 2, 24), ("2^8", 3, 48)):
        ours, theirs = (alone(m, levels, strength, [runs]) for m in ("prefix", "oapackage-best"))
        agree(levels, ours.output, theirs.output)
        work = f"the proven best `{levels}` at strength {strength}, {runs} runs, by a prefix"
        report(work, "OApackage", ours, theirs)


def cores(folder: Path) -> None:
    paths = [folder / "one.db", folder / "two.db"]
    one, two = (measure_build([], paths[n - 1], n) for n in (1, 2))
    with read_catalog(paths[0]) as first, read_catalog(paths[1]) as second:
        agree("the standard plan", first.slices(), second.slices())
    size = paths[1].stat().st_size / 1e6
    report(f"the standard plan ({size:.0f} MB on disk), two cores", "itself on one", two, one)


def memory(folder: Path) -> None:
    """One slice, added to a catalog that has the smaller ones, on two cores."""
    path = folder / "memory.db"
    for runs in (48, 60):
        start = [*OACAT, "build", "2^5", "--db", str(path), "--json", "--max-runs"]
        measure([*start, str(runs - 4)], cores=2)
        run = measure([*start, str(runs)], cores=2)
        designs = json.loads(run.output)["designs"]
        print(
            f"`2^5` at {runs} runs: {designs:,} designs in {run.seconds:.1f} s, "
            f"{run.seconds / designs * 1e6:.0f} µs each, peak memory {run.megabytes:.0f} MB."
        )


def main() -> None:
    parts = {
        part.__name__: part
        for part in (compile_time, memory, basis, unions, lifting, prefixes, cores)
    }
    chosen = sys.argv[1:] or list(parts)
    if not set(chosen) <= set(parts):
        raise SystemExit(f"the parts are {', '.join(parts)}")
    needs = {
        "4ti2: `apt install 4ti2`": find_zsolve(),
        "Normaliz: `apt install normaliz`": shutil.which("normaliz") or "basis" not in chosen,
        "OApackage: `pip install oapackage`": find_spec("oapackage"),
    }
    if missing := [need for need, present in needs.items() if not present]:
        raise SystemExit(f"The benchmark needs {'; '.join(missing)}.")
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            if name == next((n for n in chosen if n not in _WITHOUT_A_PEER), None):
                print("| work | oa-catalog | peer | its time | ratio |\n" + "| --- " * 5 + "|")
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
