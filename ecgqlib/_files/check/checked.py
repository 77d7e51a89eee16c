"""One file, judged by every method."""

import json
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ecgqlib._detector import assess_samples
from ecgqlib._errors import ECGError
from ecgqlib._files.check.rows import (
    Brief,
    Row,
    brief_of,
    error_row,
    printable,
    result_row,
    summarise,
)
from ecgqlib._files.read import open_recording
from ecgqlib.assessment import Assessment
from ecgqlib.methods import METHODS, assess
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import word_for

_MAX_PAPER_S = 600  # the papers' methods hold a recording whole, and were made for seconds


class CheckedFile:
    """One file, with each method's assessment or its reason for giving none."""

    def __init__(
        self,
        path: Path | str,
        fs: float | None = None,
        unit: str | None = None,
        leads: Sequence[str] | None = None,
    ) -> None:
        self.file_name = Path(path).name
        self.recording = open_recording(path, fs, unit, leads)
        self.results: dict[str, Assessment | ECGError] = {}
        for method in METHODS:
            try:
                self.results[method] = self._assess(method)
            except ECGError as error:
                self.results[method] = error

    def _assess(self, method: str) -> Assessment:
        ecg = self.recording
        if method == "combined":
            return assess_samples(ecg.read, ecg.samples, ecg.fs, ecg.leads, ecg.turns)
        if ecg.duration_s > _MAX_PAPER_S:
            raise ECGError(f"It was made for short strips, and this is over {_MAX_PAPER_S} s long.")
        return assess(Record(ecg.read(0, ecg.samples), ecg.fs, ecg.leads), method)

    def facts(self) -> str:
        ecg, leads = self.recording, printable(", ".join(self.recording.leads))
        return f"Read as {ecg.duration_s:g} s at {ecg.fs:g} Hz, with leads {leads}."

    def result(self, method: str) -> Assessment:
        """One with no findings, if the method does not apply."""
        result = self.results[method]
        blank = Assessment(method=method, acceptable=False, score=0)
        return blank if isinstance(result, ECGError) else result

    def brief(self) -> Brief:
        return brief_of(self._row("combined"))

    def verdicts(self) -> pd.DataFrame:
        rows = {}
        for method, result in self.results.items():
            if isinstance(result, ECGError):
                rows[method] = ["does not apply", "", str(result)]
            else:
                advice = " ".join(summarise(result.findings)) or "nothing found"
                rows[method] = [word_for(result.acceptable), f"{result.score:.2f}", advice]
        return pd.DataFrame.from_dict(rows, orient="index", columns=["verdict", "score", "why"])

    def json_lines(self) -> str:
        """A line a method, as `ecgq check --json` writes them."""
        return "".join(json.dumps(self._row(method)) + "\n" for method in self.results)

    def _row(self, method: str) -> Row:
        result = self.results[method]
        if isinstance(result, ECGError):
            return error_row(self.file_name, str(result)) | {"method": method}
        return result_row(self.file_name, result, self.recording.notes)
