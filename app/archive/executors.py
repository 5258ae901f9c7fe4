"""Running many tasks on local processes or on a Dask cluster, and outliving a dead worker."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any

from gaugemark.pipeline.workers import process_pool
from gaugemark.words import InputError

CLUSTER_WAIT_S = 15
TASKS_A_WORKER = 2  # one at work and one waiting; more would only hold memory

Task = tuple[Any, ...]
# Opens an executor, and says how many tasks it works on at once.
Opener = Callable[[], AbstractContextManager[tuple[Executor, int]]]


def local(workers: int) -> Opener:
    return partial(_local, workers)


def cluster(address: str) -> Opener:
    return partial(_cluster, address)


def run_all(
    work: Callable[..., Any], tasks: Sequence[Task], opener: Opener
) -> Iterator[tuple[Task, Any]]:
    """Each task with its result, or with the exception that it ended in, as they finish."""
    waiting = deque(tasks)
    suspects: deque[Task] = deque()
    while waiting or suspects:
        with opener() as (executor, workers):
            # A dead worker takes its pool's other tasks with it. Alone, each shows whose it was.
            alone = bool(suspects)
            queue, at_once = (suspects, 1) if alone else (waiting, workers * TASKS_A_WORKER)
            for task, outcome in _until_broken(executor, work, queue, at_once):
                if isinstance(outcome, BrokenExecutor) and not alone:
                    suspects.append(task)
                else:
                    yield task, outcome


def _until_broken(
    executor: Executor, work: Callable[..., Any], queue: deque[Task], at_once: int
) -> Iterator[tuple[Task, Any]]:
    running: dict[Future[Any], Task] = {}
    is_broken = False
    while running or (queue and not is_broken):
        while queue and not is_broken and len(running) < at_once:
            try:
                running[executor.submit(work, *queue[0])] = queue[0]
                queue.popleft()
            except BrokenExecutor:
                is_broken = True
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            try:
                outcome = future.result()
            except Exception as error:  # one job's trouble must not stop the rest
                outcome = error
            is_broken |= isinstance(outcome, BrokenExecutor)
            yield running.pop(future), outcome


@contextmanager
def _local(workers: int) -> Iterator[tuple[Executor, int]]:
    pool = process_pool(workers)
    try:
        yield pool, workers
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In gaugemark\'s folder, run: pip install ".[cluster]"'
        ) from None
    client = None
    try:
        client = Client(address, timeout=CLUSTER_WAIT_S, set_as_default=False)
        client.wait_for_workers(1, timeout=CLUSTER_WAIT_S)
    except (OSError, ValueError) as error:
        if client is not None:
            client.close()
        raise InputError(
            "No Dask scheduler with a worker answers at {address}. Start `dask scheduler` and "
            "`dask worker`, and give the address that the scheduler prints.",
            address=address,
        ) from error
    with client:
        yield client.get_executor(pure=False), sum(client.nthreads().values())
