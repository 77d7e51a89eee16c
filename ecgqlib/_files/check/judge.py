"""One path to one row, whatever the file holds."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from ecgqlib._detector import assess_samples
from ecgqlib._errors import ECGError
from ecgqlib._files.check.rows import Options, Row, error_row, result_row
from ecgqlib._files.read import Recording, open_recording, read, units
from ecgqlib.methods import METHODS, assess


@dataclass(frozen=True, kw_only=True)
class Judge:
    """The options that decide a row. It pickles, so that another process can call it."""

    method: str = "combined"
    fs: float | None = None
    unit: str | None = None
    leads: tuple[str, ...] | None = None
    folder: Path = field(default_factory=Path.cwd)  # a worker may have started elsewhere

    def __post_init__(self) -> None:
        """A mistyped option is one error, not one for every file."""
        if self.method not in METHODS:
            raise ECGError(f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}.")
        units.check_argument(self.unit)

    def __call__(self, file: str) -> Row:
        try:
            return self._row(file)
        except ECGError as error:
            return error_row(file, str(error))
        except Exception as error:
            # The exception's own words are left out: they may quote a patient's name.
            return error_row(
                file,
                f"Checking it failed unexpectedly ({type(error).__name__}). "
                "To see where, call ecgqlib.read and ecgqlib.assess on it in Python.",
            )

    @property
    def options(self) -> Options:
        given = {"fs": self.fs, "unit": self.unit, "leads": self.leads and list(self.leads)}
        return {name: value for name, value in given.items() if value}

    def open(self, file: str) -> Recording:
        return open_recording(self._path(file), self.fs, self.unit, self.leads)

    def _path(self, file: str) -> str | Path:
        return file if Path.cwd() == self.folder else self.folder / file

    def _row(self, file: str) -> Row:
        if self.method == "combined":  # window by window, so that a long file need not fit
            ecg = self.open(file)
            result = assess_samples(ecg.read, ecg.samples, ecg.fs, ecg.leads, ecg.turns)
            notes = ecg.notes
        else:
            record = read(self._path(file), self.fs, self.unit, self.leads)
            result, notes = assess(record, self.method), record.notes
        if not math.isfinite(result.score):
            raise ECGError(f"The {self.method} method gives this ECG no score. Use another method.")
        return result_row(file, result, notes) | {"options": self.options}


def row_for_a_crash(file: str) -> Row:
    return error_row(
        file,
        "The process that checked it died: it needs more memory than there is, or is damaged. "
        "Try it alone, split it into shorter files, or save it as EDF or CSV.",
    )
