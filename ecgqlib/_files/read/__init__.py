"""Read an ECG file of any supported format. docs/formats.md describes the formats.

These are the steps from a path to a `Record`.

1. Find the file to open: `files.py`.
2. Recognise its format: `kinds.py`. `other_formats.py` refuses those that are not read.
3. Parse it into a `Raw` (`raw.py`), which holds what the file states. The readers are
   `wfdb_record.py`, `edf.py`, `dicom.py`, `npy.py`, `named_arrays.py`, `gz.py`, `tables/`
   and `vendors/`.
4. Choose the ECG channels: `choice.py`, by name (`channels.py`) or by samples (`content.py`).
5. Bring them to one sampling rate: `rates.py`.
6. Decide their unit: `scaling.py`, with `units.py` and `amplitude.py`.
7. Find out whether the leads were recorded in turn: `turns.py`.
8. Correct inverted leads, and add missing limb leads: `limbs.py`.
9. Read the samples in millivolts, a block at a time: `blocks.py`.

`recording.py` calls steps 4 to 9 and gives a `Recording`, whose samples may still be on disk.
`read`, below, loads them all into a `Record`. `limits.py` refuses a file that is too large.
`in_memory.py` takes step 4 for a DataFrame or a wfdb record.
"""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, units
from ecgqlib._files.read.errors import file_name_in_errors
from ecgqlib._files.read.files import find_recordings, locate
from ecgqlib._files.read.kinds import open_raw
from ecgqlib._files.read.recording import Recording, interpret
from ecgqlib._turns import turns_between
from ecgqlib.record import Record

__all__ = ["Recording", "example_path", "find_recordings", "open_recording", "read"]


def read(
    path: str | os.PathLike[str],
    fs: float | None = None,
    unit: str | None = None,
    leads: Sequence[str] | None = None,
) -> Record:
    """Read the ECG in a file, in millivolts.

    The file may be WFDB, EDF, DICOM, a table, an array or a vendor's format. Channels that are
    not ECG are left out.

    Parameters
    ----------
    path : str or path-like
        The file. For a WFDB record, give its header, its signal file, or its name with no suffix.
    fs : float, optional
        The sampling rate in hertz. It is used only if the file gives none.
    unit : str, optional
        The unit of the numbers in the file: "V", "mV", "uV", or the size of one converter
        count, as in "4.88uV". It is used only if the file gives no unit, or one that makes the
        ECG implausible. If neither gives a unit, it is inferred from the size of the beats.
    leads : sequence of str, optional
        The channels to read, by name. If the file does not name its leads, these become their
        names, in order. By default, every ECG channel is read.

    Returns
    -------
    Record
        The ECG, named after the file. Its `notes` say what was left out or inferred.

    Raises
    ------
    ECGError
        If the file cannot be read, or its rate or unit is not clear. The message says what to do.

    Examples
    --------
    >>> record = read(example_path(), leads=["II", "V1"])
    >>> record
    <Record waveform_ecg: 10 s, 1000 Hz, II, V1>
    >>> record.notes[0]
    'Left out the averaged beats.'
    """
    recording = open_recording(path, fs, unit, leads)
    with file_name_in_errors(Path(path)):
        limits.check_fits_memory(
            recording.samples * len(recording.leads),
            "Choose fewer leads, or use `ecgq check`, which reads a stretch at a time.",
        )
    signal = recording.read(0, recording.samples)  # its errors have the file's name already
    with file_name_in_errors(Path(path)):
        if recording.samples < len(recording.leads):
            raise ECGError("It has fewer samples than leads. Export a longer recording.")
        return Record(
            signal,
            recording.fs,
            recording.leads,
            recording.name,
            notes=recording.notes,
            turns=turns_between(recording.turns, 0, recording.duration_s),
        )


def open_recording(
    path: str | os.PathLike[str],
    fs: float | None = None,
    unit: str | None = None,
    leads: Sequence[str] | None = None,
) -> Recording:
    """Open a file as `read` does, but leave the samples on disk if the format allows it."""
    if not isinstance(path, str | os.PathLike):
        raise ECGError(f"A {type(path).__name__} is not a path. Give the name of a file.")
    with file_name_in_errors(Path(path)):
        units.check_argument(unit)
        file = locate(os.fspath(path))
        return interpret(open_raw(file), file, fs, unit, leads)


def example_path() -> Path:
    """Give the path of a real twelve-lead ECG to try.

    Returns
    -------
    pathlib.Path
        A DICOM file that comes with the pydicom package. Nothing is downloaded.

    Raises
    ------
    ECGError
        If the file is missing from the installed pydicom.

    Examples
    --------
    >>> example_path().name
    'waveform_ecg.dcm'
    >>> len(read(example_path()).leads)
    12
    """
    # pydicom has a function that finds its example files, but that function may download.
    package = find_spec("pydicom")
    if package and package.origin:
        path = Path(package.origin).parent / "data" / "test_files" / "waveform_ecg.dcm"
        if path.is_file():
            return path
    raise ECGError("The example ECG comes with pydicom, and is missing. Install pydicom again.")
