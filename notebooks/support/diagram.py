"""Boxes and arrows for block diagrams. Places and sizes are in inches from the bottom left."""

from dataclasses import dataclass
from itertools import pairwise

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ecgqlib import plot

Point = tuple[float, float]

PAGE_WIDTH_IN = 9


@dataclass(frozen=True)
class Box:
    """The centre and the size of a box that was drawn. Arrows join the middles of its sides."""

    x: float
    y: float
    width: float
    height: float

    @property
    def left(self) -> Point:
        """The middle of the left side."""
        return self.x - self.width / 2, self.y

    @property
    def right(self) -> Point:
        """The middle of the right side."""
        return self.x + self.width / 2, self.y

    @property
    def top(self) -> Point:
        """The middle of the top side."""
        return self.x, self.y + self.height / 2

    @property
    def bottom(self) -> Point:
        """The middle of the bottom side."""
        return self.x, self.y - self.height / 2


def canvas(height_in: float, title: str = "") -> Axes:
    """Make an empty page, 9 inches wide. A title takes the top 0.3 inches."""
    figure, ax = plt.subplots(figsize=(PAGE_WIDTH_IN, height_in), layout="none")
    figure.subplots_adjust(left=0, right=1, bottom=0, top=1)
    ax.set(xlim=(0, PAGE_WIDTH_IN), ylim=(0, height_in))
    ax.set_axis_off()
    ax.text(0.15, height_in - 0.1, title, va="top", size=10)
    return ax


def box(
    ax: Axes,
    x: float,
    y: float,
    text: str,
    *,
    width: float = 1.5,
    height: float = 0.6,
    color: str = plot.MUTED,
) -> Box:
    """Draw a box with text, centred on (x, y).

    An inch holds about 13 letters. The text is not wrapped, so break its lines yourself.
    """
    corner = (x - width / 2, y - height / 2)
    fill = to_rgba(color, alpha=0.15)
    shape = "round,pad=0,rounding_size=0.06"
    ax.add_patch(FancyBboxPatch(corner, width, height, boxstyle=shape, fc=fill, ec=color))
    ax.text(x, y, text, ha="center", va="center", size=9)
    return Box(x, y, width, height)


def arrow(ax: Axes, *points: Point, label: str = "") -> None:
    """Draw an arrow through two or more points, with a label beside its first segment."""
    # The last segment is drawn with the head, so the line stops one point earlier.
    line_x, line_y = zip(*points[:-1], strict=True)
    ax.plot(line_x, line_y, color=plot.SIGNAL, lw=1)
    head = FancyArrowPatch(
        points[-2], points[-1], arrowstyle="-|>", mutation_scale=11, shrinkA=0, shrinkB=0
    )
    head.set(color=plot.SIGNAL, linewidth=1)
    ax.add_patch(head)
    _label_segment(ax, points[0], points[1], label)


def _label_segment(ax: Axes, start: Point, end: Point, label: str) -> None:
    """Write a label above the middle of a horizontal segment, or to the right of a vertical one."""
    x0, y0 = start
    x1, y1 = end
    x = (x0 + x1) / 2
    y = (y0 + y1) / 2
    if abs(x1 - x0) >= abs(y1 - y0):
        ax.text(x, y + 0.05, label, ha="center", va="bottom", size=8)
    else:
        ax.text(x + 0.06, y, label, ha="left", va="center", size=8)


def chain(ax: Axes, *boxes: Box) -> None:
    """Draw an arrow from each box to the next one on its right."""
    for first, second in pairwise(boxes):
        arrow(ax, first.right, second.left)
