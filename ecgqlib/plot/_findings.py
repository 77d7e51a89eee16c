"""Draw findings on an ECG: shade each in its lead's lane, and name it in the margin."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ecgqlib._errors import ECGError
from ecgqlib._types import Span
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.plot import _style as style
from ecgqlib.plot._lanes import Band

# In the axes' own coordinates, 0 is the left or bottom edge, and 1 is the right or top edge.
_JUST_OUTSIDE = 1.01
_TOP_BAR_BOTTOM = 0.985
_MARGIN_CHARACTERS = 30


def findings_within(findings: Sequence[Finding] | Assessment, span_s: Span) -> list[Finding]:
    """Check a user's findings, and keep those that overlap a stretch of time."""
    given = findings.findings if isinstance(findings, Assessment) else findings
    listed = list(given) if np.iterable(given) else [given]
    if not all(isinstance(finding, Finding) for finding in listed):
        raise ECGError("findings holds something else than Findings. Give what assess returned.")
    start_s, end_s = span_s
    return [finding for finding in listed if finding.end > start_s and finding.start < end_s]


def draw_findings(
    ax: Axes,
    findings: Sequence[Finding],
    names: list[str],
    bands: Mapping[str, Band],
    span_s: Span,
) -> None:
    """Shade each finding, and name it in the margin.

    A lead's findings are shaded in its band, or over the full height if it has no band.
    A finding about all the leads gets a bar along the top.
    """
    low, high = ax.get_ylim()
    full_height = Band(low, (low + high) / 2, high)
    for name in names:
        of_lead = [finding for finding in findings if finding.lead == name]
        if of_lead:
            _shade_in_band(ax, of_lead, bands.get(name, full_height), span_s)
    of_all_leads = [finding for finding in findings if finding.lead is None]
    if of_all_leads:
        for start_s, end_s in _distinct_spans(of_all_leads):
            ax.axvspan(start_s, end_s, _TOP_BAR_BOTTOM, 1, fc=style.SHADE)
        _name_in_margin(ax, _JUST_OUTSIDE, of_all_leads)


def _shade_in_band(ax: Axes, findings: Sequence[Finding], band: Band, span_s: Span) -> None:
    """Shade one lead's findings, and name them beside its band."""
    low, high = ax.get_ylim()
    bottom, centre, top = (np.array(band) - low) / (high - low)  # in the axes' own coordinates
    pad_s = (span_s[1] - span_s[0]) / 400  # so that a spike of one sample can be seen
    for start_s, end_s in _distinct_spans(findings):
        ax.axvspan(start_s - pad_s, end_s + pad_s, bottom, top, fc=style.SHADE, alpha=0.25)
    _name_in_margin(ax, centre, findings)


def _distinct_spans(findings: Sequence[Finding]) -> list[Span]:
    """List the findings' times without repeats, so that no stretch is shaded twice."""
    return list(dict.fromkeys((finding.start, finding.end) for finding in findings))


def _name_in_margin(ax: Axes, height: float, findings: Sequence[Finding]) -> None:
    """Write each finding's code once in the right margin. No code is split between two lines."""
    codes = [finding.code.replace(" ", "\N{NO-BREAK SPACE}") for finding in findings]
    listed = ", ".join(dict.fromkeys(codes))
    wrapped = textwrap.fill(listed, _MARGIN_CHARACTERS, break_on_hyphens=False)
    text = ax.text(_JUST_OUTSIDE, height, wrapped, transform=ax.transAxes, parse_math=False)
    text.set(va="center", size=7, color=style.BAD, linespacing=1)
