"""The calibration bench of notebook 04."""

from matplotlib.figure import Figure

from ecgqlib import plot
from ecgqlib._evaluation import martinez_calibration as bench
from ecgqlib.plot import _style as style
from ecgqlib.widgets import Choice, Slider, View, explore
from ecgqlib.widgets._view import PICTURE_WIDTH_IN

_SHOWN_S = (4.0, 5.5)


def calibration_figure(front_end: bench.FrontEnd, width_in: float = style.WIDTH_IN) -> Figure:
    waves, rho = bench.references(), bench.calibrate(front_end)
    recorded = bench.acquire(waves, front_end)
    shown = slice(*(round(seconds * waves.fs) for seconds in _SHOWN_S))
    time_s = waves.time_s[shown]
    figure, axes = style.new_figure(3, height_in=4.4, width_in=width_in, layout="none", sharex=True)
    figure.subplots_adjust(left=0.1, right=0.97, bottom=0.11, top=0.87, hspace=0.45)
    for ax, wave in zip(axes, waves.leads, strict=True):
        ax.plot(time_s, waves[wave][shown], color=style.MUTED, lw=3, alpha=0.5, label="reference")
        color = style.GOOD if rho[wave] >= bench.MIN_RHO else style.BAD
        ax.plot(time_s, recorded[wave][shown], color=color, lw=0.9, label="recorded")
        ax.set(title=f"{wave}: ρ = {rho[wave]:.3f}", ylabel="mV", xlim=_SHOWN_S)
    axes[-1].set_xlabel("seconds")
    plot.legend_above(axes[0])
    verdict = "passes" if bench.passes(rho) else "fails"
    figure.suptitle(f"This simulated front end {verdict} (each ρ must reach {bench.MIN_RHO:g})")
    return figure


def calibration_explorer() -> View:
    start = bench.FrontEnd()
    controls = {
        "high_pass_hz": Choice("high-pass, Hz", (0.05, 0.5, 1, 2, 3, 4), start=start.high_pass_hz),
        "low_pass_hz": Choice(
            "low-pass, Hz", (5, 10, 15, 25, 40, 100, 150), start=start.low_pass_hz
        ),
        "noise_mv": Slider("noise, mV rms", 0, 0.5, 0.01, start=start.noise_mv),
        "mains_mv": Slider("mains hum, mV", 0, 1, 0.05, start=start.mains_mv),
        "clip_mv": Slider("clip at ±, mV", 0.05, 5, 0.05, start=start.clip_mv),
    }
    return explore(
        lambda **values: calibration_figure(bench.FrontEnd(**values), PICTURE_WIDTH_IN), controls
    )
