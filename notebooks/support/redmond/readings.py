"""Lead I of set A under other readings of the paper, each built from the notebook's steps."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

import ecgqlib as eq
from support.namespace import Namespace, as_attributes
from support.redmond.names import Floats, Mask, Notebook
from support.redmond.published import COUNT_MV, DURATION_S, FS_HZ

CHALLENGE_COUNT_MV = 0.005
CHALLENGE_DURATION_S = 10


def other_readings(namespace: Namespace) -> pd.DataFrame:
    """Mask lead I of set A under each reading of the paper, and score the verdicts.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/redmond/names.py lists the names that are used.

    Returns
    -------
    DataFrame
        A row for each reading: the percentage of samples that are useful, and then the columns
        of `eq.scoring.score_table`.
    """
    notebook: Notebook = as_attributes(namespace)
    useful_percent = []
    kept = {}
    for reading, marked in _masks_by_reading(notebook):
        useful_percent.append(round(100 * (~marked["final"]).mean(), 1))
        kept[reading] = notebook.keeps(marked)
    table = eq.scoring.score_table(notebook.set_a, kept)
    table.insert(0, "useful %", useful_percent)
    return table


def _masks_by_reading(notebook: Notebook) -> Iterator[tuple[str, dict[str, Mask]]]:
    """Give the name and the masks of each reading, one at a time because the masks are large."""
    limits = notebook.LIMITS
    yield "our default", _with_limits(notebook)
    yield "margin is 1% of the whole range", _measured_again(notebook, rail_margin=0.02)
    yield "rails at the Challenge's ±80 mV", _measured_again(notebook, rail_mv=80)

    scale = CHALLENGE_COUNT_MV / COUNT_MV
    larger = {"high_counts": limits.high_counts * scale, "low_counts": limits.low_counts * scale}
    yield "counts are the Challenge's 5 µV", _with_limits(notebook, **larger)
    yield "notch at 60 Hz", _measured_again(notebook, mains_hz=60)

    shorter = {
        "min_low_s": limits.min_low_s * CHALLENGE_DURATION_S / DURATION_S,
        "min_useful_s": limits.min_useful_s * CHALLENGE_DURATION_S / DURATION_S,
    }
    yield "lengths scaled by 10/25", _with_limits(notebook, **shorter)

    clipped = notebook.lead_i.signal.clip(-limits.rail_mv, limits.rail_mv)
    yield "band-pass forwards only", _with_band(notebook, _forwards(notebook.BAND_PASS, clipped))
    butterworth = butter(4, [0.7, 33], "band", fs=FS_HZ, output="sos")
    yield "Butterworth band-pass", _with_band(notebook, sosfiltfilt(butterworth, clipped))


def _with_limits(notebook: Notebook, **changes: float) -> dict[str, Mask]:
    """Make the masks with some thresholds changed, from the measurements that we already have."""
    return notebook.masks(notebook.measured_a, replace(notebook.LIMITS, **changes))


def _measured_again(notebook: Notebook, **changes: float) -> dict[str, Mask]:
    """Make the masks after a change to thresholds that the measuring itself uses."""
    limits = replace(notebook.LIMITS, **changes)
    return notebook.masks(notebook.measure(notebook.lead_i, limits), limits)


def _with_band(notebook: Notebook, band: Floats) -> dict[str, Mask]:
    """Make the masks with this signal in place of the output of the notebook's band-pass."""
    measured = notebook.measured_a | {"band_counts": notebook.envelope_counts(band)}
    return notebook.masks(measured, notebook.LIMITS)


def _forwards(sos: Floats, signal: Floats) -> Floats:
    """Filter each row forwards only, as if it had been at its first value for a long time."""
    settled_state = sosfilt_zi(sos)[:, None] * signal[:, :1]
    filtered: Floats = sosfilt(sos, signal, zi=settled_state)[0]
    return filtered
