"""Notebook 08: every method on a file of the reader's own."""

import json
import tempfile
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets
import pandas as pd
from matplotlib.figure import Figure

from ecgqlib._check.pictures import figures_of
from ecgqlib._check.rows import error_row, result_row, summarise
from ecgqlib._errors import ECGError
from ecgqlib._readers import example_path, find_recordings, open_recording
from ecgqlib.assessment import Assessment
from ecgqlib.methods import METHODS, assess
from ecgqlib.methods.combined import _assess_samples
from ecgqlib.plot._png import to_png
from ecgqlib.plot._table import table_html
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import word_for
from ecgqlib.widgets._view import errors_shown_in, image

_MAX_PAPER_S = 600  # the papers' methods hold a recording whole, and were made for seconds
_BOX = {"width": "340px", "margin": "0"}


class Checked:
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
            return _assess_samples(ecg.read, ecg.samples, ecg.fs, ecg.leads)
        if ecg.samples / ecg.fs > _MAX_PAPER_S:
            raise ECGError(f"It was made for short strips, and this is over {_MAX_PAPER_S} s long.")
        return assess(Record(ecg.read(0, ecg.samples), ecg.fs, ecg.leads), method)

    def __str__(self) -> str:
        ecg = self.recording
        facts = f"{ecg.samples / ecg.fs:g} s at {ecg.fs:g} Hz, leads {', '.join(ecg.leads)}."
        return " ".join([f"{self.file_name}: {facts}", *ecg.notes])

    def verdicts(self) -> pd.DataFrame:
        rows = {}
        for method, result in self.results.items():
            if isinstance(result, ECGError):
                rows[method] = ["does not apply", "", str(result)]
            else:
                advice = " ".join(summarise(result.findings)) or "nothing found"
                rows[method] = [word_for(result.acceptable), f"{result.score:.2f}", advice]
        return pd.DataFrame.from_dict(rows, orient="index", columns=["verdict", "score", "why"])

    def figures(self, method: str = "combined") -> list[Figure]:
        """The ECG with that method's findings; for a long one, a timeline and its worst part."""
        result = self.results[method]
        if isinstance(result, ECGError):
            result = Assessment(method=method, acceptable=True, score=0)  # draws the bare ECG
        return [figure for _, figure in figures_of(self.recording, result)]

    def json_lines(self) -> str:
        """A line a method, as `ecgq check --json` writes them."""
        rows = [
            error_row(self.file_name, str(result)) | {"method": method}
            if isinstance(result, ECGError)
            else result_row(self.file_name, result, self.recording.notes)
            for method, result in self.results.items()
        ]
        return "".join(json.dumps(row) + "\n" for row in rows)


def _text_box(label: str, hint: str) -> Any:
    """A box that reports on Enter, or on leaving it."""
    return ipywidgets.Text(
        description=label, placeholder=hint, continuous_update=False, layout=_BOX
    )


class FilePicker:
    """Upload a file or type its path, and see it checked. It starts on the example."""

    def __init__(self) -> None:
        self.upload = ipywidgets.FileUpload(multiple=True)
        self.path = _text_box("or a path", "then press Enter")
        self.fs = _text_box("rate, Hz", "if the file has none")
        self.unit = _text_box("unit", "mV, uV or V")
        self.leads = _text_box("leads", "such as I,II")
        self.method = ipywidgets.Dropdown(options=METHODS, description="findings of", layout=_BOX)
        self.pictures, self.verdicts = ipywidgets.VBox(), ipywidgets.HTML()
        self.summary = ipywidgets.HTML()
        self.checked: Checked | None = None
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        self.upload.observe(self._on_upload, "value")
        for box in (self.path, self.fs, self.unit, self.leads):
            box.observe(self._check, "value")
        self.method.observe(self._draw, "value")

    def widget(self) -> Any:
        self._check()
        rows = ([self.upload, self.path], [self.fs, self.unit], [self.leads, self.method])
        self.upload.layout = {"width": "244px", "margin": "0 0 0 96px"}  # in line with the boxes
        controls = [ipywidgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows]
        return ipywidgets.VBox([*controls, self.summary, self.pictures, self.verdicts])

    def _on_upload(self, _change: object) -> None:
        if not self.upload.value:
            return
        self._uploads = tempfile.TemporaryDirectory(prefix="ecgqlib-")  # deletes the last one
        for file in self.upload.value:
            Path(self._uploads.name, PureWindowsPath(file["name"]).name).write_bytes(
                file["content"]
            )
        if self.path.value:
            self.path.value = ""  # which checks the upload
        else:
            self._check()

    def _chosen(self) -> Path:
        if typed := self.path.value.strip().strip("\"'"):
            return Path(typed).expanduser()
        if self._uploads is None:
            return example_path()
        folder = Path(self._uploads.name)
        recordings = list(find_recordings(folder)) or list(folder.iterdir())
        if len(recordings) > 1:
            raise ECGError("That is several recordings. Upload one, or use `ecgq check` on them.")
        return recordings[0]

    def _check(self, _change: object = None) -> None:
        # Cleared first, so that an old verdict is never taken for the new file's.
        self.checked, self.verdicts.value, self.pictures.children = None, "", ()
        self.summary.value = "Checking…"
        leads = [name.strip() for name in self.leads.value.split(",") if name.strip()]
        with errors_shown_in(self.summary):
            unit = self.unit.value.strip() or None
            self.checked = Checked(self._chosen(), self._rate(), unit, leads or None)
            data = b64encode(self.checked.json_lines().encode()).decode()
            self.summary.value = (
                f'{escape(str(self.checked))} <a download="result.jsonl" '
                f'href="data:application/json;base64,{data}"><u>Download the result</u></a>'
            )
            table = table_html(self.checked.verdicts())
            self.verdicts.value = f'<div class="jp-RenderedHTMLCommon">{table}</div>'
            self._draw()

    def _rate(self) -> float | None:
        try:
            return float(self.fs.value.replace(",", ".")) if self.fs.value.strip() else None
        except ValueError:
            raise ECGError("The rate is not a number. Type hertz alone, such as 250.") from None

    def _draw(self, _change: object = None) -> None:
        if self.checked:
            with errors_shown_in(self.summary):
                figures = self.checked.figures(self.method.value)
                self.pictures.children = [image(to_png(each)) for each in figures]
