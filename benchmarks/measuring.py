"""Running a command on given cores, with its time and the peak memory of all its processes."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from time import perf_counter
from typing import NamedTuple

import psutil

OACAT = [sys.executable, "-m", "catalog"]
_SAMPLE_SECONDS = 0.2


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(
    command: list[str],
    cores: int = 1,
    folder: Path | None = None,
    statuses: tuple[int, ...] = (0,),
    **env: str,
) -> Measured:
    """Memory is the sum of proportional set sizes, so that shared pages count once."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    peak, finished = [0], Event()

    def watch(process: psutil.Process) -> None:
        while not finished.wait(_SAMPLE_SECONDS):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak[0] = max(peak[0], sum(member.memory_full_info().pss for member in family))

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | env,
            stdout=output,
            stderr=errors,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        watcher = Thread(target=watch, args=(psutil.Process(process.pid),))
        watcher.start()
        status = process.wait()
        seconds = perf_counter() - started
        finished.set()
        watcher.join()
        output.seek(0)
        errors.seek(0)
        complaint = errors.read()[-2000:]
        if status not in statuses or "internal error" in complaint or "out of memory" in complaint:
            raise SystemExit(f"{' '.join(command)} ended with {status}:\n{complaint}")
        return Measured(seconds, peak[0] / 1e6, output.read())


def measure_build(arguments: list[str], path: Path, cores: int = 1, **env: str) -> Measured:
    """A whole `oacat build` into a new catalog."""
    path.unlink(missing_ok=True)
    return measure([*OACAT, "build", *arguments, "--db", str(path)], cores, **env)
