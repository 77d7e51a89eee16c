"""The style that all pictures share.

Each role has one colour, from Okabe and Ito's set, which colour-blind readers can tell apart.
"""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

SIGNAL = "#222222"
GOOD = "#0072B2"  # acceptable, kept
BAD = "#D55E00"  # unacceptable, rejected
DERIVED = "#009E73"  # computed from the signal: a baseline, an envelope, a reconstruction
THRESHOLD = "#CC79A7"
SHADE = "#E69F00"  # the stretch that a finding or mask covers
MUTED = "#8A8A8A"  # context, and published values
GRID = "#F3DCDC"
SERIES = (GOOD, BAD, DERIVED, THRESHOLD, SHADE, "#56B4E9", SIGNAL, MUTED)

WIDTH_IN = 9.0
DPI = 100
_MAX_NAME_CHARACTERS = 20


def use_style() -> None:
    """Set matplotlib's defaults to the style of the notebooks.

    This changes every figure that you make afterwards. Importing the package changes nothing.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> use_style()
    >>> mpl.rcParams["axes.titlelocation"]
    'left'
    """
    mpl.rc("axes", titlesize=10, titlelocation="left", labelsize=9)
    mpl.rc("axes", prop_cycle=cycler(color=SERIES))
    mpl.rc("axes.spines", top=False, right=False)
    mpl.rc("xtick", labelsize=9)
    mpl.rc("ytick", labelsize=9)
    mpl.rc("legend", fontsize=9, framealpha=0.9, edgecolor="none")
    mpl.rc("figure", titlesize=11, figsize=(WIDTH_IN, 3), dpi=DPI)
    mpl.rc("pdf", fonttype=42)  # TrueType fonts; many journals refuse the default kind
    mpl.rc("figure.constrained_layout", use=True)


def new_figure(height_in: float, width_in: float = WIDTH_IN, layout: Any = "none") -> Figure:
    """Make a figure that pyplot does not manage, so that a notebook does not show it by itself.

    By default it has no automatic layout. That saves a fifth of the time to draw a 12-lead ECG,
    which matters when a slider moves.
    """
    return Figure(figsize=(width_in, height_in), dpi=DPI, layout=layout)


def new_axes(height_in: float, width_in: float = WIDTH_IN) -> Axes:
    """Make axes on a pyplot figure, which a notebook shows when its cell ends."""
    import matplotlib.pyplot as plt  # here, because a report or a slider needs no window

    _, ax = plt.subplots(figsize=(width_in, height_in), layout="constrained")
    return ax


def short_name(lead: str) -> str:
    """Shorten a lead's name so that it fits beside an axis."""
    return lead[:_MAX_NAME_CHARACTERS]
