"""One file, judged by every method, with all that notebook 08 shows of it."""

import json
from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import pandas as pd

from ecgqlib._detector import assess_samples
from ecgqlib._errors import ECGError
from ecgqlib._files.check import pictures, words
from ecgqlib._files.check.brief import brief_of, summarise
from ecgqlib._files.check.rows import Row, error_row, result_row
from ecgqlib._files.check.text import printable
from ecgqlib._files.read import open_recording
from ecgqlib._findings import clock
from ecgqlib.assessment import _CAUTION, Assessment
from ecgqlib.methods import METHODS, assess
from ecgqlib.plot._png import to_png
from ecgqlib.plot._table import table_html
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import word_for

_MAX_PAPER_S = 600  # the papers' methods hold a recording whole, and were made for seconds


class CheckedFile:
    """One file, with each method's assessment or its reason for giving none.

    The arguments are those of `ecgqlib.read`. A file that cannot be read raises `ECGError`.
    """

    def __init__(
        self,
        path: Path | str,
        fs: float | None = None,
        unit: str | None = None,
        leads: Sequence[str] | None = None,
    ) -> None:
        self._file_name = Path(path).name
        self._recording = open_recording(path, fs, unit, leads)
        self._results: dict[str, Assessment | ECGError] = {}
        for method in METHODS:
            try:
                self._results[method] = self._assess(method)
            except ECGError as error:
                self._results[method] = error

    @property
    def duration_s(self) -> float:
        """The length of the recording in seconds."""
        return self._recording.duration_s

    @property
    def is_long(self) -> bool:
        """Whether the recording is too long to draw whole."""
        return self.duration_s > pictures.LONG_S

    def lead_labels(self) -> list[tuple[str, str]]:
        """List each lead as a label that is safe to show, and the name that `pictures` takes."""
        return [(printable(lead), lead) for lead in self._recording.leads]

    def stretch_to_show(self) -> tuple[float, float]:
        """Choose the start and the length, in seconds, of the stretch to draw first.

        This is all of a short recording, or the worst stretch of a long one.
        """
        if not self.is_long:
            return 0, self.duration_s
        start_s = pictures.worst_start_s(self._assessment("combined"), self.duration_s)
        return start_s, pictures.STRETCH_S

    def summary_html(self, reword: Callable[[str], str]) -> str:
        """Give the verdict, what to fix, what was read, and a link to download the results.

        Each line of advice goes through `reword`, because it may name an option of `ecgq check`.
        """
        brief = brief_of(self._row("combined"))
        headline = words.headline(brief)
        if "rhythm" in brief.codes:
            headline += ". The trace is unusual."
        advice = "".join(f"<li>{escape(reword(line))}</li>" for line in words.details(brief))
        advice = advice.replace(_CAUTION, f"<b>{_CAUTION}</b>")
        return (
            f'<div style="line-height: 1.5"><h3>{escape(headline)}</h3><ul>{advice}</ul>'
            f"{escape(self._what_was_read())} {self._download_link()}</div>"
        )

    def verdicts_html(self) -> str:
        """Give a table with each method's verdict, its score and its reasons."""
        rows = {}
        for method, result in self._results.items():
            if isinstance(result, ECGError):
                rows[method] = ["does not apply", "", str(result)]
            else:
                advice = " ".join(summarise(result.findings)) or "nothing found"
                rows[method] = [word_for(result.acceptable), f"{result.score:.2f}", advice]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=["verdict", "score", "why"])
        return table_html(table)

    def pictures(self, method: str, start_s: float, length_s: float, lead: str) -> list[bytes]:
        """Draw a stretch with one method's findings, as a PNG. If `lead` is "", draw all leads.

        A long recording gets a second PNG with its timeline, if the method applies to it.
        """
        result = self._assessment(method)
        end_s = min(start_s + length_s, self.duration_s)
        title = f"From {clock(start_s)}" if self.is_long else ""
        figures = [pictures.stretch_figure(self._recording, result, start_s, end_s, title, lead)]
        if self.is_long and isinstance(self._results[method], Assessment):
            figures.append(pictures.timeline_figure(self._recording, result, start_s))
        return [to_png(figure) for figure in figures]

    def _assess(self, method: str) -> Assessment:
        """Judge the recording by one method. Raise `ECGError` if the method does not apply."""
        ecg = self._recording
        if method == "combined":
            return assess_samples(ecg.read, ecg.samples, ecg.fs, ecg.leads, ecg.turns)
        if ecg.duration_s > _MAX_PAPER_S:
            raise ECGError(f"It was made for short strips, and this is over {_MAX_PAPER_S} s long.")
        return assess(Record(ecg.read(0, ecg.samples), ecg.fs, ecg.leads), method)

    def _assessment(self, method: str) -> Assessment:
        """Give a method's assessment, or one with no findings if the method does not apply."""
        result = self._results[method]
        if isinstance(result, ECGError):
            return Assessment(method=method, acceptable=False, score=0)
        return result

    def _row(self, method: str) -> Row:
        """Give a method's result as `ecgq check --json` writes it."""
        result = self._results[method]
        if isinstance(result, ECGError):
            return error_row(self._file_name, str(result)) | {"method": method}
        return result_row(self._file_name, result, self._recording.notes)

    def _what_was_read(self) -> str:
        """Describe the recording's length, rate and leads in one sentence."""
        leads = printable(", ".join(self._recording.leads))
        return f"Read as {self.duration_s:g} s at {self._recording.fs:g} Hz, with leads {leads}."

    def _download_link(self) -> str:
        """Make an HTML link that holds a file with one JSON row for each method."""
        json_lines = "".join(json.dumps(self._row(method)) + "\n" for method in self._results)
        data = b64encode(json_lines.encode()).decode()
        return (
            f'<a download="result.jsonl" href="data:application/json;base64,{data}">'
            "<u>Download the result</u></a>"
        )
