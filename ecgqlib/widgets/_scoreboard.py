"""The picture of a whole set: what a slider cuts, beside the confusion matrix."""

from dataclasses import astuple, dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._types import Floats
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _png, confusion_matrix, distribution
from ecgqlib.plot import _style as style
from ecgqlib.plot._scores import accuracy_title
from ecgqlib.scoring import Confusion
from ecgqlib.widgets._view import PICTURE_WIDTH_IN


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
        _add_cut(figure, cohort, cut)
    _add_matrix(figure, counts, alone=not cut)
    return figure


def _add_cut(figure: Figure, cohort: Cohort, cut: Cut) -> Axes:
    ax = figure.add_axes((0.08, 0.15, 0.48, 0.75))
    distribution(cohort, cut.values, cut.threshold, span=cut.span, ax=ax)
    ax.set_title(cut.title, y=1)  # at a stated height, matplotlib need not search for room
    ax.set_xlabel(cut.label)
    return ax


def _add_matrix(figure: Figure, counts: Confusion, *, alone: bool) -> Axes:
    place = (0.3, 0.12, 0.4, 0.76) if alone else (0.705, 0.15, 0.29, 0.75)
    return confusion_matrix(counts, figure.add_axes(place))


class Scoreboard:
    """That figure's PNG, quickly. Axes are slow to draw, so their pixels are kept between moves."""

    def __init__(self, cohort: Cohort, counts: Confusion, *, alone: bool) -> None:
        self.alone, self._cohort = alone, cohort
        self._figure = style.new_figure(3.3, PICTURE_WIDTH_IN)
        matrix = _add_matrix(self._figure, counts, alone=alone)
        self._texts = [*matrix.texts, matrix.set_title("", y=1)]
        for text in self._texts:
            text.set_text("")
        self._canvas: Any = _png.drawn(self._figure)
        self._behind = self._empty_matrix = self._canvas.copy_from_bbox(self._figure.bbox)
        self._in_front: list[Any] = []  # the threshold's line, and what is drawn over it
        self._drawn: object = None

    def png(self, cut: Cut | None, counts: Confusion) -> bytes:
        if cut and cut.but_threshold() != self._drawn:
            self._draw_cut(cut)
        self._canvas.restore_region(self._behind)
        if cut:
            self._in_front[0].set_xdata([cut.threshold] * 2)
            for artist in self._in_front:
                self._figure.draw_artist(artist)
        words = [*map(str, astuple(counts)), accuracy_title(counts)]
        for text, word in zip(self._texts, words, strict=True):
            text.set_text(word)
            self._figure.draw_artist(text)
        return _png.encoded(self._canvas)

    def _draw_cut(self, cut: Cut) -> None:
        self._drawn = None
        for earlier in self._figure.axes[1:]:
            earlier.remove()
        ax = _add_cut(self._figure, self._cohort, cut)
        (line,) = (line for line in ax.lines if line.get_label() == "threshold")
        self._in_front = [line, *ax.texts, ax.get_legend()]
        for artist in self._in_front:
            artist.set_animated(True)  # which leaves it out of the drawing below
        self._canvas.restore_region(self._empty_matrix)
        self._figure.draw_artist(ax)
        self._behind = self._canvas.copy_from_bbox(self._figure.bbox)
        self._drawn = cut.but_threshold()
