"""Load data sets: from ECGQ_DATA, or else from the cache, or else from the network."""

import hashlib
import posixpath
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ecgqlib._drafts import CannotWrite
from ecgqlib._errors import DataDiffers, DataUnavailable, ECGError
from ecgqlib.datasets import _cache, _settings, _sources
from ecgqlib.datasets._sources import Arrays, DataSet, Missing


def load(data_set: DataSet) -> Any:
    """Load one set, or raise DataUnavailable."""
    loaded, missing = load_all([data_set])
    if missing:
        raise missing[data_set.name].reason
    return loaded[data_set.name]


def load_all(data_sets: Sequence[DataSet]) -> tuple[dict[str, Any], dict[str, Missing]]:
    """Load several sets. Those that are not on this machine are downloaded in parallel.

    Gives the loaded sets by name, and the reason for each set that is not available.
    """
    by_name = {data_set.name: data_set for data_set in data_sets}
    results: dict[str, Arrays | DataUnavailable] = {}
    for name, data_set in by_name.items():
        try:
            arrays = _from_this_machine(data_set)
        except DataDiffers as error:
            results[name] = error
            continue
        if arrays is not None:
            results[name] = arrays
    absent = [data_set for name, data_set in by_name.items() if name not in results]
    if absent:
        results |= _from_network(absent)

    loaded = {}
    missing = {}
    for name, data_set in by_name.items():
        result = results[name]
        if isinstance(result, DataUnavailable):
            missing[name] = Missing(data_set, result)
        else:
            loaded[name] = data_set.build(result)
    return loaded, missing


def is_on_this_machine(data_set: DataSet) -> bool:
    """Tell whether a set is in ECGQ_DATA or has a cache file."""
    source = _sources.find_local(data_set.name, data_set.preferred_copies)
    return source is not None or _cache.path_of(data_set.name).is_file()


def check_digest(counts: Iterable[NDArray[Any]], expected_sha256: str) -> None:
    """Raise OtherContent unless the samples have the expected SHA-256 digest.

    We check the samples and not the archive, because two archives of one set can differ in
    their bytes.
    """
    digest = hashlib.sha256()
    for record_counts in counts:
        digest.update(record_counts.astype("<i4").tobytes())  # little-endian 32-bit integers
    if digest.hexdigest() != expected_sha256:
        raise _sources.OtherContent(
            "its samples are not the published ones (their SHA-256 digest differs)"
        )


def _from_this_machine(data_set: DataSet) -> Arrays | None:
    """Read a set from the cache, or parse its copy in ECGQ_DATA if that is new or has changed."""
    source = _sources.find_local(data_set.name, data_set.preferred_copies)
    if source is None:
        return _cache.read(data_set.name, stamp="")
    extra_files = data_set.extra_files() if data_set.extra_files else []
    stamp = _cache.stamp_of(source, extra_files)
    arrays = _cache.read(data_set.name, stamp)
    if arrays is None:
        arrays = _parse_local(data_set, source)
        _cache.write(data_set.name, arrays, stamp)
    return arrays


def _parse_local(data_set: DataSet, source: Path) -> Arrays:
    """Parse the copy of a set in ECGQ_DATA. If it is wrong, say where to get a correct one."""
    try:
        return data_set.parse(_sources.read_files(source, data_set.file_pattern))
    except CannotWrite:  # the copy is not the cause
        raise
    except DataUnavailable as error:
        # DataUnavailable would lead to simulated data. A user who gave a copy does not want that.
        raise ECGError(str(error)) from error
    except ECGError as error:
        problem = f"{source} is not a usable copy of {data_set.name}: {error}."
        message = f"{problem} {_remedy_for_wrong_copy(data_set, source)}"
        if data_set.is_optional:
            raise DataDiffers(message) from error
        raise ECGError(message) from error


def _remedy_for_wrong_copy(data_set: DataSet, source: Path) -> str:
    """Say how to get a correct copy of a set, in place of the one at `source`."""
    main_address = data_set.host.addresses()[-1]
    origin = f"{main_address}/{posixpath.commonpath(list(data_set.downloads))}"
    if data_set.preferred_copies and source.name not in data_set.preferred_copies:
        return f"Download {origin} and put it beside that copy, or unset ECGQ_DATA."
    if data_set.is_optional:
        return f"Move it out of ECGQ_DATA, so that it is downloaded from {data_set.host.name}."
    return f"Replace it with a fresh copy from {origin}, or unset ECGQ_DATA."


def _from_network(data_sets: Sequence[DataSet]) -> dict[str, Arrays | DataUnavailable]:
    """Download and cache sets. Gives each set's arrays, or the reason why it is not available."""
    if _settings.offline():
        names = [data_set.name for data_set in data_sets]
        reason = DataUnavailable(
            f"Neither ECGQ_DATA nor the cache has {', '.join(names)}, and downloads are off "
            "(ECGQ_OFFLINE or --offline)."
        )
        return dict.fromkeys(names, reason)
    from ecgqlib.datasets._download import download  # here, because it is slow to import

    results: dict[str, Arrays | DataUnavailable] = {}
    with _cache.download_folder() as folder:
        # Another program may have downloaded a set while we waited for the folder.
        for data_set in data_sets:
            arrays = _cache.read(data_set.name, stamp="")
            if arrays is not None:
                results[data_set.name] = arrays
        still_absent = [data_set for data_set in data_sets if data_set.name not in results]

        for data_set, result in download(still_absent, folder):
            results[data_set.name] = result
            if isinstance(result, DataUnavailable):
                continue
            is_cached = _cache.write(data_set.name, result, stamp="")
            if is_cached:
                shutil.rmtree(folder / data_set.name, ignore_errors=True)
    return results
