"""Turn a figure into a small PNG."""

import io
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from ecgqlib._types import Floats, Ints
from ecgqlib.plot._style import BAD

stamp_everything = False  # True in a notebook that runs on simulated data

_PALETTE_SIZE = 256  # the most colours that a PNG's palette can hold
_SHADE_WIDTH = 48  # divides the 256 values of red, green or blue into 6 ranges


def to_png(figure: Figure) -> bytes:
    """Draw a figure as a PNG. The same figure always gives the same bytes."""
    return encode_png(draw_on_canvas(figure))


def draw_on_canvas(figure: Figure) -> Any:
    """Draw a figure, and return the matplotlib canvas that holds its pixels."""
    if stamp_everything:
        box = {"facecolor": "white", "edgecolor": BAD, "pad": 2}
        figure.text(0.995, 0.012, "simulated data", ha="right", color=BAD, bbox=box, size=9)
    canvas: Any = FigureCanvasAgg(figure)
    if any(ax.get_aspect() != "auto" for ax in figure.axes):
        figure.draw_without_rendering()  # axes with a fixed aspect need two passes of the layout
    canvas.draw()
    return canvas


def encode_png(canvas: Any) -> bytes:
    """Encode a canvas as a PNG with a palette, which is a third of the size of full colour."""
    file = io.BytesIO()
    image = _with_palette(np.asarray(canvas.buffer_rgba()))
    image.save(file, "PNG")
    return file.getvalue()


def _with_palette(rgba: NDArray[np.uint8]) -> Image.Image:
    """Reduce an image to the colours of a palette. The most common colours stay exact.

    Pillow's own methods for this tint the white background, and lose pale shading.
    """
    pixels = rgba.view(np.uint32).ravel()  # one number for each pixel
    # For speed, work on runs of equal pixels, because most of a picture is plain background.
    # This halves the time of a slider's move.
    starts_a_run = np.append(True, pixels[1:] != pixels[:-1])
    run_starts = np.flatnonzero(starts_a_run)
    run_lengths = np.diff(run_starts, append=len(pixels))

    colors, color_of_run = np.unique(pixels[run_starts], return_inverse=True)
    pixel_counts = np.bincount(color_of_run, weights=run_lengths)
    rgb = colors.view(np.uint8).reshape(-1, 4)[:, :3].astype(float)
    most_common_first = np.argsort(-pixel_counts, kind="stable")
    palette = _choose_palette(rgb[most_common_first])

    entry_of_color = _nearest_entries(rgb, palette).astype(np.uint8)
    entry_of_pixel = entry_of_color[color_of_run].repeat(run_lengths)
    image = Image.fromarray(entry_of_pixel.reshape(rgba.shape[:2]))
    image.putpalette(palette.astype(np.uint8).tobytes())
    return image


def _choose_palette(rgb: Floats) -> Floats:
    """Choose a palette from colours of shape (colours, 3), which come most common first.

    The colours are put into 6 × 6 × 6 coarse shades, and the most common colour of each shade is
    chosen first. So a small mark keeps its hue. The most common of the others fill the palette.
    """
    red, green, blue = (rgb // _SHADE_WIDTH).T
    shades = 36 * red + 6 * green + blue
    _, first_of_each_shade = np.unique(shades, return_index=True)
    most_common = range(min(len(rgb), _PALETTE_SIZE))
    rows = list(dict.fromkeys([*first_of_each_shade, *most_common]))  # without repeats
    return rgb[rows[:_PALETTE_SIZE]]


def _nearest_entries(rgb: Floats, palette: Floats) -> Ints:
    """Find the row of the palette that is nearest to each colour."""
    # The squared distance is |c|² − 2 c·p + |p|², and |c|² is the same for every entry p. The rest
    # is a matrix product, which makes a slider's move a fifth faster than subtracting every pair.
    distances = (palette**2).sum(axis=1) - 2 * rgb @ palette.T
    nearest: Ints = distances.argmin(axis=1)
    return nearest
