"""Run a function on many paths, in other processes."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TypeVar

from ecgqlib._files.check.cluster import run_on_cluster
from ecgqlib._files.check.worker import Worker, WorkerDied

T = TypeVar("T")
_Answer = SimpleQueue[T | Exception]  # receives the one result, or the error, for one path
_Tasks = SimpleQueue[tuple[str, _Answer[T]] | None]  # None tells a thread to end

# Paths handed out and not yet passed on, for each worker. Without this limit, results would
# fill the memory while they wait for a slow file, or for a full pipe.
LOOK_AHEAD = 64
_WAIT_S = 0.5  # Windows does not notice Ctrl-C during a wait that has no time limit


def run_on_paths(
    function: Callable[[str], T],
    paths: Sequence[str],
    on_crash: Callable[[str], T],
    jobs: int,
    scheduler: str | None = None,
) -> Generator[T, None, None]:
    """Yield `function(path)` for each path in order, as soon as it and those before it are ready.

    The work is done in `jobs` processes, or on the Dask cluster at `scheduler`. If a process dies,
    `on_crash(path)` takes the place of that one result. A separate process is used even if `jobs`
    is 1, so that a crash cannot end the command.
    """
    if scheduler and paths:
        return run_on_cluster(function, paths, on_crash, scheduler)
    return _run_on_this_machine(function, paths, on_crash, jobs)


def _run_on_this_machine(
    function: Callable[[str], T], paths: Sequence[str], on_crash: Callable[[str], T], jobs: int
) -> Generator[T, None, None]:
    """Share the paths among worker processes. Each has a thread here that waits for it."""
    workers = [Worker(function) for _ in range(min(jobs, len(paths)))]
    tasks: _Tasks[T] = SimpleQueue()
    pending: deque[_Answer[T]] = deque()  # in the order of the paths
    try:
        # No pool and no futures: Ctrl-C can leave one of their locks held, and the exit hanging.
        for worker in workers:
            Thread(target=_feed_worker, args=[worker, tasks, on_crash], daemon=True).start()
        for path in paths:
            answer: _Answer[T] = SimpleQueue()
            pending.append(answer)
            tasks.put((path, answer))
            # Pass on the results that are ready. Wait for one only if too many are pending.
            while pending and (not pending[0].empty() or len(pending) >= LOOK_AHEAD * jobs):
                yield _wait_for(pending.popleft())
        while pending:
            yield _wait_for(pending.popleft())
    finally:
        for worker in workers:
            worker.stop()
            tasks.put(None)


def _feed_worker(worker: Worker[T], tasks: _Tasks[T], on_crash: Callable[[str], T]) -> None:
    """Give a worker one path after another, until the next task is None."""
    while (task := tasks.get()) is not None:
        path, answer = task
        try:
            answer.put(_run_one(worker, path, on_crash))
        except Exception as error:  # the main thread raises it
            answer.put(error)


def _run_one(worker: Worker[T], path: str, on_crash: Callable[[str], T]) -> T:
    """Get the worker's result for one path, or the result of `on_crash` if the worker dies."""
    try:
        return worker.run(path)
    except WorkerDied:
        return on_crash(path)


def _wait_for(answer: _Answer[T]) -> T:
    """Wait for one result. If an error comes in its place, raise that."""
    while True:
        try:
            result = answer.get(timeout=_WAIT_S)
        except Empty:
            continue
        if isinstance(result, Exception):
            raise result
        return result
