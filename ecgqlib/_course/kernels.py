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


def execute_all(
    sources: Sequence[Path], folder: Path, environment: dict[str, str]
) -> Generator[tuple[Path, Any, float], None, None]:
    """Each executed notebook and its seconds, as it ends. Ctrl-C or a failure stops them all."""
    stop = threading.Event()
    notebooks = {source: nbformat.read(source, as_version=4) for source in sources}
    # Begun last, a long one would be left to finish alone.
    longest_first = sorted(notebooks, key=lambda source: -len(notebooks[source].cells))

    def run(source: Path) -> tuple[Path, Any, float]:
        started, notebook = time.monotonic(), notebooks[source]
        try:
            # ZeroMQ needs a selector loop, which is not the default on Windows.
            loop = asyncio.SelectorEventLoop
            with _socket_folder() as sockets, asyncio.Runner(loop_factory=loop) as runner:
                runner.run(_execute(notebook, folder, Path(sockets), environment, stop))
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise ECGError(
                f"{error}\n{source.name} failed, as shown above, so nothing was written. "
                "Undo any edit to it, or install the versions in requirements.lock."
            ) from error
        return source, notebook, time.monotonic() - started

    with _ctrl_c_deferred() as presses:
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_KERNELS))
        try:
            pending = {pool.submit(run, source) for source in longest_first}
            while pending and not presses:
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in done:
                    yield future.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def can_encrypt() -> bool:
    """Tell whether Jupyter can encrypt a kernel's TCP connection. A kernel warns if it does not."""
    return hasattr(KernelManager, "transport_encryption") and bool(zmq.has("curve"))


@contextmanager
def _ctrl_c_deferred() -> Iterator[list[int]]:
    """Gives the presses so far, and raises KeyboardInterrupt only at the end.

    Raised at just any line, it could leave a lock of the pool held, or a kernel running.
    """
    presses: list[int] = []
    on_main = threading.current_thread() is threading.main_thread()  # no other hears it
    heard = on_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if heard:
        signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield presses
    finally:
        if heard:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses:
        raise KeyboardInterrupt


def _socket_folder() -> "tempfile.TemporaryDirectory[str]":
    """A private folder with a short path, whatever TMPDIR is."""
    is_short = not _HAS_SOCKET_FILES or len(tempfile.gettempdirb()) <= _MAX_TMPDIR_BYTES
    try:
        return tempfile.TemporaryDirectory(prefix="ecgq-", dir=None if is_short else "/tmp")
    except OSError as error:
        raise ECGError(
            f"The kernels need a folder for their sockets, and none could be made ({error}). "
            f"Point TMPDIR at one whose path has at most {_MAX_TMPDIR_BYTES} characters."
        ) from error


async def _execute(
    notebook: Any, folder: Path, sockets: Path, environment: dict[str, str], stop: threading.Event
) -> None:
    client = NotebookClient(
        notebook, timeout=900, record_timing=False, coalesce_streams=True, store_widget_state=False
    )
    manager: Any = client.create_kernel_manager()
    # With no folders to search, the kernel is this very Python, whatever else is registered.
    manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    if _HAS_SOCKET_FILES:  # a socket file needs no free port, and nobody else can listen in
        manager.transport, manager.ip = "ipc", str(sockets / "kernel")
    elif can_encrypt():
        manager.transport_encryption = "auto"
    work = asyncio.create_task(client.async_execute(cwd=str(folder), env=environment))
    while not (work.done() or stop.is_set()):
        await asyncio.wait([work], timeout=0.1)
    if work.done():
        await work
        return
    client.shutdown_kernel = "immediate"
    work.cancel()
    with suppress(asyncio.CancelledError, DeadKernelError):
        await work
    if manager.has_kernel:  # it was still starting
        await manager.shutdown_kernel(now=True)
