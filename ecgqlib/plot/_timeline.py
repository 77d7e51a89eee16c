"""A long recording's quality over time."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.plot import _style as style
from ecgqlib.plot._marks import legend_above

_UNITS = (("hours", 3600), ("minutes", 60))


def timeline(
    result: Assessment, leads: Sequence[str], duration_s: float, ax: Axes | None = None
) -> Axes:
    """A long recording's usable stretches, and below them when each lead has a finding.

    >>> import ecgqlib as eq
    >>> record = eq.datasets.simulate(duration_s=60)
    >>> ax = timeline(eq.assess(record), record.leads, record.duration_s)
    """
    if not 0 < duration_s < math.inf:
        raise ECGError(f"The duration is {duration_s}. Give the recording's length in seconds.")
    leads = [leads] if isinstance(leads, str) else leads
    unit, unit_s = next((pair for pair in _UNITS if duration_s > 3 * pair[1]), ("seconds", 1))
    ax = ax or style.new_axes(timeline_height_in(leads))

    def bars(row: int, spans: Sequence[tuple[float, float]], color: str, label: str) -> None:
        widths = [(start / unit_s, (end - start) / unit_s) for start, end in spans]
        # The edge keeps a second visible in a day. Snapped to pixels, faults seem to bunch.
        ax.broken_barh(widths, (row - 0.4, 0.8), color=color, lw=0.3, snap=False, label=label)

    usable = result.usable
    if result.usable_share is None and result.acceptable:  # a paper's verdict is on the whole
        usable = ((0.0, duration_s),)
    edges = [0.0, *(edge for span in usable for edge in span), duration_s]
    between = zip(edges[::2], edges[1::2], strict=True)
    bars(0, usable, style.GOOD, "usable")
    bars(0, [(start, end) for start, end in between if end - start > 0.01], style.BAD, "unusable")
    faults = [found for found in result.findings if found.code != "rhythm"]
    for row, lead in enumerate([None, *leads], start=1):
        spans = [(found.start, found.end) for found in faults if found.lead == lead]
        bars(row, spans, style.SHADE, "finding" if row == 1 else "")
    if spans := [(found.start, found.end) for found in result.findings if found.code == "rhythm"]:
        bars(1, spans, style.THRESHOLD, "rhythm")
    names = ["verdict", "all leads", *(lead[:20] for lead in leads)]
    ax.set_yticks(range(len(names)), names, parse_math=False)
    ax.set(xlim=(0, duration_s / unit_s), ylim=(len(names) - 0.4, -0.6), xlabel=unit)
    legend_above(ax)
    return ax


def timeline_height_in(leads: Sequence[str]) -> float:
    return min(1.65 + 0.25 * len(leads), 9)
