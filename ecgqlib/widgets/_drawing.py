"""Call a user's drawing function, and find the figure that it drew."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib.record import Record
from ecgqlib.widgets._settings import Function, bind, name_of


def figure_from(draw: Callable[[], object], function_name: str) -> Figure:
    """Call `draw` and give its figure. It may return the Figure, the Axes, or nothing."""
    open_before = set(plt.get_fignums())
    try:
        result = draw()
        if isinstance(result, Axes):
            result = result.get_figure(root=True)
        if isinstance(result, Figure):
            return result
        if _figures_opened_since(open_before):
            return plt.gcf()
        raise ECGError(f"{function_name} drew nothing. Return its Figure or Axes.")
    finally:
        # A notebook would show any figure that is still open a second time, below the view.
        for number in _figures_opened_since(open_before):
            plt.close(number)


def bind_draw(draw: Function | None, settings: Mapping[str, Any]) -> Callable[..., Figure] | None:
    """Fill the settings into a user's function that draws a record, if there is one.

    The result takes a record and the zoom, and always gives a Figure, as a Picker needs.
    """
    if draw is None:
        return None
    bound = bind(draw, settings)

    def draw_record(record: Record, **zoom: Any) -> Figure:
        return figure_from(partial(bound, record, **zoom), name_of(draw))

    return draw_record


def _figures_opened_since(open_before: set[int]) -> set[int]:
    """Give the numbers of pyplot's open figures that are not in `open_before`."""
    return set(plt.get_fignums()) - open_before
