"""Controls beside a picture that is redrawn when one of them moves."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib.plot._png import to_png
from ecgqlib.widgets import _saved
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._panel import Panel
from ecgqlib.widgets._settings import Function, bind, check_needs_only, title_of

PICTURE_WIDTH_IN = 7.0  # leaves room for the controls on a laptop


def image(png: bytes = b"") -> Any:
    """An image is replaced in place, so the page neither flickers nor jumps as an Output does."""
    layout = {"max_width": "100%", "align_self": "flex-start", "margin": "0"}
    return ipywidgets.Image(value=png, format="png", layout=layout)


@contextmanager
def errors_shown_in(label: Any) -> Iterator[None]:
    """Jupyter hides errors in callbacks, so the reader is told in an HTML widget."""
    try:
        yield
    except ECGError as error:
        label.value = f'<b role="alert">{escape(str(error))}</b>'
    except Exception as error:
        label.value = f'<b role="alert">{type(error).__name__}: {escape(str(error))}</b>'
        raise


def figure_from(draw: Callable[[], object], title: str) -> Figure:
    """What a reader's function drew, whether it gives its Figure, its Axes or nothing."""
    before = set(plt.get_fignums())
    try:
        drawn = draw()
        if isinstance(drawn, Axes):
            drawn = drawn.get_figure(root=True)
        if isinstance(drawn, Figure):
            return drawn
        if set(plt.get_fignums()) - before:
            return plt.gcf()
        raise ECGError(f"{title} drew nothing. Return its Figure or Axes.")
    finally:
        for number in set(plt.get_fignums()) - before:  # or the cell would show it again
            plt.close(number)


class View:
    """What `explore`, `browse` and `rescore` give. End a cell with it to show it.

    `controls` holds its ipywidgets by name, so code can move them too.

    >>> from ecgqlib.widgets import Slider
    >>> view = explore(lambda rise=1: plt.plot([0, rise]), {"rise": Slider("Rise", 0, 5, 1)})
    >>> view.controls["rise"].value = 3
    >>> view.figure().axes[0].lines[0].get_ydata()
    array([0, 3])
    """

    def __init__(self, _function: Function, _controls: Mapping[str, Control]) -> None:
        self._function = _function
        self._panel = Panel(_function, _controls, self._refresh)
        self.controls: dict[str, Any] = self._panel.widgets
        self._picture, self._problem = image(), ipywidgets.HTML()
        self._box: Any = None

    def figure(self) -> Figure:
        """The picture for the controls as they stand."""
        return figure_from(self._bound(), title_of(self._function))

    def _bound(self) -> Function:
        return bind(self._function, self._panel.values())

    def _start(self, parts: Sequence[Any]) -> None:
        """Lay `parts` beside the controls. An error in this first drawing stops the cell."""
        right = ipywidgets.VBox([self._problem, *parts], layout={"flex": "1 1 480px"})
        columns = [self._panel.box, right] if self.controls else [right]
        self._box = ipywidgets.HBox(columns, layout={"flex_flow": "row wrap"})
        self._box.add_class("ecgq-view")
        self._draw()

    def _draw(self) -> None:
        self._picture.value = self._png()

    def _png(self) -> bytes:
        return to_png(self.figure())

    def _refresh(self, _change: object = None) -> None:
        self._run(lambda: None)

    def _run(self, work: Callable[[], object]) -> None:
        with errors_shown_in(self._problem):
            work()
            self._draw()
            self._problem.value = ""

    def __repr__(self) -> str:
        return f"<{type(self).__name__.lstrip('_')}: {self._panel.describe() or 'no settings'}>"

    def _repr_mimebundle_(self, **_options: object) -> dict[str, Any]:
        return _saved.forms_of(self._box, repr(self), self._picture.value)

    def _ipython_display_(self) -> None:
        """Show the view. Jupyter calls this when a cell ends with one."""
        note = "This is a saved picture. Run the cells from the top to get the controls."
        _saved.show(self._repr_mimebundle_(), note)


def explore(draw: Callable[..., object], controls: Mapping[str, Control]) -> View:
    """Controls for a function that draws. It may return its Figure or Axes, or just use pyplot.

    >>> import ecgqlib as eq
    >>> def heart(rate_bpm=70):
    ...     return eq.datasets.simulate(eq.datasets.Heart(rate_bpm=rate_bpm)).plot("II")
    >>> explore(heart, {"rate_bpm": eq.widgets.Slider("Heart rate, beats a minute", 30, 200, 5)})
    <View: Heart rate, beats a minute = 70>
    """
    view = View(draw, controls)
    check_needs_only(draw, controls, "Give that argument a default, or a control.")
    view._start([view._picture])
    return view
