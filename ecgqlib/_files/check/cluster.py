"""Run a function over paths on a Dask cluster whose workers see the same files."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from ecgqlib._errors import ECGError

T = TypeVar("T")

LOOK_AHEAD = 1024  # paths handed out and not yet written
CONNECT_S = 10
PATIENCE_S = 60  # for a cluster with no workers to get one


def run_on_cluster(
    function: Callable[[str], T],
    paths: Sequence[str],
    if_it_kills: Callable[[str], T],
    address: str,
) -> Generator[T, None, None]:
    """Results in the order of the paths. Dask gives a dead worker's paths to another."""
    pending: deque[tuple[str, Any]] = deque()

    def collect() -> T:
        path, future = pending.popleft()
        result: T | None = _result(client, future)
        return if_it_kills(path) if result is None else result

    with _connect(address) as client:
        for path in paths:
            pending.append((path, client.submit(function, path, pure=False)))
            while pending and (pending[0][1].done() or len(pending) >= LOOK_AHEAD):
                yield collect()
        while pending:
            yield collect()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ECGError(
            '--scheduler needs Dask. In a clone of ecgqlib, run: pip install ".[dask]"'
        ) from None
    try:
        return Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ECGError(
            f"No Dask scheduler answers at {address}. Give the address that `dask scheduler` "
            "printed, as tcp://HOST:8786."
        ) from error


def _result(client: Any, future: Any) -> Any:
    """None if it killed every worker that Dask tried it on."""
    from distributed import KilledWorker

    try:
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:  # a long recording, or nobody left to read it
                client.wait_for_workers(1, timeout=PATIENCE_S)
    except KilledWorker:
        return None
    except Exception as error:
        raise ECGError(
            f"The cluster could not finish ({type(error).__name__}). The rows so far are written. "
            "Check that it has workers, each with this ecgqlib and enough memory, and run again "
            "with --resume if you gave --output."
        ) from error
