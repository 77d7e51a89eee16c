"""The three block diagrams of notebook 04, drawn from the paper's text."""

from ecgqlib import plot
from support.diagram import arrow, box, canvas, chain


def draw_diversity() -> None:
    """Draw figure 1: one heart, whose signal reaches each lead by its own path."""
    ax = canvas(2.7, "Figure 1: one input, many outputs")
    heart = box(ax, 1.0, 1.25, "the heart", color=plot.GOOD)
    receiver = box(ax, 8.0, 1.25, "compare\nthe copies", color=plot.DERIVED)
    for y, number, lead in ((2.05, 1, "I"), (1.45, 2, "II"), (0.45, 12, "V6")):
        path = box(ax, 3.6, y, f"path {number} through the body", width=2, height=0.42)
        sensor = box(ax, 5.8, y, f"lead {lead}", width=1.1, height=0.42)
        arrow(ax, heart.right, path.left)
        chain(ax, path, sensor)
        arrival_y = receiver.y + (y - receiver.y) / 4  # keeps the three arrowheads apart
        arrow(ax, sensor.right, (receiver.left[0], arrival_y))
    for x in (3.6, 5.8):
        ax.text(x, 0.95, "⋮", ha="center", va="center", size=14)


def draw_scheme() -> None:
    """Draw figure 2: first calibrate the recorder, and then score each ECG."""
    ax = canvas(2.4, "Figure 2: the two steps")
    checked = box(ax, 3.9, 1.6, "step 1: calibrate\n(optional)", width=1.6, color=plot.DERIVED)
    trusted = box(ax, 6.1, 1.6, "a recorder\nto be trusted", color=plot.GOOD)
    chain(ax, box(ax, 1.2, 1.6, "known waves"), checked, trusted)
    ecg = box(ax, 1.2, 0.45, "a patient's\n12 leads, 10 s")
    scored = box(ax, 3.9, 0.45, "step 2: score\nφ, χ and σ", width=1.6, color=plot.DERIVED)
    verdict = box(ax, 8.1, 0.45, "keep, or\nrecord again", color=plot.GOOD)
    chain(ax, ecg, scored, box(ax, 6.1, 0.45, "ζ against\na threshold"), verdict)
    arrow(ax, trusted.bottom, (trusted.x, 1.03), (ecg.x, 1.03), ecg.top)


def draw_calibration() -> None:
    """Draw figure 3: correlate known waves with what the recorder makes of them."""
    ax = canvas(2.0, "Figure 3: calibration")
    ideal = box(ax, 0.95, 1.15, "ideal sine, square\nand ECG")
    generator = box(ax, 2.8, 1.15, "signal\ngenerator", width=1.2)
    recorder = box(ax, 4.5, 1.15, "recorder\non test", width=1.2)
    compare = box(ax, 6.2, 1.15, "correlate", width=1.2, color=plot.DERIVED)
    verdict = box(ax, 8.05, 1.15, "accept if\nρ ≥ 0.8", color=plot.GOOD)
    chain(ax, ideal, generator, recorder, compare, verdict)
    arrow(ax, ideal.bottom, (ideal.x, 0.35), (compare.x, 0.35), compare.bottom, label="reference")
