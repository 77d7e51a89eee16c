"""A long recording's quality over time."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from ecgqlib._errors import ECGError
from ecgqlib._types import Span
from ecgqlib.assessment import Assessment
from ecgqlib.plot import _style as style
from ecgqlib.plot._marks import legend_above

_VERDICT_ROW = 0
_ALL_LEADS_ROW = 1
_FIRST_LEAD_ROW = 2
_BAR_HEIGHT = 0.8  # the rows are 1 apart
_SHORTEST_UNUSABLE_S = 0.01  # a shorter gap between usable stretches is not drawn


def timeline(
    result: Assessment, leads: Sequence[str], duration_s: float, ax: Axes | None = None
) -> Axes:
    """Draw when a long recording is usable, and below that when each lead has a finding.

    Parameters
    ----------
    result : Assessment
        What `assess` gave for the recording.
    leads : sequence of str
        The leads that get a row each.
    duration_s : float
        The length of the recording in seconds.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. Their time is in seconds, minutes or hours, as the label of the x axis says.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> record = eq.datasets.simulate(duration_s=60)
    >>> ax = timeline(eq.assess(record), record.leads, record.duration_s)
    >>> ax.get_xlabel()
    'seconds'
    """
    if not 0 < duration_s < math.inf:
        raise ECGError(f"The duration is {duration_s}. Give the recording's length in seconds.")
    leads = [leads] if isinstance(leads, str) else leads
    unit, unit_s = _time_unit(duration_s)
    if ax is None:
        ax = style.new_axes(timeline_height_in(leads))

    def draw_bars(row: int, spans_s: Sequence[Span], color: str, label: str = "") -> None:
        starts_and_widths = [(start / unit_s, (end - start) / unit_s) for start, end in spans_s]
        bottom_and_height = (row - _BAR_HEIGHT / 2, _BAR_HEIGHT)
        # The outline keeps one second visible in a whole day. The bars are not snapped to
        # pixels, because evenly spread faults would then seem to come in groups.
        ax.broken_barh(
            starts_and_widths, bottom_and_height, color=color, lw=0.3, snap=False, label=label
        )

    usable = _usable_spans(result, duration_s)
    draw_bars(_VERDICT_ROW, usable, style.GOOD, "usable")
    draw_bars(_VERDICT_ROW, _unusable_spans(usable, duration_s), style.BAD, "unusable")
    draw_bars(_ALL_LEADS_ROW, _fault_spans(result, lead=None), style.SHADE, "finding")
    for row, lead in enumerate(leads, start=_FIRST_LEAD_ROW):
        draw_bars(row, _fault_spans(result, lead), style.SHADE)
    rhythm = [
        (finding.start, finding.end) for finding in result.findings if finding.code == "rhythm"
    ]
    if rhythm:
        draw_bars(_ALL_LEADS_ROW, rhythm, style.THRESHOLD, "rhythm")

    row_names = ["verdict", "all leads", *(style.short_name(lead) for lead in leads)]
    ax.set_yticks(range(len(row_names)), row_names, parse_math=False)
    ax.set_ylim(len(row_names) - 0.4, -0.6)  # reversed, so that the first row is at the top
    ax.set(xlim=(0, duration_s / unit_s), xlabel=unit)
    legend_above(ax)
    return ax


def timeline_height_in(leads: Sequence[str]) -> float:
    """Choose the height of a timeline, in inches. It grows with the leads, up to a limit."""
    return min(1.65 + 0.25 * len(leads), 9)


def _time_unit(duration_s: float) -> tuple[str, int]:
    """Choose the unit of the time axis, and give its name and its length in seconds."""
    if duration_s > 3 * 3600:
        return "hours", 3600
    if duration_s > 3 * 60:
        return "minutes", 60
    return "seconds", 1


def _usable_spans(result: Assessment, duration_s: float) -> Sequence[Span]:
    """List the usable stretches. A paper's method gives one verdict for the whole recording."""
    if result.usable_share is None and result.acceptable:
        return [(0.0, duration_s)]
    return result.usable


def _unusable_spans(usable: Sequence[Span], duration_s: float) -> list[Span]:
    """List the stretches before, between and after the usable ones."""
    starts_s = [0.0, *(end_s for _, end_s in usable)]
    ends_s = [*(start_s for start_s, _ in usable), duration_s]
    return [
        (start_s, end_s)
        for start_s, end_s in zip(starts_s, ends_s, strict=True)
        if end_s - start_s > _SHORTEST_UNUSABLE_S
    ]


def _fault_spans(result: Assessment, lead: str | None) -> list[Span]:
    """List the times of one lead's faults, or with None of the faults about all the leads."""
    return [
        (finding.start, finding.end)
        for finding in result.findings
        if finding.lead == lead and finding.code != "rhythm"
    ]
