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
from typing import IO

import numpy as np

from ecgqlib._drafts import CannotReplace, CannotWrite, Drafts
from ecgqlib._locks import is_still_at, try_to_lock
from ecgqlib.datasets import _settings
from ecgqlib.datasets._sources import Arrays

# A file that is mapped into memory loads quickly, and all notebooks share one copy of it.
# But Windows cannot replace such a file while any notebook is open.
_MAP_INTO_MEMORY = os.name != "nt"


def path_of(name: str) -> Path:
    return _settings.cache_folder() / "v1" / f"{name}.npy"


def read(name: str, stamp: str) -> Arrays | None:
    """Read a set's arrays. Gives None if they are absent, damaged, or from another source."""
    try:
        stored = np.asarray(np.load(path_of(name), mmap_mode="r" if _MAP_INTO_MEMORY else None))
        arrays = {key: stored[key] for key in stored.dtype.names or ()}
        stored_stamp, checksum = arrays.pop("stamp"), arrays.pop("crc32")
    except (OSError, ValueError, EOFError, KeyError, SyntaxError, TokenError):
        return None
    if (stamp and stored_stamp != stamp) or checksum != _checksum(arrays):
        return None
    return arrays


def write(name: str, arrays: Arrays, stamp: str) -> bool:
    """Write a set's arrays, and tell whether that worked. If not, it only warns."""
    fields = arrays | {"stamp": np.array(stamp), "crc32": np.array(_checksum(arrays), np.uint32)}
    stored = np.empty((), [(key, array.dtype, array.shape) for key, array in fields.items()])
    for key, array in fields.items():
        stored[key] = array
    path = path_of(name)
    try:
        with Drafts() as drafts, drafts.open(path) as file:
            np.save(file, stored)
    except CannotWrite as error:
        cause = str(error.__cause__)
        remedy = "Point ECGQ_CACHE at a folder that you can write to, with 400 MB free."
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
    from ecgqlib._progress import progress_bar  # a load from the cache should not wait for it

    file = _open_locked(path)
    if file is None:
        title = "Waiting for a download in another notebook or program"
        with progress_bar(desc=title, bar_format="{desc}: {elapsed}", leave=False) as bar:
            while (file := _open_locked(path)) is None:
                time.sleep(0.5)
                bar.update()
    try:
        yield
    finally:
        if os.name == "nt":  # which deletes no open file
            file.close()
        with suppress(OSError):
            path.unlink()
        file.close()


def _open_locked(path: Path) -> IO[bytes] | None:
    file = path.open("ab")
    # The last holder deletes the file, and a lock on a deleted file stops nobody.
    if try_to_lock(file) and is_still_at(file, path):
        return file
    file.close()
    return None


def stamp_of(source: Path, beside: Sequence[Path]) -> str:
    """Make a text that changes whenever a file of the source does."""
    paths = sorted(source.rglob("*")) if source.is_dir() else [source]
    stats = [
        (path.name, path.stat()) for path in dict.fromkeys([*paths, *beside]) if path.is_file()
    ]
    facts = [(name, stat.st_size, stat.st_mtime_ns) for name, stat in stats]
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _checksum(arrays: Arrays) -> int:
    checksum = 0
    for array in arrays.values():
        checksum = zlib.crc32(np.ascontiguousarray(array).ravel().view(np.uint8).data, checksum)
    return checksum
