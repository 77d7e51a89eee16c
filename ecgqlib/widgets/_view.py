"""Controls beside a picture that is redrawn when one of them moves."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib.plot._png import to_png
from ecgqlib.widgets import _saved
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._drawing import figure_from
from ecgqlib.widgets._panel import Panel
from ecgqlib.widgets._settings import Function, bind, check_needs_only, name_of

PICTURE_WIDTH_IN = 7.0  # leaves room for the controls on a laptop


class View:
    """Controls beside a picture. `explore`, `browse` and `rescore` each give one.

    End a cell with a view to show it.

    Attributes
    ----------
    controls : dict of str to ipywidgets.Widget
        The widget of each control, by name. Set its `value` to move it from code.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from ecgqlib.widgets import Slider
    >>> def line(rise=1):
    ...     _, ax = plt.subplots()
    ...     ax.plot([0, rise])
    >>> view = explore(line, {"rise": Slider("Rise", 0, 5, 1)})
    >>> view.controls["rise"].value = 3
    >>> view.figure().axes[0].lines[0].get_ydata()
    array([0, 3])
    """

    def __init__(self, _function: Function, _controls: Mapping[str, Control]) -> None:
        self._function = _function
        self._panel = Panel(_function, _controls, self._refresh)
        self.controls: dict[str, Any] = self._panel.widgets
        self._picture = image()
        self._problem = ipywidgets.HTML()  # the message of an error, above the picture
        self._box: Any = None  # the whole view; _lay_out_and_draw makes it

    def figure(self) -> Figure:
        """Draw the picture for the controls' current values.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which you can save or inspect.

        Examples
        --------
        >>> import ecgqlib as eq
        >>> view = eq.widgets.browse(eq.datasets.simulate_cohort(4))
        >>> view.figure().get_size_inches()
        array([9. , 4.9])
        """
        return figure_from(self._bound_function(), name_of(self._function))

    def _bound_function(self) -> Function:
        """Give the view's function, with the controls' current values filled in."""
        return bind(self._function, self._panel.values())

    def _lay_out_and_draw(self, parts: Sequence[Any]) -> None:
        """Put `parts` beside the controls, and draw the first picture.

        An error in this first picture is raised, so that it stops the cell.
        """
        right = ipywidgets.VBox([self._problem, *parts], layout={"flex": "1 1 480px"})
        columns = [self._panel.box, right] if self.controls else [right]
        self._box = wrapping_row(*columns)
        self._box.add_class("ecgq-view")
        self._redraw()

    def _refresh(self, _change: object = None) -> None:
        """Redraw after a control has changed, and show any error in the view."""
        self._run_and_redraw(lambda: None)

    def _run_and_redraw(self, update: Callable[[], object]) -> None:
        """Call `update` and then redraw. Show any error in the view, or else clear the last one."""
        with errors_shown_in(self._problem):
            update()
            self._redraw()
            self._problem.value = ""

    def _redraw(self) -> None:
        self._picture.value = self._png()

    def _png(self) -> bytes:
        return to_png(self.figure())

    def __repr__(self) -> str:
        kind = type(self).__name__.lstrip("_")
        settings = self._panel.describe() or "no settings"
        return f"<{kind}: {settings}>"

    def _repr_mimebundle_(self, **_options: object) -> dict[str, Any]:
        """Give the view as a widget, as a still picture and as text, for Jupyter to choose from."""
        return _saved.forms_of(self._box, repr(self), self._picture.value)

    def _ipython_display_(self) -> None:
        """Show the view. Jupyter calls this when a cell ends with one."""
        note = "This is a saved picture. Run the cells from the top to get the controls."
        _saved.show(self._repr_mimebundle_(), note)


def explore(draw: Callable[..., object], controls: Mapping[str, Control]) -> View:
    """Add controls to a function that draws a picture.

    Parameters
    ----------
    draw : callable
        A function that takes the controls' values and draws. It may return its Figure or its
        Axes, or just draw with pyplot. Any argument that has no control needs a default.
    controls : mapping of str to Slider or Choice
        The controls, each under the name of the argument of `draw` that it sets.

    Returns
    -------
    View
        End a cell with it to show it.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> def heart(rate_bpm=70):
    ...     return eq.datasets.simulate(eq.datasets.Heart(rate_bpm=rate_bpm)).plot("II")
    >>> explore(heart, {"rate_bpm": eq.widgets.Slider("Heart rate, beats a minute", 30, 200, 5)})
    <View: Heart rate, beats a minute = 70>
    """
    view = View(draw, controls)
    check_needs_only(draw, controls, "Give that argument a default, or a control.")
    view._lay_out_and_draw([view._picture])
    return view


def wrapping_row(*widgets: Any) -> Any:
    """Put widgets side by side. On a narrow screen they continue on the next line."""
    return ipywidgets.HBox(widgets, layout={"flex_flow": "row wrap"})


def dropdown(options: Sequence[Any], width_px: int, tooltip: str) -> Any:
    """Make a list to choose from, with no label beside it."""
    widget = ipywidgets.Dropdown(options=options, layout={"width": f"{width_px}px"})
    widget.tooltip = tooltip  # ipywidgets 7 ignores this, but would warn if it were an argument
    return widget


def image(png: bytes = b"") -> Any:
    """Make a widget that shows a PNG.

    A new picture replaces the old one in place. With an Output widget, the page would flicker and
    jump.
    """
    layout = {"max_width": "100%", "align_self": "flex-start", "margin": "0"}
    return ipywidgets.Image(value=png, format="png", layout=layout)


@contextmanager
def errors_shown_in(label: Any) -> Iterator[None]:
    """Show any error in an HTML widget, because Jupyter hides the errors of a widget's callback.

    An error that is not an ECGError is also raised again.
    """
    try:
        yield
    except ECGError as error:
        label.value = f'<b role="alert">{escape(str(error))}</b>'
    except Exception as error:
        label.value = f'<b role="alert">{type(error).__name__}: {escape(str(error))}</b>'
        raise
