"""A process that calls one function on each path it is sent, and is replaced if it dies.

A pool from a library would fail every path under way, and could not say which one killed it.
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

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_PROGRAM = (
    "import pickle, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from ecgqlib._files.check.worker import serve; serve()"
)


class Died(Exception):
    pass


class Worker(Generic[T]):
    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function
        self._process: subprocess.Popen[bytes] | None = None
        self._temporary_folder = ""
        self._lock, self._is_stopped = threading.Lock(), False

    def run(self, path: str) -> T:
        if self._process is None or self._process.poll() is not None:
            self._start()
        result: T = self._ask(path)
        return result

    def stop(self) -> None:
        """Stop the worker permanently. Safe to call from any thread."""
        with self._lock:
            self._is_stopped = True
            self._end()

    def _start(self) -> None:
        with self._lock:
            if self._is_stopped:
                raise Died
            self._end()
            # A killed process cannot delete its temporary files, such as an unpacked recording.
            # So it keeps them in a folder of its own, which is deleted for it.
            with suppress(OSError):  # most files can be read without one
                self._temporary_folder = tempfile.mkdtemp(prefix="ecgqlib-")
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, self._temporary_folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | dict(os.environ),
                start_new_session=True,  # Ctrl-C is for the command, which then stops its workers
            )
        try:
            self._ask(sys.path, self._function)
        except Died:  # which is no file's fault
            raise ECGError(
                "A worker process could not start, perhaps for want of memory. The rows so far are "
                "written. Run again with fewer --jobs, and --resume if you gave --output."
            ) from None

    def _ask(self, *messages: object) -> T:
        assert self._process and self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(b"".join(map(pickle.dumps, messages)))
            self._process.stdin.flush()
            answer: T = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with self._lock:
                self._end()
            raise Died from None
        return answer

    def _end(self) -> None:
        if self._process:
            with suppress(OSError), self._process:  # which closes its pipes and waits
                self._process.kill()
        if self._temporary_folder:
            shutil.rmtree(self._temporary_folder, ignore_errors=True)
            self._temporary_folder = ""


def serve() -> None:
    """Answer the command's requests, until the command ends or is killed."""
    temporary_folder = sys.argv[1]
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that no library prints among the answers
    tempfile.tempdir = temporary_folder or None
    with suppress(EOFError, BrokenPipeError):
        function, answer = pickle.load(sys.stdin.buffer), None
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = function(pickle.load(sys.stdin.buffer))
    if temporary_folder:  # the command was killed, and cannot do this
        shutil.rmtree(temporary_folder, ignore_errors=True)
    os._exit(0)
