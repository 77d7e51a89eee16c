"""One look for every picture: a colour per role, from Okabe and Ito's colour-blind-safe set."""

import io
import re
from collections.abc import Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

SIGNAL = "#222222"
GOOD = "#0072B2"  # acceptable, kept
BAD = "#D55E00"  # unacceptable, rejected
DERIVED = "#009E73"  # computed from the signal: a baseline, an envelope, a reconstruction
THRESHOLD = "#CC79A7"
SHADE = "#E69F00"  # the stretch that a finding or mask covers
MUTED = "#8A8A8A"  # context, and published values
GRID = "#F3DCDC"
SERIES = (GOOD, BAD, DERIVED, THRESHOLD, SHADE, "#56B4E9", SIGNAL, MUTED)
SIGNED = "RdBu"  # for matrices: blue is positive, red negative

WIDTH_IN = 9.0
DPI = 100


def use() -> None:
    """Set matplotlib's defaults. Notebooks call this; importing the package does not."""
    mpl.rc("axes", titlesize=10, titlelocation="left", labelsize=9)
    mpl.rc("axes", prop_cycle=cycler(color=SERIES))
    mpl.rc("axes.spines", top=False, right=False)
    mpl.rc("xtick", labelsize=9)
    mpl.rc("ytick", labelsize=9)
    mpl.rc("legend", fontsize=9, framealpha=0.9, edgecolor="none")
    mpl.rc("figure", titlesize=11)


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    height_in: float = 3.0,
    width_in: float = WIDTH_IN,
    layout: Literal["constrained", "none"] = "constrained",
    **subplots: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. Without a layout it draws twice as fast, for sliders."""
    figure = Figure(
        figsize=(width_in, height_in), dpi=DPI, layout=None if layout == "none" else layout
    )
    return figure, list(figure.subplots(rows, columns, squeeze=False, **subplots).flat)


def draw_threshold(ax: Axes, levels: Sequence[float], label: str) -> None:
    for index, level in enumerate(levels):
        ax.axhline(level, color=THRESHOLD, ls="--", lw=1.3, label=None if index else label)


def legend_above(ax: Axes) -> None:
    """A legend in one row over the top right corner, where it hides no data."""
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0, frameon=False)


def table_html(table: pd.DataFrame, *, index: bool = True) -> str:
    """In full and flush left. Its text is escaped."""
    html = table.to_html(index=index, border=0, justify="left", na_rep="")
    return re.sub("<(t[dh])>", r'<\1 style="text-align:left">', html)


def to_png(figure: Figure, *, simulated: bool = False) -> bytes:
    """A PNG with a palette, a third the size of full colour, and the same bytes every time."""
    if simulated:
        box = {"facecolor": "white", "edgecolor": BAD, "pad": 2}
        figure.text(0.995, 0.012, "simulated data", ha="right", color=BAD, bbox=box, size=9)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    file = io.BytesIO()
    _with_palette(np.asarray(canvas.buffer_rgba())).save(file, "PNG")
    return file.getvalue()


def _with_palette(rgba: NDArray[np.uint8]) -> Image.Image:
    """The commonest colours stay exact. Pillow's quantisers tint the page and lose pale shading."""
    pixels = rgba.view(np.uint32)[..., 0]
    colors, counts = np.unique(pixels, return_counts=True)
    rgb = colors.view(np.uint8).reshape(-1, 4)[:, :3].astype(float)
    # One of each coarse shade goes first, so that a small mark keeps its hue.
    by_count = np.argsort(-counts, kind="stable")
    _, leaders = np.unique(rgb[by_count] // 48 @ [36, 6, 1], return_index=True)
    palette = rgb[list(dict.fromkeys([*by_count[leaders], *by_count[:256]]))[:256]]
    nearest = ((palette**2).sum(axis=1) - 2 * rgb @ palette.T).argmin(axis=1).astype(np.uint8)
    image = Image.fromarray(nearest[np.searchsorted(colors, pixels)])
    image.putpalette(palette.astype(np.uint8).tobytes())
    return image
