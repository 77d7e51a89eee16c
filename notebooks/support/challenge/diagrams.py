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
LIMBS = {"RA": (-3.0, 3.55), "LA": (3.0, 3.55), "LL": (0.92, -0.6), "RL": (-0.92, -0.6)}
CHEST = {
    "V1": (-0.2, 5.45), "V2": (0.2, 5.45), "V3": (0.48, 5.22),
    "V4": (0.76, 4.98), "V5": (1.08, 4.98), "V6": (1.38, 4.98),
}  # fmt: skip
SKIN = "#F1ECE6"


def electrodes() -> None:
    """The ten electrodes on a body, with the chest enlarged beside it."""
    _, (whole, chest) = plt.subplots(1, 2, figsize=(9, 4.4))
    for ax in (whole, chest):
        _draw_body(ax)
    for name, place in LIMBS.items():
        whole.plot(*place, "o", ms=19, color=MUTED if name == "RL" else GOOD)
        whole.text(*place, name, color="white", ha="center", va="center", size=8)
    for lead, (minus, plus, beside) in {
        "I": ("RA", "LA", (0, 3.85)),
        "II": ("RA", "LL", (-1.85, 1.6)),
        "III": ("LA", "LL", (2.45, 1.4)),
    }.items():
        arrow = {"arrowstyle": "-|>", "color": DERIVED, "shrinkA": 11, "shrinkB": 11, "lw": 1.5}
        whole.annotate("", LIMBS[plus], LIMBS[minus], arrowprops=arrow)
        whole.text(*beside, lead, color=DERIVED, ha="center", va="center", size=12)
    whole.plot(*np.transpose(list(CHEST.values())), "o", ms=4, color=GOOD)
    whole.text(-3.2, 7.2, "patient's\nright", ha="center", color=MUTED)
    whole.text(3.2, 7.2, "patient's\nleft", ha="center", color=MUTED)
    whole.set(xlim=(-4.2, 4.2), ylim=(-1.3, 8.8), title="Four limb electrodes, and leads I to III")
    chest.plot([0, 0], [6.5, 4.95], color=MUTED, lw=7, alpha=0.35, solid_capstyle="round")
    chest.text(-0.1, 6.25, "breastbone", ha="right", color=MUTED)
    chest.text(0.85, 5.8, "heart", ha="center", color=BAD)
    for name, place in CHEST.items():
        chest.plot(*place, "o", ms=20, color=GOOD)
        chest.text(*place, name, color="white", ha="center", va="center", size=8)
    chest.set(xlim=(-1.7, 1.9), ylim=(3.9, 7.1), title="Six chest electrodes, closer up")


def _draw_body(ax: Axes) -> None:
    outline = [*HALF_BODY, *((-x, y) for x, y in reversed(HALF_BODY))]
    ax.add_patch(Polygon(outline, fc=SKIN, ec=MUTED, joinstyle="round"))
    ax.add_patch(Circle((0, 7.9), 0.72, fc=SKIN, ec=MUTED))
    turn = np.linspace(0, 2 * np.pi, 100)
    heart = np.sin(turn) ** 3 + 1j * (
        np.cos(turn) - 0.4 * np.cos(2 * turn) - 0.15 * np.cos(3 * turn)
    )
    heart = 0.6 * heart * np.exp(0.7j) + (0.28 + 5.42j)  # its tip points down and to the left
    ax.fill(heart.real, heart.imag, color=BAD, alpha=0.3, lw=0)
    ax.set_aspect("equal")
    ax.axis("off")


def lead_directions() -> None:
    _, axes = plt.subplots(1, 2, figsize=(9, 3.3))
    planes = {
        "Limb leads, seen from the front (feet downwards)": LIMB_ANGLES_DEG,
        "Chest leads, seen from above (chest downwards)": CHEST_ANGLES_DEG,
    }
    for ax, (title, angles_deg) in zip(axes, planes.items(), strict=True):
        _draw_directions(ax, angles_deg, 1, GOOD, with_degrees=angles_deg is LIMB_ANGLES_DEG)
        ax.plot(0, 0, "o", color=BAD, ms=14)
        ax.text(0, 0.15, "heart", ha="center", color=BAD)
        ax.text(1.6, 0.45, "patient's\nleft", ha="center", color=MUTED)
        ax.set(xlim=(-1.6, 1.9), ylim=(-1.4, 0.85), title=title)


def _draw_directions(
    ax: Axes, angles_deg: dict[str, int], length: float, color: str, *, with_degrees: bool = True
) -> None:
    for lead, deg in angles_deg.items():
        x, y = length * np.cos(np.radians(deg)), -length * np.sin(np.radians(deg))
        ax.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "->", "color": color})
        name = f"{lead}\n{deg}°".replace("-", "−") if with_degrees else lead
        ax.text(1.18 * x, 1.18 * y, name, ha="center", va="center")
    ax.set_aspect("equal")
    ax.axis("off")


def plot_axis(left_mv: Floats, down_mv: Floats, axis_deg: float) -> None:
    """The path of the dipole's tip, seen from the front, among the limb leads' directions."""
    _, ax = plt.subplots(figsize=(6.5, 3.8))
    length_mv, angle = np.hypot(left_mv, down_mv).max(), np.radians(axis_deg)
    _draw_directions(ax, LIMB_ANGLES_DEG, 1.2 * length_mv, "#BBBBBB")
    ax.plot(left_mv, -down_mv, color=SIGNAL, lw=0.7, label="the dipole's tip, over two seconds")
    tip = length_mv * np.cos(angle), -length_mv * np.sin(angle)
    ax.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "-|>", "color": BAD, "lw": 2.5})
    ax.plot([], [], color=BAD, lw=2.5, label=f"the heart's axis: {axis_deg:.0f}°")
    ax.set(xlim=(-1.6 * length_mv, 1.6 * length_mv), ylim=(-1.65 * length_mv, length_mv))
    ax.set_title("Seen from the front, so the patient's left is on the right")
    ax.legend(loc="center left", bbox_to_anchor=(0.9, 0.25))


def name_the_waves(ax: Axes) -> None:
    """Name the waves of the tallest beat that `record.plot` drew, where they usually lie."""
    time_s, mv = np.asarray(ax.lines[0].get_xydata()).T
    since_r_s = time_s - time_s[mv.argmax()]
    waves = {  # from and to, in seconds after R, and whether the wave points up
        "P": (-0.22, -0.08, 1),
        "Q": (-0.06, 0.0, -1),
        "R": (-0.01, 0.01, 1),
        "S": (0.0, 0.07, -1),
        "T": (0.15, 0.4, 1),
    }
    for name, (first_s, last_s, sign) in waves.items():
        near = np.flatnonzero((since_r_s >= first_s) & (since_r_s <= last_s))
        if near.size:
            peak = near[(sign * mv[near]).argmax()]
            label = ax.annotate(
                name, (time_s[peak], mv[peak]), (0, 11 * sign), "data", "offset points"
            )
            label.set(ha="center", va="center", color=GOOD, size=13, weight="bold")
    ax.margins(y=0.18)
