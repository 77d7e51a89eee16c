"""A figure as a small PNG."""

import io
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from ecgqlib.plot._style import BAD

stamp_everything = False  # True in a notebook that runs on simulated data


def to_png(figure: Figure) -> bytes:
    """A PNG with a palette, a third the size of full colour, and the same bytes every time."""
    return encoded(drawn(figure))


def drawn(figure: Figure) -> Any:
    """The canvas that holds the figure's pixels."""
    if stamp_everything:
        box = {"facecolor": "white", "edgecolor": BAD, "pad": 2}
        figure.text(0.995, 0.012, "simulated data", ha="right", color=BAD, bbox=box, size=9)
    canvas: Any = FigureCanvasAgg(figure)
    if any(ax.get_aspect() != "auto" for ax in figure.axes):
        figure.draw_without_rendering()  # their layout settles only on a second pass
    canvas.draw()
    return canvas


def encoded(canvas: Any) -> bytes:
    file = io.BytesIO()
    _with_palette(np.asarray(canvas.buffer_rgba())).save(file, "PNG")
    return file.getvalue()


def _with_palette(rgba: NDArray[np.uint8]) -> Image.Image:
    """The commonest colours stay exact. Pillow's quantisers tint the page and lose pale shading."""
    pixels = rgba.view(np.uint32).ravel()
    starts = np.flatnonzero(np.append(True, pixels[1:] != pixels[:-1]))  # of runs of one colour
    lengths = np.diff(starts, append=len(pixels))
    colors, color_of_run = np.unique(pixels[starts], return_inverse=True)
    counts = np.bincount(color_of_run, lengths)
    rgb = colors.view(np.uint8).reshape(-1, 4)[:, :3].astype(float)
    # One of each coarse shade goes first, so that a small mark keeps its hue.
    by_count = np.argsort(-counts, kind="stable")
    _, leaders = np.unique(rgb[by_count] // 48 @ [36, 6, 1], return_index=True)
    palette = rgb[list(dict.fromkeys([*by_count[leaders], *by_count[:256]]))[:256]]
    nearest = ((palette**2).sum(axis=1) - 2 * rgb @ palette.T).argmin(axis=1).astype(np.uint8)
    image = Image.fromarray(nearest[color_of_run].repeat(lengths).reshape(rgba.shape[:2]))
    image.putpalette(palette.astype(np.uint8).tobytes())
    return image
