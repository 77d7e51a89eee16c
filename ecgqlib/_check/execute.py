"""Run a function over paths. Nothing else knows where the work is done."""

import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext
from typing import TypeVar

from ecgqlib._errors import ECGError

T = TypeVar("T")

LOOK_AHEAD = 64  # paths a worker


def run_over(
    function: Callable[[str], T], paths: Sequence[str], jobs: int, scheduler: str | None = None
) -> Generator[T, None, None]:
    """Each result in the order of the paths, as soon as it and those before it are ready."""
    if scheduler and paths:
        from ecgqlib._check.cluster import run_on_cluster

        yield from run_on_cluster(function, paths, scheduler)
        return
    jobs = min(jobs, len(paths))
    if jobs <= 1:
        yield from map(function, paths)
        return
    from joblib import Parallel, delayed

    # Ctrl-C reaches the workers too. They ignore it, and this process stops them.
    quiet = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # on stopping early
    try:
        with Parallel(jobs, return_as="generator", batch_size=1, **quiet) as parallel:
            # Given every path, joblib would pile up results behind one slow file or a full pipe.
            for first in range(0, len(paths), LOOK_AHEAD * jobs):
                chunk = paths[first : first + LOOK_AHEAD * jobs]
                with _ignoring_ctrl_c() if first == 0 else nullcontext():
                    results = parallel(map(delayed(function), chunk))
                yield from results
    except BrokenExecutor as error:
        raise ECGError(
            "A worker process was killed, perhaps for want of memory. The rows so far are "
            "written. Run again with fewer --jobs, and --resume if you gave --output."
        ) from error


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A worker started now inherits this, which covers the time before its initializer runs."""
    if threading.current_thread() is not threading.main_thread():  # no other may set a handler
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
