"""Let one process at a time use a file.

The operating system holds the lock, and frees it when the file is closed or the process is killed.
We do not use a library, because the usual ones lock a second file, or on Windows lock the first
byte, so that no other program can read the file.
"""

import os
import sys
from pathlib import Path
from typing import IO

_WINDOWS_LOCKED_BYTE = 2**31 - 2  # far after the content, so that other programs can still read


def try_to_lock(file: IO[bytes]) -> bool:
    """Lock an open file until it is closed. Gives False if someone else holds the lock."""
    try:
        _lock(file)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # some network drives have no locks, and must still be usable
        pass
    return True


def is_still_at(file: IO[bytes], path: Path) -> bool:
    """Tell whether `path` still names this open file, and was not deleted or replaced."""
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False


def _lock(file: IO[bytes]) -> None:
    """Ask the operating system for the lock, without waiting. Raises OSError if that fails."""
    if sys.platform == "win32":
        import msvcrt

        # Windows locks bytes from the current position on, so we move there and back.
        position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
        os.lseek(file.fileno(), _WINDOWS_LOCKED_BYTE, os.SEEK_SET)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        finally:
            os.lseek(file.fileno(), position, os.SEEK_SET)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
