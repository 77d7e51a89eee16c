"""Find set A's two lists of labels: in its archive, in ECGQ_DATA, or on PhysioNet."""

import hashlib
import re
import tempfile
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from pathlib import Path

import numpy as np

from ecgqlib._errors import DataDiffers, DataUnavailable
from ecgqlib.datasets import _settings
from ecgqlib.datasets._sources import Arrays, DataSet, DownloadFailed, Files, OtherContent

_ACCEPTABLE_LIST = "RECORDS-acceptable"
_UNACCEPTABLE_LIST = "RECORDS-unacceptable"
LIST_NAMES = (_ACCEPTABLE_LIST, _UNACCEPTABLE_LIST)
_PHYSIONET_FOLDER = "challenge-2011/1.0.0/set-a"
_LIST_BYTES = 4000  # roughly, for the progress bar


def local_list_paths() -> list[Path]:
    """List the places in ECGQ_DATA where the lists may be, if they are not in the archive."""
    data_folder = _settings.data_folder()
    if data_folder is None:
        return []
    folders = (data_folder, data_folder / "set-a")
    return [folder / list_name for folder in folders for list_name in LIST_NAMES]


def read_labels(
    in_archive: Mapping[str, bytes], record_names: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Name the acceptable and the unacceptable records. A record on both lists gets no label.

    `in_archive` has the content of those lists that came with the records, by the list's name.
    """
    acceptable = _read_list(_ACCEPTABLE_LIST, in_archive, set(record_names))
    unacceptable = _read_list(_UNACCEPTABLE_LIST, in_archive, set(record_names))
    only_acceptable = sorted(acceptable - unacceptable)
    only_unacceptable = sorted(unacceptable - acceptable)
    if not only_acceptable or not only_unacceptable:
        raise DataDiffers(_no_labels_message("its two lists name the same records"))
    return only_acceptable, only_unacceptable


def digest(acceptable: Sequence[str], unacceptable: Sequence[str]) -> str:
    """Compute the SHA-256 digest of the two lists of names."""
    text = f"{' '.join(acceptable)}\n{' '.join(unacceptable)}"
    return hashlib.sha256(text.encode()).hexdigest()


def _read_list(list_name: str, in_archive: Mapping[str, bytes], record_names: set[str]) -> set[str]:
    """Name the records on one list, from the first copy of the list that names any."""
    contents = [in_archive.get(list_name, b"")]
    for path in local_list_paths():
        if path.name == list_name and path.is_file():
            contents.append(path.read_bytes())
    for content in contents:
        if listed := _names_in(content, record_names):
            return listed

    if _settings.offline():
        cause = f"{list_name} is not with them, and downloads are off"
        raise DataUnavailable(_no_labels_message(cause))
    try:
        return _download_list(list_name, record_names)
    except DataDiffers as error:
        cause = f"the server's {list_name} names none of them"
        raise DataDiffers(_no_labels_message(cause)) from error
    except DownloadFailed as error:
        if error.status == HTTPStatus.NOT_FOUND:
            cause = f"{list_name} is neither with them nor on the server"
            raise DataDiffers(_no_labels_message(cause)) from error
        cause = f"{list_name} is not with them. {error.problem}, which may pass"
        raise DataUnavailable(_no_labels_message(cause)) from error


def _names_in(content: bytes, record_names: set[str]) -> set[str]:
    """Find the names of records in the text of a list."""
    numbers = re.findall(r"\d+", content.decode(errors="replace"))
    return set(numbers) & record_names


def _download_list(list_name: str, record_names: set[str]) -> set[str]:
    """Download one list and name the records on it, or raise DataUnavailable."""
    from ecgqlib.datasets._download import download  # here, because it is slow to import

    def parse(files: Files) -> Arrays:
        listed = _names_in(dict(files)[list_name], record_names)
        if not listed:
            raise OtherContent("it names none of the records")
        return {"names": np.array(sorted(listed))}

    def build(arrays: Arrays) -> set[str]:
        return set(arrays["names"].tolist())

    data_set = DataSet(
        name=list_name,
        downloads={f"{_PHYSIONET_FOLDER}/{list_name}": _LIST_BYTES},
        file_pattern=list_name,
        parse=parse,
        build=build,
    )
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        [(_, result)] = download([data_set], Path(folder))
    if isinstance(result, DataUnavailable):
        raise result
    return build(result)


def _no_labels_message(cause: str) -> str:
    return (
        f"The records of set-a are the published ones, but they have no labels: {cause}. Put "
        f"{' and '.join(LIST_NAMES)} into ECGQ_DATA, beside set-a.tar.gz. They should be in "
        f"{_settings.PHYSIONET}/{_PHYSIONET_FOLDER}/."
    )
