"""The report's pictures of one recording: its worst stretch and, if it is long, a timeline."""

from base64 import b64encode
from dataclasses import replace

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ecgqlib._files.check.judge import Judge
from ecgqlib._files.check.rows import Row, assessment_of, printable
from ecgqlib._files.read import Recording
from ecgqlib._findings import clock
from ecgqlib.assessment import Assessment
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.plot._png import to_png
from ecgqlib.plot._timeline import timeline, timeline_height_in
from ecgqlib.record import Record

STRETCH_S = 10
LONG_S = 30  # up to this, a recording is drawn whole
_MAX_LEADS = 24


def pictures_of(file: str, row: Row | None, judge: Judge) -> list[tuple[str, str]]:
    """What each shows, and its PNG in base 64. Nothing if the file can no longer be read."""
    try:
        result = assessment_of(row or judge(file))  # a row resumed from a CSV lacks its findings
        recording = judge.open(file)
        with mpl.rc_context():
            style.use_style()
            figures = figures_of(recording, result)
            return [(what, b64encode(to_png(each)).decode()) for what, each in figures]
    except Exception:  # one picture must not cost the whole report
        return []


def figures_of(recording: Recording, result: Assessment) -> list[tuple[str, Figure]]:
    duration_s = recording.duration_s
    if duration_s <= LONG_S:
        return [("The ECG", stretch_figure(recording, result, 0, duration_s, ""))]
    start_s = worst_start_s(result, duration_s)
    title = f"The worst {STRETCH_S} s, from {clock(start_s)}"
    if not result.findings and result.acceptable and not start_s:
        title = f"The first {STRETCH_S} s"
    stretch = stretch_figure(recording, result, start_s, start_s + STRETCH_S, title)
    return [("Quality over time", overview_figure(recording, result, start_s)), (title, stretch)]


def overview_figure(recording: Recording, result: Assessment, drawn_s: float) -> Figure:
    """A timeline, with a line where the stretch that is drawn begins."""
    duration_s = recording.duration_s
    leads = [printable(lead) for lead in recording.leads[:_MAX_LEADS]]
    figure = style.new_figure(timeline_height_in(leads), layout="constrained")
    ax = timeline(result, leads, duration_s, figure.subplots())
    ax.set_title(f"All {clock(duration_s)}; the line is at {clock(drawn_s)}")
    ax.axvline(drawn_s / duration_s * ax.get_xlim()[1], color=style.SIGNAL, lw=1)
    return figure


def worst_start_s(result: Assessment, duration_s: float) -> int:
    """The start of the stretch with most findings, among the least usable."""
    trouble = np.zeros(int(duration_s))  # by the second
    for found in result.findings:
        trouble[int(found.start) : max(int(np.ceil(found.end)), int(found.start) + 1)] += 1
    unusable = np.full_like(trouble, result.usable_share is not None)  # a paper names no stretch
    for start, end in result.usable:
        unusable[round(start) : round(end)] = 0
    weight = trouble + unusable * (trouble.max() + 1)
    badness = np.convolve(weight, np.ones(STRETCH_S), "valid")
    first = int(badness.argmax())
    if badness.min() == badness.max():
        return 0
    # A short fault fits in several stretches: take the one that has it in the middle.
    ties = np.cumprod(badness[first : first + STRETCH_S] == badness[first]).sum()
    return first + int(ties - 1) // 2


def stretch_figure(
    recording: Recording,
    result: Assessment,
    start_s: float,
    end_s: float,
    title: str,
    lead: str = "",
) -> Figure:
    fs, names = recording.fs, [printable(lead) for lead in recording.leads]
    signal = recording.read(round(start_s * fs), min(round(end_s * fs), recording.samples))
    rows = sorted(range(len(names)), key=lambda row: names[row] not in result.bad_leads)
    rows = [recording.leads.index(lead)] if lead else sorted(rows[:_MAX_LEADS])
    findings = [replace(f, start=f.start - start_s, end=f.end - start_s) for f in result.findings]
    shown = Record(signal[rows], fs, [names[row] for row in rows])
    figure = record_figure(shown, findings, title, leads=shown.leads[0] if lead else None)
    figure.axes[0].xaxis.set_major_formatter(lambda time_s, _: f"{time_s + start_s:.10g}")
    return figure
