"""Timing a whole command, with the peak memory of all its processes together."""

import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

POLL_S = 0.05
GAUGEMARK = (sys.executable, "-m", "gaugemark")


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float


def cost_of(*command: object) -> Cost:
    started, peak = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    process = psutil.Popen([str(part) for part in command], stdout=quiet, stderr=quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(POLL_S)
    if process.returncode:
        raise RuntimeError(f"{command} exited {process.returncode}")
    return Cost(time.perf_counter() - started, peak / 2**20)


def least_seconds(*command: object, repeats: int = 5) -> float:
    """The quickest of several runs, for a command too short to poll."""

    def once() -> float:
        started = time.perf_counter()
        subprocess.run([str(part) for part in command], capture_output=True, check=True)
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))
