"""Boxes in a notebook that take a file, and show its verdict and its picture."""

import re
import tempfile
from base64 import b64encode
from html import escape
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets

from ecgqlib._errors import ECGError
from ecgqlib._files.check import pictures, words
from ecgqlib._files.check.checked import CheckedFile
from ecgqlib._files.check.rows import printable
from ecgqlib._files.read import example_path, find_recordings
from ecgqlib._findings import clock
from ecgqlib.assessment import _CAUTION
from ecgqlib.methods import METHODS
from ecgqlib.plot._png import to_png
from ecgqlib.plot._table import table_html
from ecgqlib.widgets import _saved
from ecgqlib.widgets._versions import uploaded_files
from ecgqlib.widgets._view import errors_shown_in, image

_BOX = {"width": "340px", "margin": "0"}
_BOX_FOR_OPTION = {"fs": "Rate", "unit": "Unit", "leads": "Leads"}
_OPTION = re.compile(r"--(fs|unit|leads)\b(?: (V, mV or uV|[\d.]*[mnu]?V\b|I,II))?")


def for_boxes(message: str) -> str:
    """The readers' messages name the command's options. Here those are boxes."""

    def box(option: re.Match[str]) -> str:
        name = f"the {_BOX_FOR_OPTION[option[1]]} box"
        return f"{option[2]} in {name}" if option[2] else name

    worded = _OPTION.sub(box, re.sub(r" \(\w+= in Python\)", "", message))
    return re.sub(r"(^|[.:] )the (?=\w+ box)", r"\1The ", worded)


def _text_box(label: str, hint: str) -> Any:
    """A box that reports on Enter, or on leaving it."""
    return ipywidgets.Text(
        description=label, placeholder=hint, continuous_update=False, layout=_BOX
    )


def _row(*boxes: Any) -> Any:
    return ipywidgets.HBox(boxes, layout={"flex_flow": "row wrap"})


class _Boxes(ipywidgets.VBox):  # type: ignore[misc]
    """A column of widgets that leaves a note in a saved notebook, and nothing of anyone's file."""

    def _ipython_display_(self) -> None:
        note = "The boxes for your file are not saved. Run the cells from the top to get them."
        _saved.show(_saved.forms_of(self, note), note)


class FilePicker:
    """Upload a file or type its path, and see it checked. It starts on the example."""

    def __init__(self) -> None:
        in_line = {"width": "244px", "margin": "0 0 0 96px"}  # with the boxes below
        self.upload = ipywidgets.FileUpload(multiple=True, layout=in_line)
        self.path = _text_box("or a path", "then press Enter")
        self.fs = _text_box("Rate", "in hertz, if the file has none")
        self.unit = _text_box("Unit", "mV, uV or V, if the file has none")
        self.leads = _text_box("Leads", "such as I,II")
        self.method = ipywidgets.Dropdown(options=METHODS, description="Findings of", layout=_BOX)
        self.lead = ipywidgets.Dropdown(description="Zoom to", layout=_BOX)
        self.start = ipywidgets.FloatSlider(
            description="From, s", readout_format=".1f", continuous_update=False, layout=_BOX
        )
        self.length = ipywidgets.Dropdown(description="For", layout=_BOX)
        self.summary, self.verdicts = ipywidgets.HTML(), ipywidgets.HTML()
        self.pictures, self._zoom = ipywidgets.VBox(), _row()
        self.checked: CheckedFile | None = None
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        self.upload.observe(self._on_upload, "value")
        for box in (self.path, self.fs, self.unit, self.leads):
            box.observe(self._check, "value")
        for box in (self.method, self.lead, self.start, self.length):
            box.observe(self._draw, "value")

    def widget(self) -> Any:
        self._check()
        boxes = _row(self.upload, self.path), _row(self.fs, self.unit, self.leads)
        return _Boxes([*boxes, self.summary, self._zoom, self.pictures, self.verdicts])

    def _on_upload(self, _change: object) -> None:
        if not self.upload.value:
            return
        self._uploads = tempfile.TemporaryDirectory(prefix="ecgqlib-")  # deletes the last one
        for name, content in uploaded_files(self.upload).items():
            Path(self._uploads.name, PureWindowsPath(name).name).write_bytes(content)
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

    def _rate(self) -> float | None:
        try:
            return float(self.fs.value.replace(",", ".")) if self.fs.value.strip() else None
        except ValueError:
            raise ECGError("The Rate box is not a number. Type hertz alone, as 250.") from None

    def _check(self, _change: object = None) -> None:
        # Cleared first, so that an old verdict is never taken for the new file's.
        self.checked, self.verdicts.value = None, ""
        self.pictures.children = self._zoom.children = ()
        self.summary.value = "Checking…"
        leads = [name.strip() for name in self.leads.value.split(",") if name.strip()]
        with errors_shown_in(self.summary):
            try:
                unit = self.unit.value.strip() or None
                checked = CheckedFile(self._chosen(), self._rate(), unit, leads or None)
            except ECGError as error:
                raise ECGError(for_boxes(str(error))) from None
            self.summary.value = _summary_html(checked)
            table = table_html(checked.verdicts())
            self.verdicts.value = f'<div class="jp-RenderedHTMLCommon">{table}</div>'
            self._reset_zoom(checked)
            self.checked = checked
            self._draw()

    def _reset_zoom(self, checked: CheckedFile) -> None:
        """A short recording whole, and of a long one the worst stretch."""
        duration_s = checked.recording.duration_s
        lengths_s = [*(each for each in (1, 2, 5, 10, 30) if each < duration_s), duration_s]
        is_long = duration_s > pictures.LONG_S
        self.length.options = [(f"{each:.4g} s", each) for each in lengths_s[: 5 if is_long else 6]]
        self.length.value = pictures.STRETCH_S if is_long else duration_s
        names = [(printable(lead), lead) for lead in checked.recording.leads]
        self.lead.options, self.lead.index = [("all leads", ""), *names], 0
        self.start.max = max(duration_s - 1, 0)
        result = checked.result("combined")
        self.start.value = pictures.worst_start_s(result, duration_s) if is_long else 0
        self._zoom.children = _row(self.method, self.lead), _row(self.start, self.length)

    def _draw(self, _change: object = None) -> None:
        if self.checked:
            with errors_shown_in(self.summary):
                recording, result = self.checked.recording, self.checked.result(self.method.value)
                duration_s = recording.duration_s
                start_s = self.start.value
                end_s = min(start_s + self.length.value, duration_s)
                is_long = duration_s > pictures.LONG_S
                title = f"From {clock(start_s)}" * is_long
                figures = [
                    pictures.stretch_figure(
                        recording, result, start_s, end_s, title, self.lead.value
                    )
                ]
                if is_long and not isinstance(self.checked.results[self.method.value], ECGError):
                    figures.append(pictures.overview_figure(recording, result, start_s))
                self.pictures.children = [image(to_png(each)) for each in figures]


def _summary_html(checked: CheckedFile) -> str:
    """The verdict, what to fix, and then what was read."""
    brief = checked.brief()
    headline, *lines = words.in_full(brief).split("\n  ")
    if "rhythm" in brief.codes:
        headline += ". The trace is unusual."
    advice = "".join(f"<li>{escape(for_boxes(line))}</li>" for line in lines)
    advice = advice.replace(_CAUTION, f"<b>{_CAUTION}</b>")
    data = b64encode(checked.json_lines().encode()).decode()
    return (
        f'<div style="line-height: 1.5"><h3>{escape(headline)}</h3><ul>{advice}</ul>'
        f'{escape(checked.facts())} <a download="result.jsonl" '
        f'href="data:application/json;base64,{data}"><u>Download the result</u></a></div>'
    )
