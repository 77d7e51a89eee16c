"""Step 3, explain: say what is wrong in a window, in which lead, and when.

This step reads the decision, and never changes it. `swaps` looks for swapped limb wires. `advice`
joins the faults of all windows, and puts them into words.
"""

from collections.abc import Sequence

import numpy as np

from ecgqlib._detector.decide import Decision
from ecgqlib._detector.explain.advice import PAUSE_S, Fault
from ecgqlib._detector.explain.swaps import find_limb_swap
from ecgqlib._detector.measure import MeasuredPart, MeasuredWindow
from ecgqlib._detector.measure.bands import FRAME_S
from ecgqlib._detector.measure.gaps import GAP_S
from ecgqlib._detector.measure.rows import quantile
from ecgqlib._detector.measure.signals import WindowSignals
from ecgqlib._leads import LIMB_LEADS
from ecgqlib._types import Floats, Mask, Span
from ecgqlib.dsp import drop_short_runs, joined_runs, runs

_JOIN_FRAMES = 5  # two stretches of one fault that are this close count as one


def explain_window(
    window: MeasuredWindow, decision: Decision, wiring_weights: Floats
) -> list[Fault]:
    """List the faults of a window that has been judged."""
    faults = gap_faults(window)
    if decision.is_ventricular:
        # The other rules assume distinct beats, and would blame the electrodes for their absence.
        return faults + _rhythm_faults(window)

    pauses = _pauses(window)
    # A long pause makes every lead look small, which is no fault of the leads.
    has_long_pause = any(pause.end - pause.start >= PAUSE_S for pause in pauses)
    for measured in window.parts:
        for code, frames in measured.fault_frames.items():
            faults += _faults_from_frames(code, frames, measured.leads, window, measured)
        if not has_long_pause:
            faults += _whole_lead_faults(window, measured, decision)
        if swap := _find_swap(measured, decision, wiring_weights):
            faults.append(_throughout(swap, window))
    if decision.is_neutral_swap:  # which explains all that is wrong with lead II
        faults = [fault for fault in faults if fault.lead != "II"]

    if decision.no_lead_has_beats and not _is_all_flat(window):
        # No lead shows a heartbeat. That is said once, and not for each lead.
        faults = [fault for fault in faults if fault.code != "not-ecg"]
        faults.append(_throughout("not-ecg", window))
    if decision.is_wrong_scale:
        faults.append(_throughout("amplitude", window))
    if not (decision.acceptable or faults or has_long_pause):
        # Doubt about the heartbeat can reject a window by itself, and a rejection needs a reason.
        faults.append(_throughout("not-ecg", window))
    return faults + pauses


def gap_faults(window: MeasuredWindow) -> list[Fault]:
    """List the gaps of each lead. A lead that only waits for its turn has no gap."""
    if window.gaps is None:
        return []
    gaps = window.gaps
    if window.waiting is not None:
        gaps = drop_short_runs(gaps & ~window.waiting, GAP_S * window.fs)
    faults = []
    for row, first, stop in zip(*runs(gaps), strict=True):
        start_s = window.start_s + first / window.fs
        end_s = window.start_s + stop / window.fs
        faults.append(Fault("gap", window.leads[row], start_s, end_s))
    return faults


def _throughout(code: str, window: MeasuredWindow) -> Fault:
    """Make a fault that belongs to no single lead, and lasts for the whole window."""
    return Fault(code, None, window.start_s, window.end_s)


def _rhythm_faults(window: MeasuredWindow) -> list[Fault]:
    """Mark a window as an unusual rhythm, except where every lead is flat."""
    measured = window.parts[0]
    all_flat = np.asarray(measured.signals.is_flat.all(axis=0))
    if len(window.parts) > 1 or not all_flat.any():
        return [_throughout("rhythm", window)]
    flat_frames = np.tile(all_flat, (len(measured.leads), 1))
    flat = _faults_from_frames("flat", flat_frames, measured.leads, window, measured)
    rhythm = _faults_from_frames("rhythm", ~all_flat[None], [None], window, measured)
    return flat + rhythm


def _pauses(window: MeasuredWindow) -> list[Fault]:
    """List the long stretches in which no lead shows a beat, though some lead does elsewhere.

    A short one is listed too if it touches an edge, because the next window may continue it.
    """
    if len(window.parts) > 1:  # their frames are not at the same times
        return []
    (measured,) = window.parts
    signals = measured.signals
    faint_mv = np.minimum(0.2 * signals.qrs_rms_mv.max(axis=1, keepdims=True), 0.04)
    has_no_beat = (signals.qrs_rms_mv <= faint_mv).all(axis=0)
    is_pause = has_no_beat & ~signals.is_flat.all(axis=0)  # a flat line has its own finding
    if not is_pause.any():
        return []
    _, firsts, stops = runs(is_pause)
    pauses = []
    for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True):
        is_long = stop - first >= PAUSE_S / FRAME_S
        if is_long or first == 0 or stop == len(is_pause):
            pauses.append(Fault("not-ecg", None, *_in_seconds(first, stop, window, measured)))
    return pauses


def _whole_lead_faults(
    window: MeasuredWindow, measured: MeasuredPart, decision: Decision
) -> list[Fault]:
    """Give a reason for each lead that is bad or tiny, but has almost no located fault."""
    frames = measured.signals.is_flat.shape[1]
    is_bad = decision.is_bad_lead[measured.part.rows]
    is_tiny = measured.signals.height_mv < 0.1
    faults = []
    for row in np.flatnonzero(is_bad | is_tiny).tolist():
        if not is_bad[row] and measured.leads[row] in LIMB_LEADS:
            continue  # a limb lead at right angles to the heart's axis is tiny by nature
        has_beats = decision.no_beat[measured.part.rows[row]] < 0.5
        enough_share = 0.01 if has_beats else 0.1
        if measured.fault_share[row] >= enough_share:
            continue  # its located faults are reason enough
        code = _main_trouble(measured.signals, row, has_beats=has_beats)
        start_s, end_s = _in_seconds(0, frames, window, measured)
        faults.append(Fault(code, measured.leads[row], start_s, end_s))
    return faults


def _main_trouble(signals: WindowSignals, row: int, *, has_beats: bool) -> str:
    """Choose the code that best describes a lead which is bad throughout."""
    height_mv = signals.height_mv[row]
    if signals.bands.hum[row] > max(0.03, 0.15 * height_mv):
        return "mains"
    if not 0.2 < height_mv < 6:
        return "amplitude"
    if quantile(signals.offset_mv[row], 0.8) > 0.5 * height_mv:
        return "drift"
    return "noise" if has_beats else "not-ecg"


def _find_swap(measured: MeasuredPart, decision: Decision, wiring_weights: Floats) -> str | None:
    """Give the code of the swapped wires that one part shows, if any."""
    if decision.is_neutral_swap and "II" in measured.leads:
        return "swap-ra-rl"
    is_good_lead = ~decision.is_bad_lead[measured.part.rows]
    return find_limb_swap(measured.signals, measured.leads, is_good_lead, wiring_weights)


def _is_all_flat(window: MeasuredWindow) -> bool:
    """Tell whether all leads are flat throughout, and were recorded at the same time."""
    if window.waiting is not None:
        return False
    return all(measured.signals.is_flat.all() for measured in window.parts)


def _faults_from_frames(
    code: str,
    frames: Mask,
    leads: Sequence[str | None],
    window: MeasuredWindow,
    measured: MeasuredPart,
) -> list[Fault]:
    """Make a fault of each stretch in a (leads, frames) mask."""
    rows, firsts, stops = joined_runs(frames, _JOIN_FRAMES)
    faults = []
    for row, first, stop in zip(rows.tolist(), firsts.tolist(), stops.tolist(), strict=True):
        faults.append(Fault(code, leads[row], *_in_seconds(first, stop, window, measured)))
    return faults


def _in_seconds(first: int, stop: int, window: MeasuredWindow, measured: MeasuredPart) -> Span:
    """Turn a stretch of a part's frames into seconds of the recording, in which gaps take time."""
    samples = measured.part.samples
    frames = measured.signals.is_flat.shape[1]
    first_sample = int(samples[first * len(samples) // frames])
    last_sample = int(samples[stop * len(samples) // frames - 1])
    return window.start_s + first_sample / window.fs, window.start_s + (last_sample + 1) / window.fs
