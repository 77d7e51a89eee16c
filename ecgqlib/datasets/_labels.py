"""Set A's two lists of labels: in its archive, beside it, or loose on PhysioNet."""

import hashlib
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ecgqlib._errors import DataDiffers, DataUnavailable
from ecgqlib.datasets import _settings, _sources

LISTS = ("RECORDS-acceptable", "RECORDS-unacceptable")
_FOLDER = "challenge-2011/1.0.0/set-a"
_LIST_BYTES = 4000  # roughly


def loose_files() -> tuple[Path, ...]:
    """Where in ECGQ_DATA the lists may lie, when they are not in the archive."""
    folder = _settings.data_folder()
    places = (folder, folder / "set-a") if folder else ()
    return tuple(place / title for place in places for title in LISTS)


def good_and_bad(in_archive: Mapping[str, bytes], names: Sequence[str]) -> list[list[str]]:
    """The acceptable and the unacceptable records. One that is on both lists gets no label."""
    good, bad = (_listed(title, in_archive.get(title, b""), set(names)) for title in LISTS)
    if not (good - bad and bad - good):
        raise _lacking(DataDiffers, "its two lists name the same records")
    return [sorted(good - bad), sorted(bad - good)]


def digest(good: Sequence[str], bad: Sequence[str]) -> str:
    return hashlib.sha256(f"{' '.join(good)}\n{' '.join(bad)}".encode()).hexdigest()


def _listed(title: str, in_archive: bytes, names: set[str]) -> set[str]:
    def named_in(content: bytes) -> set[str]:
        return set(re.findall(r"\d+", content.decode(errors="replace"))) & names

    beside = (path.read_bytes() for path in loose_files() if path.name == title and path.is_file())
    for content in (in_archive, *beside):
        if listed := named_in(content):
            return listed
    if _settings.offline():
        raise _lacking(DataUnavailable, f"{title} is not with them, and downloads are off")
    try:
        return _download_list(title, named_in)
    except DataDiffers as error:
        raise _lacking(DataDiffers, f"the server's {title} names none of them") from error
    except _sources.DownloadFailed as error:
        if error.status != 404:
            cause = f"{title} is not with them. {error.fact}, which may pass"
            raise _lacking(DataUnavailable, cause) from error
        raise _lacking(DataDiffers, f"{title} is neither with them nor on the server") from error


def _download_list(title: str, named_in: Callable[[bytes], set[str]]) -> set[str]:
    from ecgqlib.datasets._download import download  # a load from the cache should not wait for it

    def parse(files: _sources.Files) -> _sources.Arrays:
        listed = named_in(dict(files)[title])
        if not listed:
            raise _sources.OtherContent("it names none of the records")
        return {"names": np.array(sorted(listed))}

    a_list = _sources.DataSet(
        name=title,
        downloads={f"{_FOLDER}/{title}": _LIST_BYTES},
        wanted=title,
        parse=parse,
        build=lambda arrays: set(arrays["names"].tolist()),
    )
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        ((_, result),) = download([a_list], Path(folder))
    if isinstance(result, DataUnavailable):
        raise result
    listed: set[str] = a_list.build(result)
    return listed


def _lacking(kind: type[DataUnavailable], cause: str) -> DataUnavailable:
    return kind(
        f"The records of set-a are the published ones, but they have no labels: {cause}. Put "
        f"{' and '.join(LISTS)} into ECGQ_DATA, beside set-a.tar.gz. They should be in "
        f"{_settings.PHYSIONET}/{_FOLDER}/."
    )
