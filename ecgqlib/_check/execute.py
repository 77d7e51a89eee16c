"""Run a function over paths. Nothing else knows where the work is done."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

from ecgqlib._check.worker import Died, Worker

T = TypeVar("T")

LOOK_AHEAD = 64  # paths a worker


def run_over(
    function: Callable[[str], T],
    paths: Sequence[str],
    if_it_kills: Callable[[str], T],
    jobs: int,
    scheduler: str | None = None,
) -> Generator[T, None, None]:
    """Each result in the order of the paths, as soon as it and those before it are ready.

    Even one job gets a process of its own, so that a path which kills it costs only its result.
    """
    if scheduler and paths:
        from ecgqlib._check.cluster import run_on_cluster

        yield from run_on_cluster(function, paths, if_it_kills, scheduler)
        return
    workers = [Worker(function) for _ in range(min(jobs, len(paths)))]
    idle: SimpleQueue[Worker[T]] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(path: str) -> T:
        worker = idle.get()
        try:
            return worker.run(path)
        except Died:
            return if_it_kills(path)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(jobs)  # each only waits for a worker
    pending: deque[Future[T]] = deque()
    try:
        # Given every path at once, they would pile up results behind a slow file or a full pipe.
        for path in paths:
            pending.append(threads.submit(run, path))
            while pending and (pending[0].done() or len(pending) >= LOOK_AHEAD * jobs):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()
