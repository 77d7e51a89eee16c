"""Findings on an ECG: shaded in their lead's lane, and named in the margin."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.plot import _style as style


def findings_within(
    findings: Sequence[Finding] | Assessment, span_s: tuple[float, float]
) -> list[Finding]:
    listed = findings.findings if isinstance(findings, Assessment) else findings
    listed = list(listed) if np.iterable(listed) else [listed]
    if not all(isinstance(each, Finding) for each in listed):
        raise ECGError("findings holds something else than Findings. Give what assess returned.")
    return [each for each in listed if each.end > span_s[0] and each.start < span_s[1]]


def draw_findings(
    ax: Axes,
    findings: Sequence[Finding],
    names: list[str],
    bands: dict[str, tuple[float, float, float]],
    span_s: tuple[float, float],
) -> None:
    """Shade each finding in its lead's band, and name it in the margin. No band is full height."""
    pad_s = (span_s[1] - span_s[0]) / 400  # a spike lasts one sample, and must still be seen
    low, high = ax.get_ylim()
    for name in names:
        if own := [finding for finding in findings if finding.lead == name]:
            band = np.array(bands.get(name, (low, (low + high) / 2, high)))
            bottom, centre, top = (band - low) / (high - low)
            for start, end in dict.fromkeys((finding.start, finding.end) for finding in own):
                ax.axvspan(start - pad_s, end + pad_s, bottom, top, fc=style.SHADE, alpha=0.25)
            _name_in_margin(ax, centre, own)
    if general := [finding for finding in findings if finding.lead is None]:
        for start, end in dict.fromkeys((finding.start, finding.end) for finding in general):
            ax.axvspan(start, end, 0.985, 1, fc=style.SHADE)  # a bar along the top says when
        _name_in_margin(ax, 1.01, general)


def _name_in_margin(ax: Axes, height: float, findings: Sequence[Finding]) -> None:
    unbroken = dict.fromkeys(
        finding.code.replace(" ", "\N{NO-BREAK SPACE}") for finding in findings
    )
    codes = textwrap.fill(", ".join(unbroken), 30, break_on_hyphens=False)
    text = ax.text(1.01, height, codes, transform=ax.transAxes, va="center", parse_math=False)
    text.set(size=7, color=style.BAD, linespacing=1)
