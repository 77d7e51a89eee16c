"""The paper's numbers under other readings of its text, each built from the notebook's steps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import sosfiltfilt

import ecgqlib as eq
from support.langley import published
from support.langley.names import Floats, Mask, Measured, Notebook, Thresholds
from support.namespace import Namespace, as_attributes

LITERAL = "literal (our default)"
KEEPS_PACED = "zero-phase and seam ignored"
MATCHES_SET_B = "amplitude after 2 s and seam ignored"
CASCADE = "only the first rule counts"

UNIT_UV = 5  # the size of one count, as the Challenge's FAQ states it
OTHER_UNITS_UV = {f"a count is {unit_uv:g} µV": unit_uv for unit_uv in (1, 2.5, 10)}

# The paper's six rules in its order, each with its column in the table of readings.
RULE_COLUMNS = {
    "flat line": "flat",
    "saturation": "satur.",
    "baseline drift": "drift",
    "low amplitude": "low",
    "high amplitude": "high",
    "steep slope": "slope",
}
SCORE_COLUMNS = [*RULE_COLUMNS.values(), "all six"]


def other_readings(namespace: Namespace) -> pd.DataFrame:
    """Compute the paper's results under each reading of its text.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/langley/names.py lists the names that are used.

    Returns
    -------
    DataFrame
        A row of published results, and then a row for each reading. The columns are the accuracy
        on set A in percent, for each rule alone and for all six, the number of records rejected
        in set B, and the verdict on the paced record.
    """
    notebook: Notebook = as_attributes(namespace)
    every_way_a = [_measure_every_way(notebook, record) for record in notebook.set_a]
    every_way_b = [_measure_every_way(notebook, record) for record in notebook.set_b]

    printed_scores = [*published.SCORE_ALONE.values(), published.SCORE_TOGETHER]
    rows: dict[str, list[object]] = {
        "published": [*printed_scores, published.SET_B_REJECTED, "kept"]
    }
    for reading in every_way_a[0]:
        measured_a = [by_reading[reading] for by_reading in every_way_a]
        measured_b = [by_reading[reading] for by_reading in every_way_b]
        rows[reading] = _results(notebook, reading, measured_a, measured_b)
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*SCORE_COLUMNS, "set B", "paced"])


def leads_breaking(notebook: Notebook, measured: Measured, limits: Thresholds) -> dict[str, Mask]:
    """Find the leads of one record that break each of the paper's six rules.

    A rule that you have taken out of the notebook, or renamed, never fires.
    """
    broken = notebook.broken_rules(measured, limits)
    no_lead = np.zeros(12, dtype=bool)
    # The `|` also turns a rule's single True or False into a value for each lead.
    return {rule: no_lead | broken.get(rule, False) for rule in RULE_COLUMNS}


def _results(
    notebook: Notebook, reading: str, measured_a: Sequence[Measured], measured_b: Sequence[Measured]
) -> list[object]:
    """Make one reading's row of the table, from its measurements of sets A and B."""
    set_a = notebook.set_a
    limits = _limits_for_unit(notebook.LIMITS, OTHER_UNITS_UV.get(reading, UNIT_UV))

    fired = np.array([_rules_fired(notebook, measured, limits) for measured in measured_a])
    if reading == CASCADE:  # a rule never sees the records that an earlier rule has rejected
        fired &= fired.cumsum(axis=1) == 1  # keeps only the first True of each record
    kept_by_each_rule = ~fired.T
    kept_by_all = [notebook.passes(measured, limits) for measured in measured_a]
    scores = [
        100 * eq.scoring.confusion(set_a, kept).accuracy
        for kept in (*kept_by_each_rule, kept_by_all)
    ]

    rejected_in_b = sum(not notebook.passes(measured, limits) for measured in measured_b)
    paced_row = set_a.names.index(set_a[published.PACED_RECORD].name)  # a stand-in has its own name
    paced_verdict = "kept" if kept_by_all[paced_row] else "rejected"
    return [*scores, rejected_in_b, paced_verdict]


def _rules_fired(notebook: Notebook, measured: Measured, limits: Thresholds) -> list[np.bool_]:
    """Tell, for each of the six rules, whether any lead of one record breaks it."""
    return [leads.any() for leads in leads_breaking(notebook, measured, limits).values()]


def _measure_every_way(notebook: Notebook, record: eq.Record) -> dict[str, Measured]:
    """Measure one record under every reading.

    Each reading starts from the literal measurements, and replaces one or more of them.
    """
    settled = round(notebook.LIMITS.settle_s * record.fs)
    baseline = notebook.baseline_mv(record)
    above_baseline = record.signal - baseline

    zero_phase = _with_baseline(notebook, record, sosfiltfilt(notebook.LOW_PASS, record.signal))
    from_first_sample = _with_baseline(notebook, record, _baseline_from_first(notebook, record))
    late_amplitude = {"amplitude_mv": np.abs(above_baseline[:, settled:]).max(axis=1)}
    no_seam = {"slope_mv": _slope_without_seams_mv(notebook, record)}
    changes: dict[str, Measured] = {
        LITERAL: {},
        "zero-phase baseline": zero_phase,
        "filter starts at first sample": from_first_sample,
        "drift from peak to peak": {"drift_mv": np.ptp(baseline[:, settled:], axis=1)},
        "amplitude after first 2 s": late_amplitude,
        "amplitude from peak to peak": {"amplitude_mv": np.ptp(above_baseline, axis=1)},
        "amplitude upwards only": {"amplitude_mv": above_baseline.max(axis=1)},
        "seam ignored": no_seam,
        KEEPS_PACED: zero_phase | no_seam,
        MATCHES_SET_B: late_amplitude | no_seam,
    }
    for reading, unit_uv in OTHER_UNITS_UV.items():
        changes[reading] = _with_unit(notebook, record, unit_uv)
    changes[CASCADE] = {}  # it changes the scoring, and no measurement

    literal = notebook.measure(record, notebook.LIMITS)
    return {reading: literal | changed for reading, changed in changes.items()}


def _with_baseline(notebook: Notebook, record: eq.Record, baseline: Floats) -> Measured:
    """Repeat the two measurements that depend on the baseline."""
    return {
        "drift_mv": notebook.drift_mv(baseline, record.fs, notebook.LIMITS.settle_s),
        "amplitude_mv": notebook.amplitude_mv(record, baseline),
    }


def _baseline_from_first(notebook: Notebook, record: eq.Record) -> Floats:
    """Find the baseline with a filter that starts at each lead's first sample, and not at zero."""
    first_mv = record.signal[:, :1]
    return notebook.baseline_mv(record.with_signal(record.signal - first_mv)) + first_mv


def _slope_without_seams_mv(notebook: Notebook, record: eq.Record) -> Floats:
    """Find each lead's largest step after trimming, but ignore the step where a trim ends."""
    trimmed = notebook.trim_pacemaker(record, notebook.LIMITS)
    # A step that starts at a trimmed sample was made by the trimming, not by the patient.
    starts_at_untrimmed_sample = (trimmed == record.signal)[:, :-1]
    step_count = record.signal.shape[1] - 1
    steps_mv = notebook.slope_mv(trimmed)[:, -step_count:]
    return np.asarray(np.where(starts_at_untrimmed_sample, steps_mv, 0).max(axis=1))


def _with_unit(notebook: Notebook, record: eq.Record, unit_uv: float) -> Measured:
    """Repeat the two measurements that use a voltage limit, as if a count were `unit_uv`."""
    limits = _limits_for_unit(notebook.LIMITS, unit_uv)
    return {
        "saturated_s": notebook.longest_saturated_s(record, limits.saturation_mv),
        "slope_mv": notebook.slope_mv(notebook.trim_pacemaker(record, limits)).max(axis=1),
    }


def _limits_for_unit(limits: Thresholds, unit_uv: float) -> Thresholds:
    """Scale every voltage limit, which has the same effect as reading a count as `unit_uv`."""
    scale = UNIT_UV / unit_uv
    scaled = {name: mv * scale for name, mv in vars(limits).items() if name.endswith("_mv")}
    return replace(limits, **scaled)
