"""The picture of a whole cohort: a histogram of what a slider cuts, and the confusion matrix."""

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

_HEIGHT_IN = 3.3
# Each box is (left, bottom, width, height), in shares of the figure's size.
_HISTOGRAM_BOX = (0.08, 0.15, 0.48, 0.75)
_MATRIX_BOX = (0.705, 0.15, 0.29, 0.75)
_MATRIX_ALONE_BOX = (0.3, 0.12, 0.4, 0.76)


@dataclass(frozen=True)
class Cut:
    """A measurement of every record, and the threshold on it."""

    title: str
    label: str
    span: tuple[float, float]
    values: Floats
    threshold: float

    def histogram_key(self) -> tuple[object, ...]:
        """Give everything but the threshold. Two cuts with equal keys have the same histogram."""
        return self.title, self.label, self.span, self.values.shape, self.values.tobytes()


def scoreboard_figure(cohort: Cohort, cut: Cut | None, counts: Confusion) -> Figure:
    """Draw the confusion matrix, with a histogram beside it if there is a cut."""
    figure = style.new_figure(_HEIGHT_IN, PICTURE_WIDTH_IN)
    if cut is not None:
        _plot_histogram(figure.add_axes(_HISTOGRAM_BOX), cohort, cut)
    _add_matrix(figure, counts, has_histogram=cut is not None)
    return figure


class FastScoreboard:
    """The same picture as `scoreboard_figure`, as a PNG that is fast to draw again.

    Most of the time to draw a figure goes into its axes, ticks and labels, but a slider usually
    changes only the threshold's line, the four counts and the accuracy. So this class keeps the
    pixels of everything else, and draws just those parts on a copy of them. Matplotlib calls this
    "blitting". The picture has these layers, from back to front:

    1. the background, which is kept: the histogram, and the matrix without its numbers;
    2. the threshold's line;
    3. the foreground, which is kept: the histogram's legend and note;
    4. the matrix's numbers.

    On set A, this draws a move in about 20 ms instead of 140 ms. A move that changes the histogram
    must draw layers 1 and 3 again, and takes about 85 ms.
    """

    _threshold_line: Line2D
    _foreground: Image.Image  # transparent, except for the legend and the note

    def __init__(self, cohort: Cohort, counts: Confusion, *, has_histogram: bool) -> None:
        self.has_histogram = has_histogram
        self._cohort = cohort
        self._figure = style.new_figure(_HEIGHT_IN, PICTURE_WIDTH_IN)
        matrix_ax = _add_matrix(self._figure, counts, has_histogram=has_histogram)
        title = matrix_ax.set_title("")
        self._matrix_texts = [*matrix_ax.texts, title]
        for text in self._matrix_texts:
            text.set_text("")
        self._canvas: Any = _png.draw_on_canvas(self._figure)
        self._empty_matrix = self._copy_pixels()
        self._background = self._empty_matrix
        # These axes are added after the drawing above, so that they are not in the empty matrix.
        self._histogram_ax = self._figure.add_axes(_HISTOGRAM_BOX)
        self._histogram_key: object = None  # says which histogram the kept layers show

    def png(self, cut: Cut | None, counts: Confusion) -> bytes:
        """Draw the layers for a cut and its counts, and give the picture."""
        if cut is not None and cut.histogram_key() != self._histogram_key:
            self._renew_kept_layers(cut)
        self._canvas.restore_region(self._background)
        if cut is not None:
            self._draw_threshold(cut.threshold)
            self._paste_foreground()
        self._draw_numbers(counts)
        return _png.encode_png(self._canvas)

    def _draw_threshold(self, threshold: float) -> None:
        self._threshold_line.set_xdata([threshold, threshold])
        self._figure.draw_artist(self._threshold_line)

    def _paste_foreground(self) -> None:
        pixels = np.asarray(self._canvas.buffer_rgba())  # the canvas's own memory, not a copy
        pixels[:] = Image.alpha_composite(Image.fromarray(pixels), self._foreground)

    def _draw_numbers(self, counts: Confusion) -> None:
        """Draw the matrix's four counts and its title."""
        contents = [str(count) for count in astuple(counts)] + [accuracy_title(counts)]
        for text, content in zip(self._matrix_texts, contents, strict=True):
            text.set_text(content)
            self._figure.draw_artist(text)

    def _renew_kept_layers(self, cut: Cut) -> None:
        """Plot a new histogram, and keep the pixels of its foreground and its background."""
        self._histogram_key = None  # so that after an error here, the next move starts again
        ax = self._histogram_ax
        _remove_data(ax)
        _plot_histogram(ax, self._cohort, cut)
        (self._threshold_line,) = (line for line in ax.lines if line.get_label() == "threshold")
        in_front = [artist for artist in (*ax.texts, ax.get_legend()) if artist is not None]
        for artist in (self._threshold_line, *in_front):
            artist.set_animated(True)  # matplotlib then leaves it out when it draws the axes

        self._canvas.get_renderer().clear()
        for artist in in_front:
            self._figure.draw_artist(artist)
        self._foreground = Image.fromarray(np.array(self._canvas.buffer_rgba()))

        self._canvas.restore_region(self._empty_matrix)
        self._figure.draw_artist(ax)
        self._background = self._copy_pixels()
        self._histogram_key = cut.histogram_key()

    def _copy_pixels(self) -> Any:
        """Copy the whole canvas, in the form that `restore_region` takes."""
        return self._canvas.copy_from_bbox(self._figure.bbox)


def _plot_histogram(ax: Axes, cohort: Cohort, cut: Cut) -> None:
    distribution(cohort, cut.values, cut.threshold, span=cut.span, ax=ax)
    ax.set_title(cut.title)
    ax.set_xlabel(cut.label)


def _add_matrix(figure: Figure, counts: Confusion, *, has_histogram: bool) -> Axes:
    """Add the confusion matrix: at the right if there is a histogram, and otherwise centred."""
    box = _MATRIX_BOX if has_histogram else _MATRIX_ALONE_BOX
    return confusion_matrix(counts, figure.add_axes(box))


def _remove_data(ax: Axes) -> None:
    """Remove a histogram from its axes, and reset their scale and limits.

    `ax.clear()` would also remove the ticks, which are slow to make. Keeping them saves a third of
    the time of a move that changes the histogram.
    """
    for artist in (*ax.patches, *ax.lines, *ax.texts):
        artist.remove()
    ax.set_yscale("linear")
    ax.relim()
    ax.autoscale()
