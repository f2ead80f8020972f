"""The entry point: it sets up a process that starts and ends quickly."""

import gc
import os
import sys


def main() -> None:
    # Imports and a build's rows make millions of objects, and next to no cycles.
    gc.set_threshold(1_000_000)
    # BLAS threads slow the start, and the workers already fill the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # sqlite-utils and numba load these if they are installed, which takes half a second. No command needs them.
    sys.modules.update(dict.fromkeys({"pandas", "scipy"} - sys.modules.keys()))  # type: ignore[arg-type]

    from catalog.cli.commands import run
    from catalog.cli.console import prepare_streams, warn
    from catalog.runtime.compile_notice import CompileNotice

    prepare_streams()
    CompileNotice.show = warn
    status = run(sys.argv[1:])
    gc.freeze()  # or Python would go through all those objects at its exit
    sys.exit(status)
