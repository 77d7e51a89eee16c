"""The picture of a whole set: what a slider cuts, beside the confusion matrix."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from ecgqlib._types import Floats
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _png, confusion_matrix, distribution
from ecgqlib.plot import _style as style
from ecgqlib.plot._scores import accuracy_title
from ecgqlib.scoring import Confusion
from ecgqlib.widgets._view import PICTURE_WIDTH_IN

_CUT_PLACE = 0.08, 0.15, 0.48, 0.75


@dataclass(frozen=True)
class Cut:
    """A measurement of every record, and the threshold on it."""

    title: str
    label: str
    span: tuple[float, float]
    values: Floats
    threshold: float

    def but_threshold(self) -> tuple[object, ...]:
        return self.title, self.label, self.span, self.values.shape, self.values.tobytes()


def scoreboard_figure(cohort: Cohort, cut: Cut | None, counts: Confusion) -> Figure:
    figure = style.new_figure(3.3, PICTURE_WIDTH_IN)
    if cut:
        _plot_cut(figure.add_axes(_CUT_PLACE), cohort, cut)
    _add_matrix(figure, counts, alone=not cut)
    return figure


def _plot_cut(ax: Axes, cohort: Cohort, cut: Cut) -> None:
    distribution(cohort, cut.values, cut.threshold, span=cut.span, ax=ax)
    ax.set_title(cut.title, y=1)  # at a stated height, matplotlib need not search for room
    ax.set_xlabel(cut.label)


def _add_matrix(figure: Figure, counts: Confusion, *, alone: bool) -> Axes:
    place = (0.3, 0.12, 0.4, 0.76) if alone else (0.705, 0.15, 0.29, 0.75)
    return confusion_matrix(counts, figure.add_axes(place))


class Scoreboard:
    """That figure's PNG, quickly. Axes are slow to draw, so their pixels are kept between moves."""

    _line: Line2D  # the threshold
    _in_front: Image.Image  # of the line: the legend and the note, on a clear ground

    def __init__(self, cohort: Cohort, counts: Confusion, *, alone: bool) -> None:
        self.alone, self._cohort = alone, cohort
        self._figure = style.new_figure(3.3, PICTURE_WIDTH_IN)
        matrix = _add_matrix(self._figure, counts, alone=alone)
        self._texts = [*matrix.texts, matrix.set_title("", y=1)]
        for text in self._texts:
            text.set_text("")
        self._canvas: Any = _png.drawn(self._figure)
        self._behind = self._empty_matrix = self._canvas.copy_from_bbox(self._figure.bbox)
        self._ax = self._figure.add_axes(_CUT_PLACE)
        self._drawn: object = None

    def png(self, cut: Cut | None, counts: Confusion) -> bytes:
        if cut and cut.but_threshold() != self._drawn:
            self._draw_cut(cut)
        self._canvas.restore_region(self._behind)
        if cut:
            self._line.set_xdata([cut.threshold] * 2)
            self._figure.draw_artist(self._line)
            pixels = np.asarray(self._canvas.buffer_rgba())
            pixels[:] = Image.alpha_composite(Image.fromarray(pixels), self._in_front)
        words = [*map(str, astuple(counts)), accuracy_title(counts)]
        for text, word in zip(self._texts, words, strict=True):
            text.set_text(word)
            self._figure.draw_artist(text)
        return _png.encoded(self._canvas)

    def _draw_cut(self, cut: Cut) -> None:
        """In two layers, between which the threshold's line can move."""
        self._drawn, ax = None, self._ax
        # Emptied by hand, because new ticks take longer to make than to draw.
        for earlier in (*ax.patches, *ax.lines, *ax.texts):
            earlier.remove()
        ax.set_yscale("linear")
        ax.relim()
        ax.autoscale()
        _plot_cut(ax, self._cohort, cut)
        (self._line,) = (line for line in ax.lines if line.get_label() == "threshold")
        self._line.set_animated(True)  # which leaves it out when the axes are drawn
        self._canvas.get_renderer().clear()
        for artist in filter(None, (*ax.texts, ax.get_legend())):
            artist.set_animated(True)
            self._figure.draw_artist(artist)
        self._in_front = Image.fromarray(np.array(self._canvas.buffer_rgba()))
        self._canvas.restore_region(self._empty_matrix)
        self._figure.draw_artist(ax)
        self._behind = self._canvas.copy_from_bbox(self._figure.bbox)
        self._drawn = cut.but_threshold()
