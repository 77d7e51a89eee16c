"""Decide how many millivolts the numbers in a file stand for.

The file's own unit comes first, then the user's, and then a unit inferred from the size of the
beats. A unit that would make the ECG implausibly large or small is refused.
"""

from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import units
from ecgqlib._files.read.amplitude import WINDOW_S, Amplitude
from ecgqlib._files.read.units import ASK_FOR_UNIT, MILLIVOLTS
from ecgqlib._types import Floats, PerLead

# Peak-to-peak sizes of heartbeats. The usual range is far narrower than the factor of 1000
# between units. The possible range includes the swing of a saturated ±82 mV converter.
_USUAL_MV = (0.25, 5.0)
_POSSIBLE_MV = (0.008, 170.0)
_BEYOND_ANY_AMPLIFIER_MV = 1000.0
# Smaller numbers may be converter counts (often 200 for 1 mV) that a filter has made fractional.
_LEAST_INFERRED_UV = 500
_THOUSANDFOLD_ERROR_MV = (3e-5, 3e4)  # sizes that are nearer 1000 than a million times from 1 mV


def find_scales(
    excerpt: Floats,
    fs: float,
    stated_units: Sequence[str | None],
    given_unit: str | None,
    *,
    is_whole: bool,
) -> tuple[PerLead, list[str]]:
    """Find the millivolts that the number 1 stands for in each lead, and notes for the user.

    `excerpt` has the file's own numbers, and `is_whole` tells whether it is the whole recording.
    Leads that state the same unit are judged together.
    """
    scales_mv = np.ones(len(stated_units))
    if is_whole and not any(stated_units) and not np.any(np.abs(excerpt) > 0):
        return scales_mv, ["Every sample is zero or missing, so the unit does not matter."]
    width = min(round(WINDOW_S * fs), excerpt.shape[1])
    whole_windows = excerpt[:, : excerpt.shape[1] // width * width]
    notes = []
    for stated_unit in dict.fromkeys(stated_units):
        rows = [row for row, unit in enumerate(stated_units) if unit == stated_unit]
        amplitude = Amplitude(whole_windows[rows].reshape(-1, width), fs)
        scales_mv[rows], note = _find_scale(amplitude, stated_unit, given_unit)
        if note and note not in notes:
            notes.append(note)
    return scales_mv, notes


def _find_scale(
    amplitude: Amplitude, stated_unit: str | None, given_unit: str | None
) -> tuple[float, str | None]:
    """Find the scale of some leads in millivolts, and a note if the user should know how."""
    stated_mv = units.millivolts_in(stated_unit)
    given_mv = units.millivolts_in(given_unit)
    if stated_mv is not None:
        return _stated_or_given_scale(amplitude, stated_mv, given_mv)
    if given_mv is not None:
        if not _is_plausible(amplitude, given_mv):
            raise _wrong_size_error(amplitude, given_mv, "the unit you gave")
        return given_mv, None
    if stated_unit and stated_unit.strip():
        shown = stated_unit.strip()[:16]
        raise ECGError(f"Its unit, {shown!r}, is not a known voltage. {ASK_FOR_UNIT}")
    return _inferred_scale(amplitude)


def _stated_or_given_scale(
    amplitude: Amplitude, stated_mv: float, given_mv: float | None
) -> tuple[float, str | None]:
    """Take the file's unit if it is plausible, or else the user's if that is."""
    stated_name = units.name_of(stated_mv)
    if _is_plausible(amplitude, stated_mv):
        if given_mv is None or given_mv == stated_mv:
            return stated_mv, None
        return stated_mv, f"The file gives its unit as {stated_name}, so --unit was not used."
    if given_mv is None or not _is_plausible(amplitude, given_mv):
        raise _wrong_size_error(amplitude, stated_mv, "the file's unit")
    return given_mv, (
        f"Read in {units.name_of(given_mv)} as asked: the file says {stated_name}, "
        "which gives no plausible ECG."
    )


def _inferred_scale(amplitude: Amplitude) -> tuple[float, str]:
    """Infer the unit from the size of the beats, or ask the user if that is not safe."""
    if amplitude.has_whole_steps:
        raise ECGError(
            "It gives no unit, and its whole numbers could be µV or converter counts. "
            f"{ASK_FOR_UNIT}"
        )
    unit = _usual_unit(amplitude)
    may_be_filtered_counts = unit == "µV" and amplitude.swing < _LEAST_INFERRED_UV
    if unit is None or may_be_filtered_counts or not amplitude.has_beats:
        raise ECGError(
            f"It gives no unit, and its amplitudes leave the unit in doubt. {ASK_FOR_UNIT}"
        )
    swing_mv = amplitude.swing * MILLIVOLTS[unit]
    note = f"The file gives no unit; inferred {unit}, in which its beats measure {swing_mv:.2g} mV."
    return MILLIVOLTS[unit], note


def _is_plausible(amplitude: Amplitude, scale_mv: float) -> bool:
    """Tell whether the signal has a possible size at this scale.

    A flat, saturated or noisy signal passes, because the quality methods are there to judge it.
    """
    swing_mv = amplitude.swing * scale_mv
    if swing_mv > _BEYOND_ANY_AMPLIFIER_MV:
        return False
    least_mv, most_mv = _POSSIBLE_MV
    return least_mv <= swing_mv <= most_mv or not amplitude.has_beats


def _wrong_size_error(amplitude: Amplitude, scale_mv: float, whose_unit: str) -> ECGError:
    """Make the error for a unit that is not plausible, and suggest the unit that would be."""
    swing_mv = amplitude.swing * scale_mv
    least_mv, most_mv = _THOUSANDFOLD_ERROR_MV
    factor = "a thousand" if least_mv < swing_mv < most_mv else "a million or more"
    direction = "large" if swing_mv > 1 else "small"
    remedy = ASK_FOR_UNIT
    if unit := _usual_unit(amplitude):
        remedy = f"If the numbers are in {unit}, give --unit {unit.replace('µ', 'u')}."
    return ECGError(
        f"In {units.name_of(scale_mv)}, {whose_unit}, the ECG would measure {swing_mv:.4g} mV, "
        f"about {factor} times too {direction}. {remedy}"
    )


def _usual_unit(amplitude: Amplitude) -> str | None:
    """Find the unit in which the signal has the usual size of an ECG, if there is one."""
    least_mv, most_mv = _USUAL_MV
    for unit in ("V", "mV", "µV"):
        if least_mv <= amplitude.swing * MILLIVOLTS[unit] <= most_mv:
            return unit
    return None
