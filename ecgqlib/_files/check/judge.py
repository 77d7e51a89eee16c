"""Judge one file and give its row, whatever the file holds."""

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
    """The method and the options for reading. Call it with a file's path to get that file's row.

    It can be pickled, so that another process can call it.
    """

    method: str = "combined"
    fs: float | None = None
    unit: str | None = None
    leads: tuple[str, ...] | None = None
    folder: Path = field(default_factory=Path.cwd)  # where relative paths start

    def __post_init__(self) -> None:
        """Refuse a mistyped option now, so that it gives one error and not one for every file."""
        if self.method not in METHODS:
            raise ECGError(f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}.")
        units.check_argument(self.unit)

    def __call__(self, file: str) -> Row:
        """Judge a file. If anything goes wrong, give an error row."""
        try:
            return self._result_row(file)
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
        """Those of `fs`, `unit` and `leads` that were given, as a row stores them."""
        options: Options = {}
        if self.fs:
            options["fs"] = self.fs
        if self.unit:
            options["unit"] = self.unit
        if self.leads:
            options["leads"] = list(self.leads)
        return options

    def open(self, file: str) -> Recording:
        """Open a file with these options, to read it a stretch at a time."""
        return open_recording(self._path_from_here(file), self.fs, self.unit, self.leads)

    def _path_from_here(self, file: str) -> str | Path:
        """Give a path that works in this process, which may have started in another folder."""
        return file if Path.cwd() == self.folder else self.folder / file

    def _result_row(self, file: str) -> Row:
        """Read and judge a file. Raise `ECGError` if that cannot be done."""
        if self.method == "combined":  # window by window, so a long file need not fit in memory
            ecg = self.open(file)
            result = assess_samples(ecg.read, ecg.samples, ecg.fs, ecg.leads, ecg.turns)
            notes = ecg.notes
        else:
            record = read(self._path_from_here(file), self.fs, self.unit, self.leads)
            result = assess(record, self.method)
            notes = record.notes
        if not math.isfinite(result.score):
            raise ECGError(f"The {self.method} method gives this ECG no score. Use another method.")
        return result_row(file, result, notes) | {"options": self.options}


def row_for_a_crash(file: str) -> Row:
    """Make the error row of a file whose worker process died while it was judged."""
    return error_row(
        file,
        "The process that checked it died: it needs more memory than there is, or is damaged. "
        "Try it alone, split it into shorter files, or save it as EDF or CSV.",
    )
