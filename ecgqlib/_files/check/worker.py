"""A process that calls one function on each path that it is sent, and is replaced if it dies.

A pool from a library would fail every path under way, and could not say which one killed it.

The command holds a `Worker`, and the process runs `serve`. They exchange pickles over the process's
stdin and stdout. The command first sends its `sys.path` and the function, and the process answers
None when it is ready. After that the command sends one path at a time, and gets its result.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

from ecgqlib._errors import ECGError

T = TypeVar("T")

# The processes run side by side, so NumPy should not start a thread for every core in each.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_PROGRAM = (
    "import pickle, signal, sys; "
    "signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = pickle.load(sys.stdin.buffer); "  # so that it imports the command's own ecgqlib
    "from ecgqlib._files.check.worker import serve; "
    "serve()"
)
_STDOUT, _STDERR = 1, 2  # their file descriptors


class WorkerDied(Exception):
    """The process ended before it answered."""


class Worker(Generic[T]):
    """The command's side of one worker process. The process starts when it is first needed."""

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function
        self._process: subprocess.Popen[bytes] | None = None
        self._temporary_folder = ""
        self._is_stopped = False
        self._lock = threading.Lock()  # held while the process is started or ended

    def run(self, path: str) -> T:
        """Call the function on a path, in the process. Raise `WorkerDied` if the process dies."""
        is_running = self._process is not None and self._process.poll() is None
        if not is_running:
            self._start_process()
            self._send_function()
        return self._ask(path)

    def stop(self) -> None:
        """Stop the worker permanently. Safe to call from any thread."""
        with self._lock:
            self._is_stopped = True
            self._end_process()

    def _start_process(self) -> None:
        """Start a new process in place of any earlier one, unless the worker was stopped."""
        with self._lock:
            if self._is_stopped:
                raise WorkerDied
            self._end_process()
            # A killed process cannot delete its temporary files, such as an unpacked recording.
            # So it keeps them in a folder of its own, which is deleted for it.
            with suppress(OSError):  # most files can be read without one
                self._temporary_folder = tempfile.mkdtemp(prefix="ecgqlib-")
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, self._temporary_folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | dict(os.environ),  # the user's own settings win
                start_new_session=True,  # Ctrl-C is for the command, which then stops its workers
            )

    def _send_function(self) -> None:
        """Tell a new process what to call, and wait until it is ready."""
        try:
            self._ask(sys.path, self._function)
        except WorkerDied:  # no file has been opened yet, so no file should get the blame
            raise ECGError(
                "A worker process could not start, perhaps for want of memory. The rows so far are "
                "written. Run again with fewer --jobs, and --resume if you gave --output."
            ) from None

    def _ask(self, *messages: object) -> T:
        """Send messages to the process, and wait for its one answer."""
        assert self._process and self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(b"".join(pickle.dumps(message) for message in messages))
            self._process.stdin.flush()
            answer: T = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with self._lock:
                self._end_process()
            raise WorkerDied from None
        return answer

    def _end_process(self) -> None:
        """Kill the process and delete its temporary folder. The caller must hold the lock."""
        if self._process:
            # At the end of its `with` block, a process has its pipes closed and is waited for.
            with suppress(OSError), self._process:
                self._process.kill()
        if self._temporary_folder:
            shutil.rmtree(self._temporary_folder, ignore_errors=True)
            self._temporary_folder = ""


def serve() -> None:
    """Answer the command's requests, until the command ends or is killed."""
    temporary_folder = sys.argv[1]
    tempfile.tempdir = temporary_folder or None
    # Keep stdout for the answers. Whatever a library prints goes to stderr.
    answers = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)

    def send(answer: object) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    with suppress(EOFError, BrokenPipeError):
        function = pickle.load(sys.stdin.buffer)
        send(None)  # ready
        while True:
            path = pickle.load(sys.stdin.buffer)
            send(function(path))
    if temporary_folder:  # the command was killed, and cannot delete it
        shutil.rmtree(temporary_folder, ignore_errors=True)
    os._exit(0)
