"""Boxes in a notebook that take a file, and show its verdict and its picture."""

import re
import tempfile
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets

from ecgqlib._errors import ECGError
from ecgqlib._files import CheckedFile, example_path, find_recordings
from ecgqlib.methods import METHODS
from ecgqlib.widgets import _saved
from ecgqlib.widgets._versions import uploaded_files
from ecgqlib.widgets._view import errors_shown_in, image, wrapping_row

_BOX_LAYOUT = {"width": "340px", "margin": "0"}
_UPLOAD_LAYOUT = {"width": "244px", "margin": "0 0 0 96px"}  # in line with the boxes below it
_ZOOM_LENGTHS_S = (1, 2, 5, 10, 30)

_BOX_FOR_OPTION = {"fs": "Rate", "unit": "Unit", "leads": "Leads"}
# An option of `ecgq check`, and any value that a message suggests for it, as in "--unit uV".
_OPTION = re.compile(
    r"--(?P<name>fs|unit|leads)\b(?: (?P<value>V, mV or uV|[\d.]*[mnu]?V\b|I,II))?"
)
_PYTHON_HINT = re.compile(r" \(\w+= in Python\)")
_BOX_STARTING_A_SENTENCE = re.compile(r"(^|[.:] )the (?=\w+ box)")


def for_boxes(message: str) -> str:
    """Reword a message about a file, so that it names the boxes and not the command's options."""

    def name_the_box(option: re.Match[str]) -> str:
        box = f"the {_BOX_FOR_OPTION[option['name']]} box"
        return f"{option['value']} in {box}" if option["value"] else box

    message = _PYTHON_HINT.sub("", message)
    message = _OPTION.sub(name_the_box, message)
    return _BOX_STARTING_A_SENTENCE.sub(r"\1The ", message)


class FilePicker:
    """Boxes to upload a file or type its path, and see it checked. They start on the example."""

    def __init__(self) -> None:
        # Which file to check, and how to read it.
        self.upload = ipywidgets.FileUpload(multiple=True, layout=_UPLOAD_LAYOUT)
        self.path = _text_box("or a path", "then press Enter")
        self.fs = _text_box("Rate", "in hertz, if the file has none")
        self.unit = _text_box("Unit", "mV, uV or V, if the file has none")
        self.leads = _text_box("Leads", "such as I,II")
        self.upload.observe(self._on_upload, "value")
        for box in (self.path, self.fs, self.unit, self.leads):
            box.observe(self._check, "value")

        # What to draw.
        self.method = ipywidgets.Dropdown(
            options=METHODS, description="Findings of", layout=_BOX_LAYOUT
        )
        self.lead = ipywidgets.Dropdown(description="Zoom to", layout=_BOX_LAYOUT)
        self.start = ipywidgets.FloatSlider(
            description="From, s", readout_format=".1f", continuous_update=False, layout=_BOX_LAYOUT
        )
        self.length = ipywidgets.Dropdown(description="For", layout=_BOX_LAYOUT)
        for box in (self.method, self.lead, self.start, self.length):
            box.observe(self._draw, "value")

        # The results. These stay empty until a file has been checked.
        self.summary = ipywidgets.HTML()
        self._zoom = wrapping_row()
        self.pictures = ipywidgets.VBox()
        self.verdicts = ipywidgets.HTML()

        self._checked: CheckedFile | None = None
        self._upload_folder: tempfile.TemporaryDirectory[str] | None = None

    def widget(self) -> Any:
        """Check the chosen file, and give all the boxes and results as one widget."""
        self._check()
        file_row = wrapping_row(self.upload, self.path)
        options_row = wrapping_row(self.fs, self.unit, self.leads)
        return _UnsavedColumn(
            [file_row, options_row, self.summary, self._zoom, self.pictures, self.verdicts]
        )

    def _on_upload(self, _change: object) -> None:
        """Save the uploaded files in a temporary folder, and check them."""
        if not self.upload.value:
            return
        # Python deletes the folder of the previous upload when it is replaced here.
        self._upload_folder = tempfile.TemporaryDirectory(prefix="ecgqlib-")
        for name, content in uploaded_files(self.upload).items():
            file_name = PureWindowsPath(name).name  # drops any folders, after either / or \
            Path(self._upload_folder.name, file_name).write_bytes(content)
        if self.path.value:
            self.path.value = ""  # this change calls _check
        else:
            self._check()

    def _check(self, _change: object = None) -> None:
        """Check the chosen file and show the results, or show why it cannot be read."""
        self._clear_results()  # first, so that an old verdict is never taken for the new file's
        with errors_shown_in(self.summary):
            checked = self._open_chosen_file()
            self.summary.value = checked.summary_html(reword=for_boxes)
            table = checked.verdicts_html()
            self.verdicts.value = f'<div class="jp-RenderedHTMLCommon">{table}</div>'
            self._reset_zoom(checked)
            self._checked = checked  # only now, or each change of a zoom box would draw
            self._draw()

    def _clear_results(self) -> None:
        self._checked = None
        self.verdicts.value = ""
        self.pictures.children = ()
        self._zoom.children = ()
        self.summary.value = "Checking…"

    def _open_chosen_file(self) -> CheckedFile:
        """Read and judge the chosen file, with the rate, unit and leads in the boxes."""
        unit = self.unit.value.strip() or None
        leads = [name.strip() for name in self.leads.value.split(",") if name.strip()]
        try:
            return CheckedFile(self._chosen_path(), self._typed_rate(), unit, leads or None)
        except ECGError as error:
            raise ECGError(for_boxes(str(error))) from None

    def _chosen_path(self) -> Path:
        """Give the typed path, or else the uploaded recording, or else the example."""
        typed = self.path.value.strip().strip("\"'")
        if typed:
            return Path(typed).expanduser()
        if self._upload_folder is None:
            return example_path()
        folder = Path(self._upload_folder.name)
        recordings = list(find_recordings(folder)) or list(folder.iterdir())
        if len(recordings) > 1:
            raise ECGError("That is several recordings. Upload one, or use `ecgq check` on them.")
        return recordings[0]

    def _typed_rate(self) -> float | None:
        """Give the number of hertz in the Rate box, or None if the box is empty."""
        if not self.fs.value.strip():
            return None
        try:
            return float(self.fs.value.replace(",", "."))
        except ValueError:
            raise ECGError("The Rate box is not a number. Type hertz alone, as 250.") from None

    def _reset_zoom(self, checked: CheckedFile) -> None:
        """Fill the zoom boxes with the choices for a new recording, and show them."""
        start_s, length_s = checked.stretch_to_show()
        choices_s: list[float] = [s for s in _ZOOM_LENGTHS_S if s < checked.duration_s]
        if not checked.is_long:
            choices_s.append(checked.duration_s)
        self.length.options = [(f"{choice_s:.4g} s", choice_s) for choice_s in choices_s]
        self.length.value = length_s
        self.lead.options = [("all leads", ""), *checked.lead_labels()]
        self.lead.index = 0
        self.start.max = max(checked.duration_s - 1, 0)
        self.start.value = start_s
        self._zoom.children = [
            wrapping_row(self.method, self.lead),
            wrapping_row(self.start, self.length),
        ]

    def _draw(self, _change: object = None) -> None:
        """Draw the stretch, the lead and the findings that the zoom boxes ask for."""
        if self._checked is None:
            return
        with errors_shown_in(self.summary):
            pngs = self._checked.pictures(
                self.method.value, self.start.value, self.length.value, self.lead.value
            )
            self.pictures.children = [image(png) for png in pngs]


class _UnsavedColumn(ipywidgets.VBox):  # type: ignore[misc]
    """A column of widgets that leaves a note in a saved notebook, and nothing of anyone's file."""

    def _ipython_display_(self) -> None:
        note = "The boxes for your file are not saved. Run the cells from the top to get them."
        _saved.show(_saved.forms_of(self, note), note)


def _text_box(label: str, hint: str) -> Any:
    """Make a box whose value changes only when the reader presses Enter or leaves it."""
    return ipywidgets.Text(
        description=label, placeholder=hint, continuous_update=False, layout=_BOX_LAYOUT
    )
