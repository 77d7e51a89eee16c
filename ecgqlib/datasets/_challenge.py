"""Sets A and B of the PhysioNet/CinC Challenge 2011."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib._leads import FILE_COLUMNS, STANDARD_LEADS
from ecgqlib.datasets import _labels, _settings, _store
from ecgqlib.datasets._cohort import Cohort
from ecgqlib.datasets._sources import Arrays, DataSet, Files, OtherContent
from ecgqlib.datasets._stand_in import stand_in_for


@dataclass(frozen=True)
class Published:
    """What a true copy of a set holds."""

    records: int
    label_counts: tuple[int, int]  # acceptable, unacceptable
    sha256: str
    labels_sha256: str = ""


PUBLISHED = {
    "a": Published(
        1000,
        (773, 225),
        "d1e1635806bcff38facdf24a8a8cf6136283fb8224cb87310db7fbd7e9e32aee",
        "1e5519feffaf4354be02de851ae657ad5e5a869a7d2218a684c92506602a414a",
    ),
    "b": Published(500, (0, 0), "ab83833d6f1ffb3e1ca05033daa91f2148ae359fc12f23af17c9e7d44a16b410"),
}
_ARCHIVE_BYTES = {"a": 108_000_000, "b": 51_000_000}  # roughly


def load_challenge(which: str = "a") -> Cohort:
    """Set "a" (1000 records, labelled) or "b" (500), from ECGQ_DATA, the cache or PhysioNet.

    With ECGQ_OFFLINE=1 and no data, it warns and gives a simulated cohort instead. It also warns if
    the labels are not the ones that this release's figures were made with.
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
    """The real set, or DataUnavailable."""
    cohort: Cohort = _store.load(challenge_set(which))
    return cohort


def challenge_set(which: str) -> DataSet:
    return DataSet(
        name=f"set-{which}",
        downloads={f"challenge-2011/1.0.0/set-{which}.tar.gz": _ARCHIVE_BYTES[which]},
        wanted=r"\d{7}\.txt|" + "|".join(_labels.LISTS),
        parse=lambda files: _parse(files, PUBLISHED[which]),
        build=lambda arrays: _cohort(arrays, PUBLISHED[which]),
        beside=_labels.loose_files if PUBLISHED[which].labels_sha256 else tuple,
    )


def _cohort(arrays: Arrays, published: Published) -> Cohort:
    good, bad = arrays["acceptable"].tolist(), arrays["unacceptable"].tolist()
    labels = dict.fromkeys(good, True) | dict.fromkeys(bad, False)
    cohort = Cohort(arrays["counts"], arrays["names"].tolist(), dict(sorted(labels.items())))
    if published.labels_sha256 not in ("", _labels.digest(good, bad)):
        cohort._labels_note = (
            f"Set A has the published samples but other labels: {len(good)} acceptable and "
            f"{len(bad)} unacceptable. The notebooks were written with another list, of "
            "{} and {}, so scores will differ from their text. To read the labels anew, delete "
            "v1/set-a.npy from the cache.".format(*published.label_counts)
        )
    return cohort


def _parse(files: Files, published: Published) -> Arrays:
    tables, lists = {}, {}
    for name, content in files:
        if name in _labels.LISTS:
            lists[name] = content
        else:
            tables[name.removesuffix(".txt")] = _parse_table(name, content)
    if len(tables) != published.records:
        raise OtherContent(
            f"it has {len(tables)} NNNNNNN.txt records in place of {published.records}"
        )
    names = sorted(tables)
    counts = np.stack([tables.pop(name) for name in names])
    _store.check_digest(counts, published.sha256)
    good, bad = _labels.good_and_bad(lists, names) if published.labels_sha256 else ([], [])
    return {
        "counts": counts.take([FILE_COLUMNS.index(lead) for lead in STANDARD_LEADS], axis=1),
        "names": np.array(names),
        "acceptable": np.array(good, dtype=str),
        "unacceptable": np.array(bad, dtype=str),
    }


def _parse_table(name: str, content: bytes) -> NDArray[np.int16]:
    """The samples as (column, sample), without the first column, which only numbers the rows."""
    problem = OtherContent(f"its file {name} is not 5000 rows of 13 comma-separated whole numbers")
    if not content.strip():
        raise problem
    try:
        table = np.loadtxt(io.BytesIO(content), np.int16, delimiter=",", encoding="utf-8-sig")
    except ValueError as error:
        raise problem from error
    if table.shape != (5000, 13):
        raise problem
    return table[:, 1:].T
