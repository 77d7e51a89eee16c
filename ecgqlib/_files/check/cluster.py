"""Run a function on many paths, on a Dask cluster whose workers see the same files."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple, TypeVar

from ecgqlib._errors import ECGError

T = TypeVar("T")

LOOK_AHEAD = 1024  # paths handed out and not yet written
CONNECT_TIMEOUT_S = 10
WORKER_TIMEOUT_S = 60  # how long a cluster may be without any worker


class _Task(NamedTuple):
    """A path that the cluster was given, and Dask's future for its result."""

    path: str
    future: Any


def run_on_cluster(
    function: Callable[[str], T],
    paths: Sequence[str],
    on_crash: Callable[[str], T],
    address: str,
) -> Generator[T, None, None]:
    """Yield `function(path)` for each path, in order.

    Dask gives a dead worker's paths to another worker. If one path kills each worker that tries it,
    `on_crash(path)` takes the place of its result.
    """
    pending: deque[_Task] = deque()  # in the order of the paths

    def oldest_result() -> T:
        task = pending.popleft()
        result: T | None = _wait_for(client, task.future)
        return on_crash(task.path) if result is None else result

    with _connect(address) as client:
        for path in paths:
            pending.append(_Task(path, client.submit(function, path, pure=False)))
            # Pass on the results that are ready. Wait for one only if too many are pending.
            while pending and (pending[0].future.done() or len(pending) >= LOOK_AHEAD):
                yield oldest_result()
        while pending:
            yield oldest_result()


def _connect(address: str) -> Any:
    """Give a Dask client that is connected to the scheduler at `address`."""
    try:
        from distributed import Client
        from distributed.comm.addressing import parse_address
        from distributed.comm.registry import get_backend
    except ImportError:
        raise ECGError(
            '--scheduler needs Dask. In a clone of ecgqlib, run: pip install ".[dask]"'
        ) from None
    advice = "Give the address that `dask scheduler` printed, as tcp://HOST:8786."
    try:
        # With a scheme that Dask does not know, such as the dashboard's http, the client would
        # wait for 20 s and then fail with a traceback.
        scheme, _ = parse_address(address)
        get_backend(scheme)
    except ValueError as error:
        raise ECGError(f"{address} is not the address of a Dask scheduler. {advice}") from error
    try:
        return Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ECGError(f"No Dask scheduler answers at {address}. {advice}") from error


def _wait_for(client: Any, future: Any) -> Any:
    """Wait for one result. Give None if its path killed every worker that Dask tried it on."""
    from distributed import KilledWorker

    try:
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:  # the recording is long, or no worker is left
                client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
    except KilledWorker:
        return None
    except Exception as error:
        raise ECGError(
            f"The cluster could not finish ({type(error).__name__}). The rows so far are written. "
            "Check that it has workers, each with this ecgqlib and enough memory, and run again "
            "with --resume if you gave --output."
        ) from error
