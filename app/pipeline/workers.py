"""Worker processes, started the same way on every system."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import TypeVar

from gaugemark.words import MeasurementError

T = TypeVar("T")
R = TypeVar("R")

MOST_DEFAULT_WORKERS = 8  # each holds an image, and the disk gives no more beyond this
WINDOWS_MOST_WORKERS = 61
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def default_workers() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_DEFAULT_WORKERS)


def process_pool(workers: int) -> ProcessPoolExecutor:
    for name in _THREAD_LIMITS:  # a worker reads these as it starts
        os.environ.setdefault(name, "1")
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(min(workers, WINDOWS_MOST_WORKERS), context, _start_worker)


def map_in_workers(work: Callable[[T], R], items: Sequence[T], workers: int) -> Iterator[R]:
    """Results in the items' order."""
    if workers <= 1 or len(items) <= 1:
        yield from map(work, items)
        return
    pool = process_pool(min(workers, len(items)))
    try:
        yield from pool.map(work, items)
    except BrokenExecutor as error:
        raise MeasurementError(
            "A worker process died, perhaps for lack of memory. Run again with --jobs 1."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    import cv2

    cv2.setNumThreads(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    """A pool's worker would otherwise wait for ever on a parent that was killed."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
