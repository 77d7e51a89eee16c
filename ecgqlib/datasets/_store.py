"""Parse a data set once, and keep its arrays in the cache.

Cache format 1 is `v1/<set>.npy`: one NumPy record whose fields are the set's arrays, their `crc32`,
and a `stamp` of the local copy they came from. It is mapped into memory, so a load is quick and
notebooks share one copy. Later releases must go on opening it.
"""

import contextlib
import hashlib
import posixpath
import tempfile
import uuid
import warnings
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import DataDiffers, DataUnavailable, ECGError
from ecgqlib.datasets import _settings, _sources

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class DataSet:
    name: str  # of its folder, its archive and its cache file
    downloads: tuple[str, ...]  # paths on PhysioNet
    wanted: str  # a pattern for the names of the files to parse
    parse: Callable[[_sources.Files], Arrays]  # raises ECGError("it is ...") on wrong content
    beside: tuple[Path, ...] = ()  # files outside the local copy that `parse` may read


def load(data_set: DataSet) -> Arrays:
    """The set's arrays: from ECGQ_DATA, else from the cache, else from PhysioNet."""
    source = _sources.find_local(data_set.name)
    stamp = _stamp(source, data_set.beside) if source else ""
    path = _cache_path(data_set.name)
    arrays = _read_cache(path, stamp)
    if arrays is None:
        arrays = _parse_local(data_set, source) if source else _parse_download(data_set)
        _write_cache(path, arrays, stamp)
    return arrays


def is_on_this_machine(name: str) -> bool:
    return bool(_sources.find_local(name)) or _cache_path(name).is_file()


def check_digest(counts: NDArray[Any], expected_sha256: str) -> None:
    """Archives of one set differ in their bytes, so the samples are what is checked."""
    digest = hashlib.sha256()
    for record in counts:
        digest.update(record.astype("<i4").tobytes())
    if digest.hexdigest() != expected_sha256:
        raise _sources.OtherContent(
            "its samples are not the published ones (their SHA-256 digest differs)"
        )


def parse_wfdb(names: Sequence[str], sha256: str, files: _sources.Files) -> Arrays:
    """The counts of some WFDB records of one size, as (record, channel, sample)."""
    import wfdb  # here, because a load from the cache should not wait for it

    contents = dict(files)
    needed = [f"{name}.{suffix}" for name in names for suffix in ("hea", "dat")]
    if absent := [name for name in needed if name not in contents]:
        raise ECGError(f"it lacks {', '.join(absent)}")
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        for name in needed:
            Path(folder, name).write_bytes(contents[name])
        try:
            paths = [str(Path(folder, name)) for name in names]
            counts = np.stack([wfdb.rdrecord(path, physical=False).d_signal.T for path in paths])
        except Exception as error:  # wfdb has no one error for a damaged record
            raise ECGError("its .hea and .dat files are cut short or damaged") from error
    check_digest(counts, sha256)
    return {"counts": counts.astype(np.int16)}


def _parse_local(data_set: DataSet, source: Path) -> Arrays:
    try:
        return data_set.parse(_sources.read_files(source, data_set.wanted))
    except DataUnavailable as error:  # whoever gave a copy does not want it simulated
        raise ECGError(str(error)) from error
    except ECGError as error:
        origin = f"{_settings.PHYSIONET}/{posixpath.commonpath(data_set.downloads)}"
        raise ECGError(
            f"{source} is not a usable copy of {data_set.name}: {error}. Replace it with a fresh "
            f"copy from {origin}, or unset ECGQ_DATA."
        ) from error


def _parse_download(data_set: DataSet) -> Arrays:
    if _settings.offline():
        raise DataUnavailable(
            f"{data_set.name} is in neither ECGQ_DATA nor the cache, and downloads are off "
            "(ECGQ_OFFLINE or --offline)."
        )
    try:
        return data_set.parse(_sources.download_files(data_set.downloads, data_set.wanted))
    except DataUnavailable:
        raise
    except _sources.OtherContent as error:
        server = "ECGQ_MIRROR" if _settings.mirror() else "PhysioNet"
        remedy = "Unset ECGQ_MIRROR" if _settings.mirror() else "Look for a newer ecgqlib"
        raise DataDiffers(
            f"{data_set.name} came whole from {server}, but {error}. The network is not at fault, "
            f"and trying again will not help. {remedy}, or point ECGQ_DATA at a true copy."
        ) from error
    except ECGError as error:
        raise _sources.DownloadFailed(data_set.name, str(error)) from error


def _cache_path(name: str) -> Path:
    return _settings.cache_folder() / "v1" / f"{name}.npy"


def _stamp(source: Path, beside: Sequence[Path]) -> str:
    """Changes whenever a file of the source does."""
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


def _read_cache(path: Path, stamp: str) -> Arrays | None:
    """None if it is absent, damaged, or from another source."""
    try:
        stored = np.asarray(np.load(path, mmap_mode="r"))
        arrays = {key: stored[key] for key in stored.dtype.names or ()}
        stored_stamp, checksum = arrays.pop("stamp"), arrays.pop("crc32")
    except (OSError, ValueError, EOFError, KeyError, SyntaxError, TokenError):
        return None
    if (stamp and stored_stamp != stamp) or checksum != _checksum(arrays):
        return None
    return arrays


def _write_cache(path: Path, arrays: Arrays, stamp: str) -> None:
    fields = arrays | {"stamp": np.array(stamp), "crc32": np.array(_checksum(arrays), np.uint32)}
    stored = np.empty((), [(key, array.dtype, array.shape) for key, array in fields.items()])
    for key, array in fields.items():
        stored[key] = array
    # Renaming is atomic, so another process sees the whole file or none of it.
    partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            np.save(file, stored)
        partial.replace(path)
    except OSError as error:
        warnings.warn(
            f"Could not write the cache ({error}), so the next load will be slow too. "
            "Point ECGQ_CACHE at a folder that you can write to.",
            stacklevel=2,
        )
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
