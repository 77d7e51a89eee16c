"""Sets A and B of the PhysioNet/CinC Challenge 2011."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib._leads import FILE_COLUMNS, STANDARD_LEADS
from ecgqlib.datasets import _settings, _store
from ecgqlib.datasets._cohort import Cohort
from ecgqlib.datasets._sources import Files
from ecgqlib.datasets._stand_in import stand_in_for

_LABEL_LISTS = ("RECORDS-acceptable", "RECORDS-unacceptable")


@dataclass(frozen=True)
class Published:
    """What a true copy of a set holds."""

    records: int
    label_counts: tuple[int, int]  # acceptable, unacceptable
    sha256: str


PUBLISHED = {
    "a": Published(
        1000, (773, 225), "d1e1635806bcff38facdf24a8a8cf6136283fb8224cb87310db7fbd7e9e32aee"
    ),
    "b": Published(500, (0, 0), "ab83833d6f1ffb3e1ca05033daa91f2148ae359fc12f23af17c9e7d44a16b410"),
}


def load_challenge(which: str = "a") -> Cohort:
    """Set "a" (1000 records, labelled) or "b" (500), from ECGQ_DATA, the cache or PhysioNet.

    With ECGQ_OFFLINE=1 and no data, it warns and gives a simulated cohort instead.
    """
    which = str(which).lower()
    if which not in PUBLISHED:
        raise ECGError(f'The Challenge has no set {which!r}. Ask for "a" or "b".')
    try:
        return load_real(which)
    except DataUnavailable as error:
        if not _settings.offline():
            raise
        warnings.warn(f"{error} This cohort is simulated.", stacklevel=2)
        return stand_in_for(which)


def load_real(which: str) -> Cohort:
    """The real set, or DataUnavailable."""
    arrays = _store.load(
        _store.DataSet(
            name=f"set-{which}",
            downloads=(f"challenge-2011/1.0.0/set-{which}.tar.gz",),
            wanted=r"\d{7}\.txt|" + "|".join(_LABEL_LISTS),
            parse=lambda files: _parse(files, PUBLISHED[which]),
        )
    )
    labels = dict.fromkeys(arrays["acceptable"].tolist(), True)
    labels |= dict.fromkeys(arrays["unacceptable"].tolist(), False)
    return Cohort(arrays["counts"], arrays["names"].tolist(), dict(sorted(labels.items())))


def _parse(files: Files, published: Published) -> _store.Arrays:
    tables, lists = {}, {}
    for name, content in files:
        if name in _LABEL_LISTS:
            lists[name] = set(content.decode("utf-8-sig", errors="replace").split())
        else:
            tables[name.removesuffix(".txt")] = _parse_table(name, content)
    if len(tables) != published.records:
        raise ECGError(f"it has {len(tables)} NNNNNNN.txt records in place of {published.records}")
    names = sorted(tables)
    counts = np.stack([tables.pop(name) for name in names])
    _store.check_digest(counts, published.sha256)

    good, bad = (lists.get(title, set()) & set(names) for title in _LABEL_LISTS)
    if not any(published.label_counts):
        good = bad = set()
    if (len(good), len(bad)) != published.label_counts or good & bad:
        raise ECGError(
            f"its lists {' and '.join(_LABEL_LISTS)} name {len(good)} and {len(bad)} records, "
            "and should name {} and {} different ones".format(*published.label_counts)
        )
    return {
        "counts": counts.take([FILE_COLUMNS.index(lead) for lead in STANDARD_LEADS], axis=1),
        "names": np.array(names),
        "acceptable": np.array(sorted(good), dtype=str),
        "unacceptable": np.array(sorted(bad), dtype=str),
    }


def _parse_table(name: str, content: bytes) -> NDArray[np.int16]:
    """The samples as (column, sample), without the first column, which only numbers the rows."""
    problem = ECGError(f"its file {name} is not 5000 rows of 13 comma-separated whole numbers")
    if not content.strip():
        raise problem
    try:
        table = np.loadtxt(io.BytesIO(content), np.int16, delimiter=",", encoding="utf-8-sig")
    except ValueError as error:
        raise problem from error
    if table.shape != (5000, 13):
        raise problem
    return table[:, 1:].T
