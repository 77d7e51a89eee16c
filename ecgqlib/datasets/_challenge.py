"""Sets A and B of the PhysioNet/CinC Challenge 2011."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib._leads import FILE_COLUMNS, STANDARD_LEADS
from ecgqlib.datasets import _labels, _settings, _store
from ecgqlib.datasets._cohort import SAMPLES_PER_LEAD, Cohort
from ecgqlib.datasets._sources import Arrays, DataSet, Files, OtherContent
from ecgqlib.datasets._stand_in import stand_in_for


@dataclass(frozen=True)
class Published:
    """What a correct copy of a set holds."""

    record_count: int
    label_counts: tuple[int, int]  # acceptable, unacceptable
    samples_sha256: str
    labels_sha256: str = ""  # empty if the set has no labels

    @property
    def has_labels(self) -> bool:
        """Whether labels were published for the set."""
        return bool(self.labels_sha256)


PUBLISHED = {
    "a": Published(
        record_count=1000,
        label_counts=(773, 225),
        samples_sha256="d1e1635806bcff38facdf24a8a8cf6136283fb8224cb87310db7fbd7e9e32aee",
        labels_sha256="1e5519feffaf4354be02de851ae657ad5e5a869a7d2218a684c92506602a414a",
    ),
    "b": Published(
        record_count=500,
        label_counts=(0, 0),
        samples_sha256="ab83833d6f1ffb3e1ca05033daa91f2148ae359fc12f23af17c9e7d44a16b410",
    ),
}
_ARCHIVE_BYTES = {"a": 108_000_000, "b": 51_000_000}  # roughly, for the progress bar


def load_challenge(which: str = "a") -> Cohort:
    """Load a set of twelve-lead ECGs from the PhysioNet/CinC Challenge 2011.

    The set comes from the folder that the environment variable ECGQ_DATA names, or else from the
    cache, or else it is downloaded from PhysioNet.

    Parameters
    ----------
    which : str, optional
        "a" for set A, which has 1000 records and their labels, or "b" for set B, which has 500
        records and no labels.

    Returns
    -------
    Cohort
        The records, each of 10 s at 500 Hz.

    Raises
    ------
    ECGError
        If the download fails, or the copy in ECGQ_DATA is not the published set.

    Warns
    -----
    UserWarning
        If ECGQ_OFFLINE=1 is set and the data is not on this machine. The cohort is then
        simulated. It also warns if the labels are not the ones that this release's figures were
        made with.

    Examples
    --------
    The first call downloads about 108 MB:

    >>> load_challenge("a")  # doctest: +SKIP
    <Cohort of 1000 records, 998 labelled>

    A simulated cohort is used in the same way, and needs no download:

    >>> from ecgqlib.datasets import simulate_cohort
    >>> simulate_cohort(8)
    <Cohort of 8 simulated records, 8 labelled>
    """
    which = str(which).lower()
    if which not in PUBLISHED:
        raise ECGError(f'The Challenge has no set {which!r}. Ask for "a" or "b".')
    try:
        cohort = load_real(which)
    except DataUnavailable as error:
        if not _settings.offline():
            raise
        warnings.warn(f"{error} This cohort is simulated.", stacklevel=2)
        return stand_in_for(which)
    if cohort._labels_note:
        warnings.warn(cohort._labels_note, stacklevel=2)
    return cohort


def load_real(which: str) -> Cohort:
    """Load the real set "a" or "b", or raise DataUnavailable."""
    cohort: Cohort = _store.load(challenge_set(which))
    return cohort


def challenge_set(which: str) -> DataSet:
    """Describe where set "a" or "b" is, and how to read it."""
    return DataSet(
        name=f"set-{which}",
        downloads={f"challenge-2011/1.0.0/set-{which}.tar.gz": _ARCHIVE_BYTES[which]},
        file_pattern="|".join([r"\d{7}\.txt", *_labels.LIST_NAMES]),
        parse=lambda files: _parse(files, PUBLISHED[which]),
        build=lambda arrays: _build_cohort(arrays, PUBLISHED[which]),
        extra_files=_labels.local_list_paths if PUBLISHED[which].has_labels else None,
    )


def _build_cohort(arrays: Arrays, published: Published) -> Cohort:
    """Make a cohort from the parsed arrays, with a note if its labels are unexpected."""
    acceptable = arrays["acceptable"].tolist()
    unacceptable = arrays["unacceptable"].tolist()
    labels = dict.fromkeys(acceptable, True) | dict.fromkeys(unacceptable, False)
    names = arrays["names"].tolist()
    cohort = Cohort._from_counts(arrays["counts"], names, dict(sorted(labels.items())))
    if published.has_labels and _labels.digest(acceptable, unacceptable) != published.labels_sha256:
        expected_acceptable, expected_unacceptable = published.label_counts
        cohort._labels_note = (
            f"Set A has the published samples but other labels: {len(acceptable)} acceptable and "
            f"{len(unacceptable)} unacceptable. The notebooks were written with another list, of "
            f"{expected_acceptable} and {expected_unacceptable}, so scores will differ from their "
            "text. To read the labels anew, delete v1/set-a.npy from the cache."
        )
    return cohort


def _parse(files: Files, published: Published) -> Arrays:
    """Turn a set's files into the arrays that are cached, and check its samples."""
    counts_by_name = {}
    label_lists = {}
    for file_name, content in files:
        if file_name in _labels.LIST_NAMES:
            label_lists[file_name] = content
        else:
            counts_by_name[file_name.removesuffix(".txt")] = _parse_record(file_name, content)
    if len(counts_by_name) != published.record_count:
        raise OtherContent(
            f"it has {len(counts_by_name)} NNNNNNN.txt records in place of {published.record_count}"
        )
    names = sorted(counts_by_name)
    counts = np.stack([counts_by_name.pop(name) for name in names])  # pop frees their memory
    _store.check_digest(counts, published.samples_sha256)

    acceptable: list[str] = []
    unacceptable: list[str] = []
    if published.has_labels:
        acceptable, unacceptable = _labels.read_labels(label_lists, names)
    standard_order = [FILE_COLUMNS.index(lead) for lead in STANDARD_LEADS]
    return {
        "counts": counts.take(standard_order, axis=1),
        "names": np.array(names),
        "acceptable": np.array(acceptable, dtype=str),
        "unacceptable": np.array(unacceptable, dtype=str),
    }


def _parse_record(file_name: str, content: bytes) -> NDArray[np.int16]:
    """Read one record's counts, shaped (leads, samples), with the leads in the file's order."""
    problem = f"its file {file_name} is not 5000 rows of 13 comma-separated whole numbers"
    if not content.strip():
        raise OtherContent(problem)
    try:
        table = np.loadtxt(io.BytesIO(content), np.int16, delimiter=",", encoding="utf-8-sig")
    except ValueError as error:
        raise OtherContent(problem) from error
    if table.shape != (SAMPLES_PER_LEAD, 1 + len(FILE_COLUMNS)):
        raise OtherContent(problem)
    return table[:, 1:].T  # the first column only numbers the rows
