"""Execute notebooks side by side, each in a kernel of its own."""

import asyncio
import os
import signal
import tempfile
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import nbformat
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ecgqlib._errors import ECGError

_HAS_SOCKET_FILES = os.name == "posix"
_MAX_KERNELS = 3  # each takes about half a gigabyte
_MAX_TMPDIR_BYTES = 75  # a socket's whole path may have 103 on macOS, and 107 on Linux
# The notebooks' numbers, in the order of the time that they take.
_LONGEST_FIRST = ("06", "11", "07", "01", "10", "02", "05", "09", "03", "04", "00", "08")
# Imports and figures make many objects. Python's default of 700 costs each notebook over a second.
_COLLECT_GARBAGE_LESS_OFTEN = "--IPKernelApp.exec_lines=import gc; gc.set_threshold(50_000); del gc"
_CELL_TIMEOUT_S = 900
_POLL_S = 0.1  # how often a wait checks whether it should stop


def execute_all(
    sources: Sequence[Path], folder: Path, environment: dict[str, str]
) -> Generator[tuple[Path, Any, float], None, None]:
    """Execute notebooks in `folder`. As each ends, yield its path, itself and the seconds it took.

    Ctrl-C, or a failure in one notebook, stops them all.
    """
    stop = threading.Event()
    notebooks = {source: nbformat.read(source, as_version=4) for source in sources}
    # A long notebook that started last would still be running when the other kernels are idle.
    longest_first = sorted(notebooks, key=_place_in_queue)

    def execute_one(source: Path) -> tuple[Path, Any, float]:
        started_s = time.monotonic()
        notebook = notebooks[source]
        # ZeroMQ needs a selector loop, which is not the default on Windows.
        runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)
        try:
            with _socket_folder() as sockets, runner:
                runner.run(_execute(notebook, folder, Path(sockets), environment, stop))
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise ECGError(
                f"{error}\n{source.name} failed, as shown above, so nothing was written. "
                "Undo any edit to it, or install the versions in requirements.lock."
            ) from error
        return source, notebook, time.monotonic() - started_s

    with _ctrl_c_deferred() as ctrl_c_presses:
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_KERNELS))
        try:
            pending = {pool.submit(execute_one, source) for source in longest_first}
            while pending and not ctrl_c_presses:
                done, pending = wait(pending, timeout=_POLL_S, return_when=FIRST_COMPLETED)
                for future in done:
                    yield future.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def _place_in_queue(source: Path) -> int:
    """Give a notebook's place in `_LONGEST_FIRST`. A new one may be long, so it comes first."""
    number = source.name[:2]
    return _LONGEST_FIRST.index(number) if number in _LONGEST_FIRST else -1


def can_encrypt() -> bool:
    """Tell whether Jupyter can encrypt a kernel's TCP connection. A kernel warns if it does not."""
    return hasattr(KernelManager, "transport_encryption") and bool(zmq.has("curve"))


@contextmanager
def _ctrl_c_deferred() -> Iterator[list[int]]:
    """Note each Ctrl-C in a list, and raise KeyboardInterrupt only when the `with` block ends.

    If it were raised at once, it could leave a lock of the pool held, or a kernel running.
    """
    presses: list[int] = []
    # Only the main thread gets signals. A handler that the caller has set is left in place.
    is_main_thread = threading.current_thread() is threading.main_thread()
    can_defer = is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if can_defer:
        signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield presses
    finally:
        if can_defer:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses:
        raise KeyboardInterrupt


def _socket_folder() -> "tempfile.TemporaryDirectory[str]":
    """Make a private folder for a kernel's sockets, with a short path whatever TMPDIR is."""
    is_too_long = _HAS_SOCKET_FILES and len(tempfile.gettempdirb()) > _MAX_TMPDIR_BYTES
    try:
        return tempfile.TemporaryDirectory(prefix="ecgq-", dir="/tmp" if is_too_long else None)
    except OSError as error:
        raise ECGError(
            f"The kernels need a folder for their sockets, and none could be made ({error}). "
            f"Point TMPDIR at one whose path has at most {_MAX_TMPDIR_BYTES} characters."
        ) from error


async def _execute(
    notebook: Any, folder: Path, sockets: Path, environment: dict[str, str], stop: threading.Event
) -> None:
    """Execute one notebook in a new kernel. If `stop` is set first, kill the kernel."""
    client = NotebookClient(
        notebook,
        timeout=_CELL_TIMEOUT_S,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=[_COLLECT_GARBAGE_LESS_OFTEN],
    )
    manager = _kernel_manager(client, sockets)
    execution = asyncio.create_task(client.async_execute(cwd=str(folder), env=environment))
    while not execution.done() and not stop.is_set():
        await asyncio.wait([execution], timeout=_POLL_S)
    if execution.done():
        await execution  # raises its error, if it had one
        return

    client.shutdown_kernel = "immediate"
    execution.cancel()
    with suppress(asyncio.CancelledError, DeadKernelError):
        await execution
    if manager.has_kernel:  # it was still starting
        await manager.shutdown_kernel(now=True)


def _kernel_manager(client: NotebookClient, sockets: Path) -> Any:
    """Make the client's kernel manager, and choose its Python and its way to connect."""
    manager: Any = client.create_kernel_manager()
    # With no folders to search, the kernel is this same Python, whatever else is registered.
    manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    if _HAS_SOCKET_FILES:  # a socket file needs no free port, and no other user can connect to it
        manager.transport = "ipc"
        manager.ip = str(sockets / "kernel")
    elif can_encrypt():
        manager.transport_encryption = "auto"
    return manager
