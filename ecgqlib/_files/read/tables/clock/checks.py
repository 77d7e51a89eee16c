"""Refuse times that go backwards, repeat by mistake, or change pace."""

import numpy as np

from ecgqlib._files.read.tables.clock.lines import Lines
from ecgqlib._types import Floats, Ints

# Both are multiples of the resolution, which is the last decimal place of the times.
COARSE_BELOW = 1.5  # a clock whose step is shorter than this is coarse: rounding decides its steps
ROUNDING_ERROR = 1.01  # rounding alone can change a step by this much

# A fine clock is steady if more than 60% of its steps are within 20% of the usual step.
_STEADY_SHARE = 0.6
_STEADY_TOLERANCE = 0.2
_RARE_REPEAT_SHARE = 0.005  # a coarse clock is steady if fewer of its times repeat

# A time may lie off its line by 2% of the recording's length, or by 10 steps if that is more.
_PACE_TOLERANCE = 0.02
_PACE_TOLERANCE_STEPS = 10


class BadTime(Exception):
    """A time that cannot be right. `problem` completes the sentence "Its times ... line 7"."""

    def __init__(self, row: int, problem: str) -> None:
        self.row = row
        self.problem = problem


def check_order(rows: Ints, times: Floats, resolution: float) -> None:
    """Refuse a time that goes backwards, or that repeats in a steady clock.

    A clock that is too coarse for its samples, or that times them in bursts, repeats all along.
    That is allowed.
    """
    steps = np.diff(times)
    goes_back = steps < 0
    if goes_back.any():
        raise BadTime(int(rows[1 + goes_back.argmax()]), "go backwards at")
    repeats = steps == 0
    if repeats.any() and _is_steady(steps, resolution):
        raise BadTime(int(rows[1 + repeats.argmax()]), "repeat at")


def check_pace(rows: Ints, times: Floats, lines: Lines, row_count: int) -> None:
    """Refuse times that lie far off their fitted lines, as they do if the rate changes."""
    allowed = max(
        _PACE_TOLERANCE * row_count * lines.step,
        _PACE_TOLERANCE_STEPS * float(np.median(np.diff(times))),
    )
    distances = np.abs(lines.residuals)
    if distances.max() > allowed:
        raise BadTime(int(rows[distances.argmax()]), "change pace around")


def _is_steady(steps: Floats, resolution: float) -> bool:
    """Tell whether a clock usually advances by the same step in every row."""
    usual_step = np.median(steps)
    if usual_step > COARSE_BELOW * resolution:
        tolerance = max(_STEADY_TOLERANCE * usual_step, ROUNDING_ERROR * resolution)
        return bool(np.mean(np.abs(steps - usual_step) <= tolerance) > _STEADY_SHARE)
    return bool(usual_step > 0 and np.mean(steps == 0) < _RARE_REPEAT_SHARE)
