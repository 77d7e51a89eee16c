"""From a file's numbers to millivolts: units as stated, inferred, or doubted."""

import re
from functools import cached_property

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats

WINDOW_S = 2.0  # long enough to hold a beat

_MILLIVOLTS = {"V": 1e3, "mV": 1.0, "µV": 1e-3, "nV": 1e-6}
_PREFIXES = {"": "", "m": "m", "milli": "m", "n": "n", "nano": "n"} | dict.fromkeys(
    ["u", "µ", "μ", "âµ", "micro", "mikro"], "µ"
)
_UNIT = re.compile(r"(\d*\.?\d+(?:e[+-]?\d+)?)?\s*(\D*?)[\s-]?v(?:olts?)?")
_ASK = (
    "Give --unit V, mV or uV (unit= in Python); for converter counts give the size of one "
    "count, as in --unit 4.88uV."
)

# Peak-to-peak sizes of heartbeats. The usual range is far narrower than the factor of 1000
# between units, and the possible range takes in the swing of a railed ±82 mV converter.
_USUAL_MV = (0.25, 5.0)
_POSSIBLE_MV = (0.008, 170.0)
_LEAST_INFERRED_UV = 500  # filtered counts, at the common 200 a millivolt, mostly stay below
_BEYOND_ANY_AMPLIFIER_MV = 1000.0
_FEWEST_LEVELS = 16  # a flat line that flickers by a count or two has fewer
_LEAST_KURTOSIS = 5.0  # of the slope: 3 for noise, 1.5 for hum, more where a QRS stands out


class Size:
    """How large a signal is in its own unit, from short stretches of it, one a row.

    Most files state a plausible unit, so the rest is worked out only if it is asked for.
    """

    def __init__(self, windows: Floats, fs: float) -> None:
        with np.errstate(all="ignore"):  # damaged files hold numbers whose powers overflow
            windows = _without_gaps(windows)
            swings = np.ptp(windows, axis=1)
            self._windows, self._swings, self._fs = windows[swings > 0], swings[swings > 0], fs
            # The typical peak-to-peak size of a window that is not flat.
            self.swing = float(np.median(self._swings)) if len(self._swings) else 0.0

    @cached_property
    def has_beats(self) -> bool:
        windows = self._windows
        if not len(windows):
            return False
        lag = min(max(round(0.02 * self._fs), 1), windows.shape[1] - 1)  # about one flank of a QRS
        with np.errstate(all="ignore"):
            slopes = (windows[:, lag:] - windows[:, :-lag]) / self._swings[:, None]
            kurtosis = np.mean(np.square(slopes**2), axis=1) / np.mean(slopes**2, axis=1) ** 2
            levels = np.count_nonzero(np.diff(np.sort(windows)), axis=1)
        return bool(np.mean((kurtosis > _LEAST_KURTOSIS) & (levels >= _FEWEST_LEVELS)) >= 0.5)

    @cached_property
    def whole_steps(self) -> bool:
        """As converter counts have."""
        with np.errstate(all="ignore"):
            steps = np.diff(np.sort(self._windows))
            return bool(np.all(np.abs(steps - steps.round()) < 1e-3) and steps.max(initial=0) > 0.5)


def millivolts_in(unit: str | None) -> float | None:
    """The size of `uV`, `millivolts` or `4.88uV`; None for anything that is no voltage."""
    match = _UNIT.fullmatch((unit or "").strip(" []()").lower())
    if not match or match[2] not in _PREFIXES:
        return None
    size = float(match[1] or 1) * _MILLIVOLTS[_PREFIXES[match[2]] + "V"]
    return size if 0 < size < np.inf else None


def factor(own: str | None, wanted: str | None) -> float | None:
    """What turns numbers in one unit into another; None unless both are voltages."""
    own_mv, wanted_mv = millivolts_in(own), millivolts_in(wanted)
    return own_mv / wanted_mv if own_mv and wanted_mv else None


def settle(stated: str | None, given: str | None, size: Size) -> tuple[float, str | None]:
    """Millivolts per number in the file, and a note unless the file's own word was taken."""
    in_file, argument = millivolts_in(stated), millivolts_in(given)
    if in_file is not None:
        doubt = _doubt(size, in_file)
        if doubt is None:
            differs = argument not in (None, in_file)
            note = f"The file gives its unit as {_name(in_file)}, so --unit was not used."
            return in_file, note if differs else None
        if argument is None or _doubt(size, argument):
            raise ECGError(f"In {_name(in_file)}, the file's unit, {doubt}")
        return argument, (
            f"Read in {_name(argument)} as asked: the file says {_name(in_file)}, "
            "which gives no plausible ECG."
        )
    if argument is not None:
        if doubt := _doubt(size, argument):
            raise ECGError(f"In {_name(argument)}, the unit you gave, {doubt}")
        return argument, None
    return _infer(stated, size)


def check_argument(unit: str | None) -> None:
    if unit is not None and (not isinstance(unit, str) or millivolts_in(unit) is None):
        raise ECGError(f"{unit!r} is not a unit of voltage. {_ASK}")


def _infer(stated: str | None, size: Size) -> tuple[float, str]:
    if stated and stated.strip():
        raise ECGError(f"Its unit, {stated.strip()[:16]!r}, is not a known voltage. {_ASK}")
    if size.whole_steps:
        raise ECGError(
            f"It gives no unit, and its whole numbers could be µV or converter counts. {_ASK}"
        )
    unit = _usual_unit(size)
    if unit is None or not size.has_beats or (unit == "µV" and size.swing < _LEAST_INFERRED_UV):
        raise ECGError(f"It gives no unit, and its amplitudes leave the unit in doubt. {_ASK}")
    return _MILLIVOLTS[unit], (
        f"The file gives no unit; inferred {unit}, in which its beats measure "
        f"{size.swing * _MILLIVOLTS[unit]:.2g} mV."
    )


def _doubt(size: Size, millivolts: float) -> str | None:
    """Why this unit cannot be right. A flat, railed or noisy signal is for the methods to judge."""
    swing_mv = size.swing * millivolts
    possible = _POSSIBLE_MV[0] <= swing_mv <= _POSSIBLE_MV[1]
    if swing_mv <= _BEYOND_ANY_AMPLIFIER_MV and (possible or not size.has_beats):
        return None
    factor = "a thousand" if 3e-5 < swing_mv < 3e4 else "a million or more"
    unit = _usual_unit(size)
    remedy = (
        f"If the numbers are in {unit}, give --unit {unit.replace('µ', 'u')}." if unit else _ASK
    )
    return (
        f"the ECG would measure {swing_mv:.4g} mV, about {factor} times too "
        f"{'large' if swing_mv > 1 else 'small'}. {remedy}"
    )


def _usual_unit(size: Size) -> str | None:
    low, high = _USUAL_MV
    fitting = (unit for unit in ("V", "mV", "µV") if low <= size.swing * _MILLIVOLTS[unit] <= high)
    return next(fitting, None)


def _name(millivolts: float) -> str:
    known = (unit for unit, size in _MILLIVOLTS.items() if size == millivolts)
    return next(known, f"steps of {millivolts * 1000:g} µV")


def _without_gaps(windows: Floats) -> Floats:
    """Each missing sample takes the last known value, so that scattered gaps cost no window."""
    known = np.isfinite(windows)
    if known.all():
        return windows
    last = np.maximum.accumulate(np.where(known, np.arange(windows.shape[1]), 0), axis=1)
    filled = np.take_along_axis(windows, np.maximum(last, known.argmax(axis=1)[:, None]), axis=1)
    rows: Floats = filled[known.any(axis=1)]
    return rows
