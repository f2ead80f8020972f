"""The machine instructions that a stored look-up takes, which no other load on the machine changes.

`python benchmarks/look_up.py CHECKOUT CATALOG [CHECKOUT CATALOG...]` counts them with valgrind for
each checkout on its catalog, and gives each as a ratio to the first.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = "from catalog.cli.main import main; main()"


def instructions(checkout: Path, catalog: Path) -> int:
    command = [sys.executable, "-c", PROGRAM, "best", "2^4 3", "--db", str(catalog)]
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {
            "PYTHONPATH": str(checkout),
            "PYTHONPYCACHEPREFIX": folder,
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONHASHSEED": "0",
        }
        # The first run writes the bytecode.
        for counter in ([], ["valgrind", "--tool=cachegrind", "--cache-sim=no"]):
            done = subprocess.run(
                counter + command, env=env, cwd=folder, capture_output=True, text=True, check=True
            )
    return int(re.findall(r"I +refs: +([\d,]+)", done.stderr)[0].replace(",", ""))


def main() -> None:
    paths = [Path(argument).resolve() for argument in sys.argv[1:]]
    if not paths or len(paths) % 2:
        raise SystemExit(__doc__)
    counts = list(map(instructions, paths[::2], paths[1::2]))
    for checkout, count in zip(paths[::2], counts, strict=True):
        print(f"{checkout}: {count:,} instructions, {count / counts[0]:.3f} of the first")


if __name__ == "__main__":
    main()
