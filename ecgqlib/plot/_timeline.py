"""A long recording's quality over time."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ecgqlib.assessment import Assessment
from ecgqlib.plot import _style as style
from ecgqlib.plot._marks import legend_above

_UNITS = (("hours", 3600), ("minutes", 60))


def timeline_figure(
    result: Assessment, leads: Sequence[str], duration_s: float, title: str = ""
) -> Figure:
    """The usable stretches on top, and below them the times at which each lead has a finding."""
    unit, unit_s = next((pair for pair in _UNITS if duration_s > 3 * pair[1]), ("seconds", 1))
    figure, (ax,) = style.new_figure(height_in=min(1.4 + 0.25 * len(leads), 9))

    def bars(row: int, spans: Sequence[tuple[float, float]], color: str, label: str) -> None:
        widths = [(start / unit_s, (end - start) / unit_s) for start, end in spans]
        # The edge keeps a second visible in a day. Snapped to pixels, faults seem to bunch.
        ax.broken_barh(widths, (row - 0.4, 0.8), color=color, lw=0.3, snap=False, label=label)

    edges = [0.0, *(edge for span in result.usable for edge in span), duration_s]
    between = zip(edges[::2], edges[1::2], strict=True)
    bars(0, result.usable, style.GOOD, "usable")
    bars(0, [(start, end) for start, end in between if end - start > 0.01], style.BAD, "unusable")
    for row, lead in enumerate(leads, start=1):
        spans = [(found.start, found.end) for found in result.findings if found.lead == lead]
        bars(row, spans, style.SHADE, "finding" if row == 1 else "")
    ax.set_yticks(range(len(leads) + 1), ["verdict", *(x[:20] for x in leads)], parse_math=False)
    ax.set(xlim=(0, duration_s / unit_s), ylim=(len(leads) + 0.6, -0.6), xlabel=unit)
    ax.set_title(title, parse_math=False)
    legend_above(ax)
    return figure
