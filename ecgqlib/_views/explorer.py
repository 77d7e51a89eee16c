"""Controls beside a picture that is redrawn when one of them moves."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib._views import style

PICTURE_WIDTH_IN = 7.0  # leaves room for the controls on a laptop

Control = Any  # an ipywidgets widget with a `value`


_LETTER_PX = 7.5
# A slider's number needs less room than it is given, and its track needs more.
_NARROW_READOUTS = "<style>.ecgq-controls .widget-readout { min-width: 48px !important }</style>"


def _look(label: str) -> dict[str, Any]:
    return {"description": label, "layout": {"width": "340px", "margin": "0"}}


def slider(label: str, value: float, low: float, high: float, step: float) -> Control:
    decimals = len(f"{step:g}".partition(".")[2])
    look = _look(label) | {"readout_format": f".{decimals}f", "continuous_update": False}
    return ipywidgets.FloatSlider(value, min=low, max=high, step=step, **look)


def stops(label: str, value: object, options: Sequence[object]) -> Control:
    """A slider that rests only at the given values."""
    return ipywidgets.SelectionSlider(
        options=options, value=value, continuous_update=False, **_look(label)
    )


def choice(label: str, options: Sequence[object], value: object = None) -> Control:
    value = options[0] if value is None else value
    return ipywidgets.Dropdown(options=options, value=value, **_look(label))


def record_choice(first: Iterable[str], others: Iterable[str]) -> Control:
    """A list of record names, headed by those worth trying first."""
    return choice("record", list(dict.fromkeys([*first, *others])))


def text(label: str, hint: str) -> Control:
    """A box that reports on Enter, or on leaving it."""
    return ipywidgets.Text(placeholder=hint, continuous_update=False, **_look(label))


def image(png: bytes = b"") -> Any:
    layout = {"max_width": "100%", "align_self": "flex-start"}
    return ipywidgets.Image(value=png, format="png", layout=layout)


@contextmanager
def errors_shown_in(label: Any) -> Iterator[None]:
    """Jupyter hides errors in callbacks, so the reader is told in an HTML widget."""
    try:
        yield
    except Exception as error:
        label.value = f'<b role="alert">{escape(str(error))}</b>'
        if not isinstance(error, ECGError):
            raise


class Explorer:
    """`draw` takes each control's value as a keyword argument, and returns a figure."""

    def __init__(self, draw: Callable[..., Figure], controls: Mapping[str, Control]) -> None:
        self._draw = draw
        self.controls = dict(controls)
        # An image is replaced in place, so the page neither flickers nor jumps as an Output does.
        self.picture = image()
        self.problem = ipywidgets.HTML()
        self._simulated = False
        for control in self.controls.values():
            control.observe(self._redraw, "value")

    def figure(self) -> Figure:
        """The picture for the controls as they stand."""
        return self._draw(**{key: control.value for key, control in self.controls.items()})

    def widget(self, *, simulated: bool = False) -> Any:
        self._simulated = simulated
        self._redraw()
        controls = list(self.controls.values())
        label_px = _LETTER_PX * max(len(control.description) for control in controls) + 4
        for control in controls:
            control.style.description_width = f"{label_px:.0f}px"
        panel = ipywidgets.VBox([*controls, ipywidgets.HTML(_NARROW_READOUTS)])
        panel.add_class("ecgq-controls").layout.flex = "0 0 345px"
        view = ipywidgets.VBox([self.picture, self.problem], layout={"flex": "1 1 420px"})
        return ipywidgets.HBox([panel, view], layout={"flex_flow": "row wrap"})

    def _redraw(self, _change: object = None) -> None:
        with errors_shown_in(self.problem):
            self.picture.value = style.to_png(self.figure(), simulated=self._simulated)
            self.problem.value = ""
