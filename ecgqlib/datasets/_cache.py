"""Keep each data set's arrays on disk, so that it is downloaded and parsed only once.

Cache format 1 is `v1/<set>.npy`: one NumPy record whose fields are the set's arrays, their `crc32`,
and a `stamp` of the local copy they came from. Later releases must go on opening it.
Files that are still being downloaded are in `downloads/`.
"""

import hashlib
import os
import tempfile
import time
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tokenize import TokenError
from typing import IO, Literal

import numpy as np

from ecgqlib._drafts import CannotReplace, CannotWrite, Drafts
from ecgqlib._locks import is_still_at, try_to_lock
from ecgqlib.datasets import _settings
from ecgqlib.datasets._sources import Arrays

# If a file is mapped into memory, all notebooks share one copy of it: 120 MB for set A.
# But Windows cannot replace such a file while any notebook is open.
_MAP_INTO_MEMORY = os.name != "nt"
_LOCK_RETRY_S = 0.5
WRITE_REMEDY = "Point ECGQ_CACHE at a folder that you can write to, with 600 MB free."


def path_of(name: str) -> Path:
    """Give the path of a set's cache file, which may not exist yet."""
    return _settings.cache_folder() / "v1" / f"{name}.npy"


def read(name: str, stamp: str) -> Arrays | None:
    """Read a set's arrays. Gives None if they are absent, damaged, or from another source.

    `stamp` identifies the source that they must come from. An empty stamp accepts any source.
    """
    mmap_mode: Literal["r"] | None = "r" if _MAP_INTO_MEMORY else None
    try:
        stored = np.asarray(np.load(path_of(name), mmap_mode=mmap_mode))
        field_names = stored.dtype.names or ()
        arrays = {key: stored[key] for key in field_names}
        stored_stamp = arrays.pop("stamp")
        stored_checksum = arrays.pop("crc32")
    # NumPy parses the file's header as Python, so a damaged one can raise the last two.
    except (OSError, ValueError, EOFError, KeyError, SyntaxError, TokenError):
        return None
    if stamp and stored_stamp != stamp:
        return None
    if stored_checksum != _checksum(arrays):
        return None
    return arrays


def write(name: str, arrays: Arrays, stamp: str) -> bool:
    """Write a set's arrays, and tell whether that worked. If not, it only warns."""
    fields = arrays | {"stamp": np.array(stamp), "crc32": np.array(_checksum(arrays), np.uint32)}
    record_type = [(key, array.dtype, array.shape) for key, array in fields.items()]
    stored = np.empty(shape=(), dtype=record_type)
    for key, array in fields.items():
        stored[key] = array
    path = path_of(name)
    try:
        with Drafts() as drafts, drafts.open(path) as file:
            np.save(file, stored)
    except CannotWrite as error:
        cause = str(error.__cause__)
        remedy = WRITE_REMEDY
    except CannotReplace:
        cause = f"{path} is open in another program, or is read-only"
        remedy = "Shut down your other notebooks, and load the data again."
    else:
        return True
    warnings.warn(
        f"Could not write the cache ({cause}), so the next load will be slow too. {remedy}",
        stacklevel=2,
    )
    return False


@contextmanager
def download_folder() -> Iterator[Path]:
    """Give the folder for downloads, as soon as no other program is using it.

    If the cache cannot be written, a temporary folder takes its place.
    """
    folder = _settings.cache_folder() / "downloads"
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_lock_after_waiting(folder / "lock"))
        except OSError:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ecgqlib-")))
        yield folder


@contextmanager
def _lock_after_waiting(path: Path) -> Iterator[None]:
    """Hold the lock file at `path` during the block, and delete it afterwards."""
    file = _open_locked(path)
    if file is None:
        file = _wait_for_lock(path)
    try:
        yield
    finally:
        if os.name == "nt":  # Windows cannot delete an open file
            file.close()
        with suppress(OSError):
            path.unlink()
        file.close()


def _wait_for_lock(path: Path) -> IO[bytes]:
    """Show how long we have waited, until the file can be opened and locked."""
    from ecgqlib._progress import progress_bar  # here, as it adds a tenth to a load from the cache

    title = "Waiting for a download in another notebook or program"
    with progress_bar(desc=title, bar_format="{desc}: {elapsed}", leave=False) as bar:
        while (file := _open_locked(path)) is None:
            time.sleep(_LOCK_RETRY_S)
            bar.update()
    return file


def _open_locked(path: Path) -> IO[bytes] | None:
    """Open and lock a file. Gives None if another program holds the lock."""
    file = path.open("ab")
    # The previous holder may just have deleted the file, and a lock on a deleted file is useless.
    if try_to_lock(file) and is_still_at(file, path):
        return file
    file.close()
    return None


def stamp_of(source: Path, extra_files: Sequence[Path]) -> str:
    """Make a text that changes whenever a file of the source, or an extra file, changes."""
    source_paths = sorted(source.rglob("*")) if source.is_dir() else [source]
    unique_paths = dict.fromkeys([*source_paths, *extra_files])  # unlike a set, it keeps the order
    versions = []
    for path in unique_paths:
        if path.is_file():
            stat = path.stat()
            versions.append((path.name, stat.st_size, stat.st_mtime_ns))
    return hashlib.sha256(repr(versions).encode()).hexdigest()


def _checksum(arrays: Arrays) -> int:
    """Compute the CRC-32 of the bytes of all the arrays, in their order."""
    checksum = 0
    for array in arrays.values():
        array_bytes = np.ascontiguousarray(array).ravel().view(np.uint8)  # without a copy
        checksum = zlib.crc32(array_bytes.data, checksum)
    return checksum
