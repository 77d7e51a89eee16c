"""The pictures of one recording: its worst stretch and, if it is long, a timeline."""

from base64 import b64encode
from dataclasses import replace

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ecgqlib._files.check.judge import Judge
from ecgqlib._files.check.rows import Row, assessment_of
from ecgqlib._files.check.text import printable
from ecgqlib._files.read import Recording
from ecgqlib._findings import clock
from ecgqlib._types import Floats
from ecgqlib.assessment import Assessment
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.plot._png import to_png
from ecgqlib.plot._timeline import timeline, timeline_height_in
from ecgqlib.record import Record

LONG_S = 30  # up to this length, a recording is drawn whole
STRETCH_S = 10  # so much of a longer recording is drawn
_MAX_LEADS = 24


def pictures_of(file: str, row: Row | None, judge: Judge) -> list[tuple[str, str]]:
    """Draw a file for the report. Give each picture as its description and its PNG in base 64.

    Give no pictures if the file can no longer be read.
    """
    try:
        if row is None:  # the result was read back from a CSV file, which lacks the findings
            row = judge(file)
        result = assessment_of(row)
        recording = judge.open(file)
        with mpl.rc_context():
            style.use_style()
            return [
                (description, b64encode(to_png(figure)).decode())
                for description, figure in figures_of(recording, result)
            ]
    except Exception:  # the report must still be written if one picture fails
        return []


def figures_of(recording: Recording, result: Assessment) -> list[tuple[str, Figure]]:
    """Draw all of a short recording, or the timeline and the worst stretch of a long one.

    Each figure comes after a few words that describe it.
    """
    duration_s = recording.duration_s
    if duration_s <= LONG_S:
        return [("The ECG", stretch_figure(recording, result, 0, duration_s, title=""))]
    start_s = worst_start_s(result, duration_s)
    if result.acceptable and not result.findings and start_s == 0:
        title = f"The first {STRETCH_S} s"
    else:
        title = f"The worst {STRETCH_S} s, from {clock(start_s)}"
    stretch = stretch_figure(recording, result, start_s, start_s + STRETCH_S, title)
    return [("Quality over time", timeline_figure(recording, result, start_s)), (title, stretch)]


def timeline_figure(recording: Recording, result: Assessment, line_at_s: float) -> Figure:
    """Draw the findings of a whole recording, with a line where the drawn stretch begins."""
    duration_s = recording.duration_s
    leads = [printable(lead) for lead in recording.leads[:_MAX_LEADS]]
    figure = style.new_figure(timeline_height_in(leads), layout="constrained")
    ax = timeline(result, leads, duration_s, figure.subplots())
    ax.set_title(f"All {clock(duration_s)}; the line is at {clock(line_at_s)}")
    _, axis_end = ax.get_xlim()  # the axis may be in minutes or hours
    ax.axvline(line_at_s / duration_s * axis_end, color=style.SIGNAL, lw=1)
    return figure


def stretch_figure(
    recording: Recording,
    result: Assessment,
    start_s: float,
    end_s: float,
    title: str,
    lead: str = "",
) -> Figure:
    """Draw a stretch of a recording with its findings shaded: one `lead`, or else all leads."""
    first = round(start_s * recording.fs)
    stop = min(round(end_s * recording.fs), recording.samples)
    signal = recording.read(first, stop)
    names = [printable(name) for name in recording.leads]
    rows = [recording.leads.index(lead)] if lead else _rows_to_draw(names, result)
    stretch = Record(signal[rows], recording.fs, [names[row] for row in rows])

    # The stretch counts time from 0. So move the findings back, and label the axis with true times.
    findings = [
        replace(finding, start=finding.start - start_s, end=finding.end - start_s)
        for finding in result.findings
    ]
    figure = record_figure(stretch, findings, title, leads=stretch.leads[0] if lead else None)
    figure.axes[0].xaxis.set_major_formatter(lambda time_s, _: f"{time_s + start_s:.10g}")
    return figure


def worst_start_s(result: Assessment, duration_s: float) -> int:
    """Find the start of the worst stretch. Unusable seconds count most, and then findings."""
    badness = np.convolve(_badness_by_second(result, duration_s), np.ones(STRETCH_S), "valid")
    if badness.min() == badness.max():
        return 0
    first_s = int(badness.argmax())
    # A short fault fits in several stretches in a row. Take the one that has it in the middle.
    is_as_bad = badness[first_s : first_s + STRETCH_S] == badness[first_s]
    ties_in_a_row = int(np.logical_and.accumulate(is_as_bad).sum())
    return first_s + (ties_in_a_row - 1) // 2


def _badness_by_second(result: Assessment, duration_s: float) -> Floats:
    """Count the findings in each second, and rank each unusable second above all usable ones."""
    finding_counts = np.zeros(int(duration_s))
    for finding in result.findings:
        first_s = int(finding.start)
        stop_s = max(int(np.ceil(finding.end)), first_s + 1)
        finding_counts[first_s:stop_s] += 1
    if result.usable_share is None:  # a paper's method does not say which stretches are usable
        return finding_counts
    is_unusable = np.ones(len(finding_counts), dtype=bool)
    for start_s, end_s in result.usable:
        is_unusable[round(start_s) : round(end_s)] = False
    badness: Floats = finding_counts.copy()
    badness[is_unusable] += finding_counts.max() + 1
    return badness


def _rows_to_draw(names: list[str], result: Assessment) -> list[int]:
    """Choose the leads to draw, in their own order. If there are too many, keep the bad ones."""
    bad = [row for row, name in enumerate(names) if name in result.bad_leads]
    good = [row for row, name in enumerate(names) if name not in result.bad_leads]
    return sorted((bad + good)[:_MAX_LEADS])
