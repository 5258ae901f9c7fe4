"""Running many tasks on local processes or on a Dask cluster, and outliving a dead worker."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, NamedTuple

from gaugemark.pipeline.workers import process_pool
from gaugemark.words import InputError, MeasurementError

CLUSTER_WAIT_S = 15
CHECK_EVERY_S = 2
TASKS_A_WORKER = 2  # one at work and one waiting; more would only hold memory

Task = tuple[Any, ...]
Opener = Callable[[], AbstractContextManager["Pool"]]


class Pool(NamedTuple):
    executor: Executor
    workers: int  # how many tasks it works on at once
    check: Callable[[], None] = lambda: None  # raises if no task can ever finish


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
        with opener() as pool:
            # A dead worker takes its pool's other tasks with it. Alone, each shows whose it was.
            alone = bool(suspects)
            queue, at_once = (suspects, 1) if alone else (waiting, pool.workers * TASKS_A_WORKER)
            for task, outcome in _until_broken(pool, work, queue, at_once):
                if is_worker_death(outcome) and not alone:
                    suspects.append(task)
                else:
                    yield task, outcome


def is_worker_death(outcome: Any) -> bool:
    return isinstance(outcome, BrokenExecutor) or type(outcome).__name__ == "KilledWorker"


def _until_broken(
    pool: Pool, work: Callable[..., Any], queue: deque[Task], at_once: int
) -> Iterator[tuple[Task, Any]]:
    running: dict[Future[Any], Task] = {}
    is_broken = False
    while running or (queue and not is_broken):
        while queue and not is_broken and len(running) < at_once:
            try:
                running[pool.executor.submit(work, *queue[0])] = queue[0]
                queue.popleft()
            except BrokenExecutor:
                is_broken = True
        while running and not wait(running, CHECK_EVERY_S, FIRST_COMPLETED).done:
            pool.check()
        for future in [one for one in running if one.done()]:
            try:
                outcome = future.result()
            except Exception as error:  # one job's trouble must not stop the rest
                pool.check()  # unless it is the whole cluster's
                outcome = error
            is_broken |= is_worker_death(outcome)
            yield running.pop(future), outcome


@contextmanager
def _local(workers: int) -> Iterator[Pool]:
    pool = process_pool(workers)
    try:
        yield Pool(pool, workers)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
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
        threads = sum(client.nthreads().values())
        yield Pool(client.get_executor(pure=False), threads, partial(_check, client, address))


def _check(client: Any, address: str) -> None:
    """A worker that died is given time to come back, as Dask restarts it."""
    try:
        if client.status != "running":
            raise ConnectionError
        client.wait_for_workers(1, timeout=CLUSTER_WAIT_S)
    except (OSError, RuntimeError) as error:
        raise MeasurementError(
            "The Dask cluster at {address} has lost all its workers, or its scheduler. Start them "
            "again; the same command then goes on with the jobs that are left.",
            address=address,
        ) from error
