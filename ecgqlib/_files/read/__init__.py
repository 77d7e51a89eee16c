"""Read an ECG file of any supported format. docs/formats.md describes them."""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, units
from ecgqlib._files.read.files import find_recordings, locate
from ecgqlib._files.read.kinds import open_raw
from ecgqlib._files.read.recording import Recording, interpret, naming
from ecgqlib._turns import turns_between
from ecgqlib.record import Record

__all__ = ["Recording", "example_path", "find_recordings", "open_recording", "read"]


def read(
    path: str | os.PathLike[str],
    fs: float | None = None,
    unit: str | None = None,
    leads: Sequence[str] | None = None,
) -> Record:
    """The ECG in a file, in millivolts: WFDB, EDF, DICOM, a table, an array or a vendor's format.

    `fs` (hertz) and `unit` ("V", "mV", "uV", or one count's size, as "4.88uV") fill in what the
    file omits. `leads` names unnamed channels, or chooses among named ones. The record's `notes`
    say what was left out or inferred.
    """
    recording = open_recording(path, fs, unit, leads)
    with naming(Path(path)):
        limits.check_fits_memory(
            recording.samples * len(recording.leads),
            "Choose fewer leads, or use `ecgq check`, which reads a stretch at a time.",
        )
    signal = recording.read(0, recording.samples)
    with naming(Path(path)):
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
    """As `read`, but the samples stay on disk until they are asked for, if the format allows."""
    if not isinstance(path, str | os.PathLike):
        raise ECGError(f"A {type(path).__name__} is not a path. Give the name of a file.")
    with naming(Path(path)):
        units.check_argument(unit)
        file = locate(os.fspath(path))
        return interpret(open_raw(file), file, fs, unit, leads)


def example_path() -> Path:
    """The path of a real twelve-lead ECG to try: a DICOM file that comes with pydicom."""
    package = find_spec("pydicom")  # its own look-up may download
    if package and package.origin:
        path = Path(package.origin).parent / "data" / "test_files" / "waveform_ecg.dcm"
        if path.is_file():
            return path
    raise ECGError("The example ECG comes with pydicom, and is missing. Install pydicom again.")
