"""A cohort of files, each of which is read only when its record is needed."""

from __future__ import annotations  # keeps the signatures short in help()

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._files.read import find_recordings, read, units
from ecgqlib._files.read.errors import file_name_in_errors
from ecgqlib._files.read.files import locate, record_name
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._own_labels import ByRecord, first_repeated
from ecgqlib.record import Record

PathLike = str | os.PathLike[str]


def read_cohort(
    paths: PathLike | Iterable[PathLike],
    labels: ByRecord,
    groups: ByRecord | None = None,
    fs: float | None = None,
    unit: str | None = None,
    leads: Sequence[str] | None = None,
) -> Cohort:
    """Make a cohort of your own ECG files, with any leads, sampling rates and lengths.

    A file is read each time that its record is needed, so the cohort can be larger than memory.
    A record is named after its file, without the folder and the suffix.

    Parameters
    ----------
    paths : path, or iterable of paths
        The files, in any format that `read` opens. Or one folder, which is searched with its
        subfolders. A WFDB record may be named by any of its files.
    labels : mapping, pandas.Series or sequence
        A mapping or Series by record name, or a list in the order of a list of files. A label is
        True, 1 or "acceptable" for a readable ECG, and otherwise False, 0 or "unacceptable".
        A record that a mapping or Series leaves out has no label, and is not scored.
    groups : mapping, pandas.Series or sequence, optional
        The person that each labelled record comes from, given in the same way. Cross-validation
        then keeps a person's records in one fold, and the bootstrap draws whole people.
    fs, unit, leads : optional
        The sampling rate in hertz, the unit and the channels to read, as for `read`. A rate or
        unit is used for each file that does not state its own.

    Returns
    -------
    Cohort
        The records, in the order given. Those of a folder are in the order of their paths.

    Raises
    ------
    ECGError
        If a file is missing, two files give the same name, a label is not as described or has no
        record, or a labelled record has no group. Also if the first labelled file cannot be read.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> cohort = read_cohort([eq.example_path()], {"waveform_ecg": "acceptable"}, leads=["II"])
    >>> cohort["waveform_ecg"]
    <Record waveform_ecg: 10 s, 1000 Hz, II>
    """
    units.check_argument(unit)
    if isinstance(paths, str | os.PathLike) and Path(paths).is_dir():
        files = _files_in(Path(paths))
        _refuse_lists(labels, groups)
    else:
        files = _listed_files(paths)
        labels = _in_order_of(paths, labels)
        if groups is not None:
            groups = _in_order_of(paths, groups)
    names = _distinct_names(files)

    cohort = Cohort._from_reader(partial(_read_file, files, fs, unit, leads), names, labels, groups)
    if cohort._labels:  # so that a missing rate or unit is reported now
        cohort._summary(next(iter(cohort._labels)))
    return cohort


def _read_file(
    files: Sequence[Path], fs: float | None, unit: str | None, leads: Sequence[str] | None, row: int
) -> Record:
    """Read the file at one position of the cohort."""
    try:
        return read(files[row], fs, unit, leads)
    except ECGError as error:
        raise ECGError(f"{error} To score the other files without it, remove its label.") from None


def _files_in(folder: Path) -> list[Path]:
    """List the recordings in a folder and its subfolders."""
    files = list(find_recordings(folder.absolute()))
    if not files:
        raise ECGError(f"The folder {folder} holds no recordings. Check the path.")
    return files


def _listed_files(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """Find the file to open for each path. The result does not depend on the working folder."""
    if isinstance(paths, str) or not isinstance(paths, Iterable):
        paths = [paths]
    files = []
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise ECGError(
                f"A {type(path).__name__} is not a path. Give a folder or a list of files. "
                "For Records, use Cohort.from_records."
            )
        if "*" in Path(path).name and not Path(path).exists():
            raise ECGError(f"{path} is a pattern. Give its folder, or Path(folder).glob(pattern).")
        with file_name_in_errors(Path(path)):
            files.append(locate(os.fspath(path)).absolute())
    return files


def _distinct_names(files: Sequence[Path]) -> list[str]:
    """Name the record of each file, and refuse a repeated name."""
    names = [record_name(file) for file in files]
    repeated = first_repeated(names)
    if repeated is not None:
        first, second, *_ = (file for file in files if record_name(file) == repeated)
        if first == second:
            raise ECGError(f"The recording {first} is repeated in paths. Give each only once.")
        raise ECGError(
            f"The files {first} and {second} both give the record name {repeated!r}. Rename one, "
            "or open them with read, set each record.name, and use Cohort.from_records."
        )
    return names


def _refuse_lists(labels: ByRecord, groups: ByRecord | None) -> None:
    """Refuse a plain list of labels or groups for a folder, whose order the user cannot know."""
    for what, values in {"labels": labels, "groups": groups}.items():
        if values is not None and not isinstance(values, Mapping | pd.Series):
            raise ECGError(
                f"The files of a folder have no fixed order, so give the {what} by record name: "
                "as a dict, or as a Series such as table.set_index('record')['column']."
            )


def _in_order_of(paths: object, values: ByRecord) -> ByRecord:
    """Turn values into a list if they and the paths are two columns of the same table."""
    if isinstance(paths, pd.Series) and isinstance(values, pd.Series):
        return list(values) if values.index.equals(paths.index) else values
    return values
