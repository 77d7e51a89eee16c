"""Drawings of the body, the leads and one heartbeat."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon
from numpy.typing import NDArray

from ecgqlib.plot import BAD, DERIVED, GOOD, MUTED, SIGNAL

Floats = NDArray[np.float64]

LIMB_ANGLES_DEG = {"I": 0, "II": 60, "III": 120, "aVR": -150, "aVL": -30, "aVF": 90}
CHEST_ANGLES_DEG = {"V1": 115, "V2": 94, "V3": 70, "V4": 47, "V5": 23, "V6": 0}

# The patient faces us, so their left is on our right. The outline is mirrored from this half.
HALF_BODY = [
    (0.3, 7.3), (0.35, 6.9), (1.5, 6.6), (2.0, 6.1), (3.5, 3.3), (2.95, 3.0), (1.5, 5.3),
    (1.3, 3.4), (1.45, 2.2), (1.35, -1.2), (0.55, -1.2), (0.0, 1.7),
]  # fmt: skip
LIMB_ELECTRODES = {"RA": (-3.0, 3.55), "LA": (3.0, 3.55), "LL": (0.92, -0.6), "RL": (-0.92, -0.6)}
CHEST_ELECTRODES = {
    "V1": (-0.2, 5.45), "V2": (0.2, 5.45), "V3": (0.48, 5.22),
    "V4": (0.76, 4.98), "V5": (1.08, 4.98), "V6": (1.38, 4.98),
}  # fmt: skip
# For each lead: its negative electrode, its positive electrode, and where its name is written.
LEAD_ARROWS = {
    "I": ("RA", "LA", (0, 3.85)),
    "II": ("RA", "LL", (-1.85, 1.6)),
    "III": ("LA", "LL", (2.45, 1.4)),
}
SKIN_COLOR = "#F1ECE6"

# Where each wave usually lies, from and to, in seconds after the R peak.
WAVE_TIMES_S = {
    "P": (-0.22, -0.08),
    "Q": (-0.06, 0.0),
    "R": (-0.01, 0.01),
    "S": (0.0, 0.07),
    "T": (0.15, 0.4),
}
DOWNWARD_WAVES = ("Q", "S")


def electrodes() -> None:
    """Draw the ten electrodes on a body, with the chest enlarged beside it."""
    _, (whole_body, chest) = plt.subplots(1, 2, figsize=(9, 4.4))
    _draw_limb_electrodes(whole_body)
    _draw_chest_electrodes(chest)


def _draw_limb_electrodes(ax: Axes) -> None:
    """Draw the whole body, with its limb electrodes and an arrow for each of leads I to III."""
    _draw_body(ax)
    for name, place in LIMB_ELECTRODES.items():
        ax.plot(*place, "o", ms=19, color=MUTED if name == "RL" else GOOD)
        ax.text(*place, name, color="white", ha="center", va="center", size=8)

    arrow = {"arrowstyle": "-|>", "color": DERIVED, "shrinkA": 11, "shrinkB": 11, "lw": 1.5}
    for lead, (negative, positive, name_place) in LEAD_ARROWS.items():
        ax.annotate("", LIMB_ELECTRODES[positive], LIMB_ELECTRODES[negative], arrowprops=arrow)
        ax.text(*name_place, lead, color=DERIVED, ha="center", va="center", size=12)

    chest_x, chest_y = zip(*CHEST_ELECTRODES.values(), strict=True)
    ax.plot(chest_x, chest_y, "o", ms=4, color=GOOD)
    ax.text(-3.2, 7.2, "patient's\nright", ha="center", color=MUTED)
    ax.text(3.2, 7.2, "patient's\nleft", ha="center", color=MUTED)
    ax.set(xlim=(-4.2, 4.2), ylim=(-1.3, 8.8), title="Four limb electrodes, and leads I to III")


def _draw_chest_electrodes(ax: Axes) -> None:
    """Draw the chest, with the breastbone and the six chest electrodes."""
    _draw_body(ax)
    ax.plot([0, 0], [6.5, 4.95], color=MUTED, lw=7, alpha=0.35, solid_capstyle="round")
    ax.text(-0.1, 6.25, "breastbone", ha="right", color=MUTED)
    ax.text(0.85, 5.8, "heart", ha="center", color=BAD)
    for name, place in CHEST_ELECTRODES.items():
        ax.plot(*place, "o", ms=20, color=GOOD)
        ax.text(*place, name, color="white", ha="center", va="center", size=8)
    ax.set(xlim=(-1.7, 1.9), ylim=(3.9, 7.1), title="Six chest electrodes, closer up")


def _draw_body(ax: Axes) -> None:
    """Draw the outline of a body, its head and its heart."""
    other_half = [(-x, y) for x, y in reversed(HALF_BODY)]
    ax.add_patch(Polygon(HALF_BODY + other_half, fc=SKIN_COLOR, ec=MUTED, joinstyle="round"))
    ax.add_patch(Circle((0, 7.9), 0.72, fc=SKIN_COLOR, ec=MUTED))
    ax.fill(*_heart_outline(), color=BAD, alpha=0.3, lw=0)
    ax.set_aspect("equal")
    ax.axis("off")


def _heart_outline() -> tuple[Floats, Floats]:
    """Give x and y of a heart shape in the chest, whose tip points down and to the left arm."""
    angle = np.linspace(0, 2 * np.pi, 100)
    x = np.sin(angle) ** 3
    y = np.cos(angle) - 0.4 * np.cos(2 * angle) - 0.15 * np.cos(3 * angle)

    # As complex numbers, the points are scaled and turned by one multiplication.
    scale = 0.6
    tilt_rad = 0.7
    centre = 0.28 + 5.42j
    points = scale * (x + 1j * y) * np.exp(1j * tilt_rad) + centre
    return points.real, points.imag


def lead_directions() -> None:
    """Draw the direction from which each of the twelve leads sees the heart."""
    _, (limb, chest) = plt.subplots(1, 2, figsize=(9, 3.3))
    _draw_directions(limb, LIMB_ANGLES_DEG, length=1, color=GOOD)
    limb.set_title("Limb leads, seen from the front (feet downwards)")
    _draw_directions(chest, CHEST_ANGLES_DEG, length=1, color=GOOD, with_degrees=False)
    chest.set_title("Chest leads, seen from above (chest downwards)")
    for ax in (limb, chest):
        ax.plot(0, 0, "o", color=BAD, ms=14)
        ax.text(0, 0.15, "heart", ha="center", color=BAD)
        ax.text(1.6, 0.45, "patient's\nleft", ha="center", color=MUTED)
        ax.set(xlim=(-1.6, 1.9), ylim=(-1.4, 0.85))


def _draw_directions(
    ax: Axes, angles_deg: dict[str, int], length: float, color: str, *, with_degrees: bool = True
) -> None:
    """Draw a named arrow from the origin for each lead."""
    for lead, angle_deg in angles_deg.items():
        x, y = _arrow_tip(length, angle_deg)
        ax.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "->", "color": color})
        name = f"{lead}\n{angle_deg}°".replace("-", "−") if with_degrees else lead
        ax.text(1.18 * x, 1.18 * y, name, ha="center", va="center")
    ax.set_aspect("equal")
    ax.axis("off")


def _arrow_tip(length: float, angle_deg: float) -> tuple[float, float]:
    """Give x and y of the tip of an arrow from the origin. Angles count clockwise from lead I."""
    angle_rad = np.radians(angle_deg)
    return length * np.cos(angle_rad), -length * np.sin(angle_rad)


def plot_axis(left_mv: Floats, down_mv: Floats, axis_deg: float) -> None:
    """Draw the path of the dipole's tip and the heart's axis, among the limb leads' directions.

    Parameters
    ----------
    left_mv, down_mv : array, shape (samples,)
        How far the dipole reaches to the patient's left and towards the feet, in millivolts.
    axis_deg : float
        The heart's axis, in degrees clockwise from lead I.
    """
    _, ax = plt.subplots(figsize=(6.5, 3.8))
    length_mv = np.hypot(left_mv, down_mv).max()
    _draw_directions(ax, LIMB_ANGLES_DEG, length=1.2 * length_mv, color="#BBBBBB")
    ax.plot(left_mv, -down_mv, color=SIGNAL, lw=0.7, label="the dipole's tip, over two seconds")

    tip = _arrow_tip(length_mv, axis_deg)
    ax.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "-|>", "color": BAD, "lw": 2.5})
    # A legend does not list arrows, so an empty line takes this arrow's place there.
    ax.plot([], [], color=BAD, lw=2.5, label=f"the heart's axis: {axis_deg:.0f}°")

    ax.set(xlim=(-1.6 * length_mv, 1.6 * length_mv), ylim=(-1.65 * length_mv, length_mv))
    ax.set_title("Seen from the front, so the patient's left is on the right")
    ax.legend(loc="center left", bbox_to_anchor=(0.9, 0.25))


def name_the_waves(ax: Axes) -> None:
    """Write P, Q, R, S and T beside the waves of the tallest beat in a picture.

    The highest sample is taken as the R peak. Each other wave is the highest or the lowest
    sample in the stretch where that wave usually lies.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        What `record.plot` gave for one lead.
    """
    time_s, signal_mv = np.asarray(ax.lines[0].get_xydata()).T
    since_r_s = time_s - time_s[signal_mv.argmax()]
    for name, (first_s, last_s) in WAVE_TIMES_S.items():
        stretch = np.flatnonzero((since_r_s >= first_s) & (since_r_s <= last_s))
        if stretch.size == 0:
            continue
        sign = -1 if name in DOWNWARD_WAVES else 1
        peak = stretch[(sign * signal_mv[stretch]).argmax()]
        label = ax.annotate(
            name, (time_s[peak], signal_mv[peak]), xytext=(0, 11 * sign), textcoords="offset points"
        )
        label.set(ha="center", va="center", color=GOOD, size=13, weight="bold")
    ax.margins(y=0.18)
