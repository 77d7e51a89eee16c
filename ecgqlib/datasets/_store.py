"""Load data sets: from ECGQ_DATA, or else from the cache, or else from PhysioNet."""

import hashlib
import posixpath
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._drafts import CannotWrite
from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib.datasets import _cache, _settings, _sources
from ecgqlib.datasets._sources import Arrays, DataSet


def load(data_set: DataSet) -> Any:
    """Load one set, or raise DataUnavailable."""
    loaded, missing = load_all([data_set])
    if missing:
        raise missing[data_set.name]
    return loaded[data_set.name]


def load_all(data_sets: Sequence[DataSet]) -> tuple[dict[str, Any], dict[str, DataUnavailable]]:
    """Load several sets, downloading side by side those that are not on this machine.

    Gives the loaded sets by name, and the reason for each set that is not available.
    """
    by_name = {data_set.name: data_set for data_set in data_sets}
    here = {name: _from_this_machine(data_set) for name, data_set in by_name.items()}
    absent = [by_name[name] for name, arrays in here.items() if arrays is None]
    results = here | _from_network(absent)
    loaded, missing = {}, {}
    for name, result in results.items():
        if isinstance(result, DataUnavailable):
            missing[name] = result
        elif result is not None:
            loaded[name] = by_name[name].build(result)
    return loaded, missing


def is_on_this_machine(name: str) -> bool:
    return bool(_sources.find_local(name)) or _cache.path_of(name).is_file()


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
    with ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ecgqlib-"))
            for name in needed:
                Path(folder, name).write_bytes(contents[name])
        except OSError as error:
            raise CannotWrite("a temporary file", error) from error
        try:
            paths = [str(Path(folder, name)) for name in names]
            counts = np.stack([wfdb.rdrecord(path, physical=False).d_signal.T for path in paths])
        except Exception as error:  # wfdb has no one error for a damaged record
            raise ECGError("its .hea and .dat files are cut short or damaged") from error
    check_digest(counts, sha256)
    return {"counts": counts.astype(np.int16)}


def _from_this_machine(data_set: DataSet) -> Arrays | None:
    source = _sources.find_local(data_set.name)
    stamp = _cache.stamp_of(source, data_set.beside()) if source else ""
    arrays = _cache.read(data_set.name, stamp)
    if arrays is None and source:
        arrays = _parse_local(data_set, source)
        _cache.write(data_set.name, arrays, stamp)
    return arrays


def _parse_local(data_set: DataSet, source: Path) -> Arrays:
    try:
        return data_set.parse(_sources.read_files(source, data_set.wanted))
    except CannotWrite:  # which says nothing about the copy
        raise
    except DataUnavailable as error:  # whoever gave a copy does not want it simulated
        raise ECGError(str(error)) from error
    except ECGError as error:
        origin = f"{_settings.PHYSIONET}/{posixpath.commonpath(list(data_set.downloads))}"
        raise ECGError(
            f"{source} is not a usable copy of {data_set.name}: {error}. Replace it with a fresh "
            f"copy from {origin}, or unset ECGQ_DATA."
        ) from error


def _from_network(data_sets: Sequence[DataSet]) -> dict[str, Arrays | DataUnavailable]:
    if _settings.offline() or not data_sets:
        return {
            data_set.name: DataUnavailable(
                f"{data_set.name} is in neither ECGQ_DATA nor the cache, and downloads are off "
                "(ECGQ_OFFLINE or --offline)."
            )
            for data_set in data_sets
        }
    from ecgqlib.datasets._download import download  # a load from the cache should not wait for it

    results: dict[str, Arrays | DataUnavailable] = {}
    with _cache.download_folder() as folder:
        for data_set in data_sets:  # another program may have fetched it while we waited
            if (arrays := _cache.read(data_set.name, stamp="")) is not None:
                results[data_set.name] = arrays
        still_absent = [data_set for data_set in data_sets if data_set.name not in results]
        for data_set, result in download(still_absent, folder):
            results[data_set.name] = result
            if isinstance(result, dict) and _cache.write(data_set.name, result, stamp=""):
                shutil.rmtree(folder / data_set.name, ignore_errors=True)
    return results
