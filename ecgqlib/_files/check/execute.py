"""Run a function over paths. Nothing else knows where the work is done."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TypeVar

from ecgqlib._files.check.worker import Died, Worker

T = TypeVar("T")
_Answer = SimpleQueue[T | Exception]  # gets one result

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
        from ecgqlib._files.check.cluster import run_on_cluster

        yield from run_on_cluster(function, paths, if_it_kills, scheduler)
        return
    workers = [Worker(function) for _ in range(min(jobs, len(paths)))]
    to_do: SimpleQueue[tuple[str, _Answer[T]] | None] = SimpleQueue()

    def attempt(worker: Worker[T], path: str) -> T:
        try:
            return worker.run(path)
        except Died:
            return if_it_kills(path)

    def serve(worker: Worker[T]) -> None:
        for path, answer in iter(to_do.get, None):
            try:
                answer.put(attempt(worker, path))
            except Exception as error:
                answer.put(error)

    pending: deque[_Answer[T]] = deque()
    try:
        # No pool and no futures: Ctrl-C can leave one of their locks held, and the exit hanging.
        for worker in workers:
            Thread(target=serve, args=[worker], daemon=True).start()
        # Given every path at once, they would pile up results behind a slow file or a full pipe.
        for path in paths:
            pending.append(SimpleQueue())
            to_do.put((path, pending[-1]))
            while pending and (not pending[0].empty() or len(pending) >= LOOK_AHEAD * jobs):
                yield _result(pending.popleft())
        while pending:
            yield _result(pending.popleft())
    finally:
        for worker in workers:
            worker.stop()
            to_do.put(None)


def _result(answer: _Answer[T]) -> T:
    while True:
        with suppress(Empty):
            result = answer.get(timeout=0.5)  # Windows hears no Ctrl-C during an endless wait
            if isinstance(result, Exception):
                raise result
            return result
