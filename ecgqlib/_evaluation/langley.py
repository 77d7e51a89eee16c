"""Langley's rules on a whole cohort: scores for the sliders, other readings, and the ledger."""

from collections import defaultdict
from dataclasses import fields, replace

import numpy as np
import pandas as pd
from scipy.signal import sosfilt, sosfiltfilt

from ecgqlib._evaluation import ledger
from ecgqlib._evaluation.metrics import confusion, word_for
from ecgqlib._types import Mask, PerLead
from ecgqlib.datasets import Cohort
from ecgqlib.methods import langley
from ecgqlib.methods.langley import PRINTED, Measurements, Thresholds
from ecgqlib.record import Record

# These two thresholds act while measuring, so each stop of their sliders is measured beforehand.
SATURATION_STOPS_MV = (1.0, 1.5, 2.0, 3.0, 4.0, 10.0)
PACEMAKER_STOPS_MV = (0.125, 0.25, 0.5, 1.25)

PUBLISHED_ALONE = {
    "flat line": 76.2,
    "saturation": 80.9,
    "baseline drift": 61.3,
    "low amplitude": 75.6,
    "high amplitude": 74.1,
    "steep slope": 77.5,
}
PUBLISHED_TOGETHER = 91.4
PUBLISHED_REJECTED_B = 181

# Each reading swaps some measurements of the literal one for others of `_other_measurements`.
_ZERO_PHASE = {"drift_mv": "zero-phase drift", "amplitude_mv": "zero-phase amplitude"}
_READINGS = {
    "literal (our default)": {},
    "zero-phase baseline": _ZERO_PHASE,
    "filter starts at first sample": {
        "drift_mv": "warm-start drift",
        "amplitude_mv": "warm-start amplitude",
    },
    "drift from peak to peak": {"drift_mv": "peak-to-peak drift"},
    "amplitude after first 2 s": {"amplitude_mv": "settled amplitude"},
    "amplitude from peak to peak": {"amplitude_mv": "peak-to-peak amplitude"},
    "amplitude upwards only": {"amplitude_mv": "upward amplitude"},
    "seam ignored": {"slope_mv": "seamless slope"},
    "zero-phase and seam ignored": _ZERO_PHASE | {"slope_mv": "seamless slope"},
}


class Measured:
    """Every record of a cohort, measured once, so that any thresholds can be tried at once."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        columns = defaultdict(list)
        for record in cohort:
            for key, values in (
                vars(langley.measure(record)) | _other_measurements(record)
            ).items():
                columns[key].append(values)
        self._columns = {key: np.array(rows) for key, rows in columns.items()}

    def broken(self, limits: Thresholds = PRINTED, **swapped: str) -> dict[str, Mask]:
        """For each rule, the records that break it."""
        keys = {field.name: field.name for field in fields(Measurements)}
        keys["saturated_s"] = f"saturated at {limits.saturation_mv:g}"
        if limits.pacemaker_slope_mv != PRINTED.pacemaker_slope_mv:
            keys["slope_mv"] = f"slope at {limits.pacemaker_slope_mv:g}"
        chosen = {field: self._columns[key] for field, key in (keys | swapped).items()}
        by_lead = langley.broken_rules(Measurements(**chosen), limits)
        return {rule: np.asarray(leads.any(axis=1)) for rule, leads in by_lead.items()}

    def accepted(self, limits: Thresholds = PRINTED) -> Mask:
        return ~_any_rule(self.broken(limits))

    def accepted_by_rule(self) -> dict[str, Mask]:
        alone = {rule: ~records for rule, records in self.broken().items()}
        return alone | {"all six": self.accepted()}


def _any_rule(broken: dict[str, Mask]) -> Mask:
    return np.asarray(np.any(list(broken.values()), axis=0))


def _other_measurements(record: Record) -> dict[str, PerLead]:
    signal, fs, settled = record.signal, record.fs, round(PRINTED.settle_s * record.fs)
    low_pass, causal = langley._low_pass(fs), langley.baseline_mv(record)
    # The filter is linear, so starting at the first sample only cancels its response to that step.
    warm = causal + signal[:, :1] * (1 - sosfilt(low_pass, np.ones(signal.shape[1])))
    rest = signal - causal
    values = {
        "peak-to-peak drift": np.ptp(causal[:, settled:], axis=1),
        "settled amplitude": np.abs(rest[:, settled:]).max(axis=1),
        "peak-to-peak amplitude": np.ptp(rest, axis=1),
        "upward amplitude": rest.max(axis=1),
    }
    for name, baseline in {"zero-phase": sosfiltfilt(low_pass, signal), "warm-start": warm}.items():
        values[f"{name} drift"] = langley.drift_mv(baseline, fs, PRINTED.settle_s)
        values[f"{name} amplitude"] = langley.amplitude_mv(record, baseline)
    for level_mv in SATURATION_STOPS_MV:
        values[f"saturated at {level_mv:g}"] = langley.longest_saturated_s(record, level_mv)

    untrimmed = langley.slope_mv(signal, fs).max(axis=1)
    for stop_mv in PACEMAKER_STOPS_MV:
        steepest, seamless = untrimmed, untrimmed
        if untrimmed.max() > stop_mv:  # most records have nothing to trim
            trimmed = langley.trim_pacemaker(record, replace(PRINTED, pacemaker_slope_mv=stop_mv))
            slope = langley.slope_mv(trimmed, fs)
            steepest = slope.max(axis=1)
            # A step that leaves a changed sample was made by the trimming, not by the patient.
            seamless = (slope[:, 1:] * (trimmed == signal)[:, :-1]).max(axis=1)
        values[f"slope at {stop_mv:g}"] = steepest
        if stop_mv == PRINTED.pacemaker_slope_mv:
            values["seamless slope"] = seamless
    return values


def _limits_for_unit(unit_uv: float) -> Thresholds:
    """Reading a count as `unit_uv` in place of 5 µV is the same as scaling every voltage limit."""
    volts = {key: mv * 5 / unit_uv for key, mv in vars(PRINTED).items() if key.endswith("_mv")}
    return replace(PRINTED, **volts)


def readings(set_a: Measured, set_b: Measured, paced: str) -> pd.DataFrame:
    """The paper's eight numbers and its verdict on the paced record, under each reading."""
    cohort = set_a.cohort

    def row(in_a: dict[str, Mask], in_b: dict[str, Mask]) -> list[object]:
        rejected = _any_rule(in_a)
        scores = [confusion(cohort, ~records).accuracy for records in (*in_a.values(), rejected)]
        verdict = "rejected" if rejected[cohort.names.index(paced)] else "kept"
        return [*(round(100 * score, 1) for score in scores), int(_any_rule(in_b).sum()), verdict]

    rows: dict[str, list[object]] = {
        "published": [*PUBLISHED_ALONE.values(), PUBLISHED_TOGETHER, PUBLISHED_REJECTED_B, "kept"]
    }
    for name, swapped in _READINGS.items():
        rows[name] = row(set_a.broken(PRINTED, **swapped), set_b.broken(PRINTED, **swapped))
    for unit_uv in (1, 2.5, 10):
        limits = _limits_for_unit(unit_uv)
        rows[f"a count is {unit_uv:g} µV"] = row(set_a.broken(limits), set_b.broken(limits))
    rows["only the first rule counts"] = row(_first_rule_only(set_a.broken()), set_b.broken())
    columns = ["flat", "satur.", "drift", "low", "high", "slope", "all six", "set B", "paced"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _first_rule_only(broken: dict[str, Mask]) -> dict[str, Mask]:
    """In a cascade, a rule never sees the records that an earlier rule has rejected."""
    first = np.argmax(list(broken.values()), axis=0)
    return {rule: broken[rule] & (first == place) for place, rule in enumerate(broken)}


def ledger_rows(set_a: Measured, set_b: Measured, named: dict[str, Record]) -> list[ledger.Row]:
    """`named` holds the records of the paper's figures, by the numbers that it prints."""
    table = readings(set_a, set_b, named["1833468"].name).drop("published")
    nearest = table.loc["zero-phase and seam ignored"]
    scores = {
        rule: 100 * confusion(set_a.cohort, accepted).accuracy
        for rule, accepted in set_a.accepted_by_rule().items()
    }
    rows = []
    for (rule, published), column in zip(PUBLISHED_ALONE.items(), table, strict=False):
        low, high = table[column].min(), table[column].max()
        spread = f"{low} to {high}" if low < high else f"only {low}"
        note = f"Our {len(table)} readings give {spread}. {_RULE_NOTES[rule]}"
        rows.append(ledger.percent(f"{rule} alone, set A score (%)", published, scores[rule], note))

    errors = confusion(set_a.cohort, set_a.accepted()).good_rejected
    together = (
        f"The rules reject {errors} acceptable records. No reading passes "
        f"{table['all six'].max()}; the paper scored against older labels, which are not public."
    )
    in_b = f"A zero-phase baseline with the trimming's seam ignored rejects {nearest['set B']}."
    accepted_b = set_b.accepted()
    return [
        *rows,
        ledger.percent(
            "all six rules, set A score (%)", PUBLISHED_TOGETHER, scores["all six"], together
        ),
        ledger.count("set B, unacceptable", PUBLISHED_REJECTED_B, int((~accepted_b).sum()), in_b),
        ledger.count("set B, acceptable", 319, int(accepted_b.sum()), in_b),
        ledger.uncheckable("set B score (%)", "85.7", "The labels of set B were never published."),
        *_figure_rows(named),
    ]


_RULE_NOTES = {
    "flat line": "The rule has no free choice, so the paper must have scored something else.",
    "saturation": "The printed value lies between ours alone and ours within the cascade.",
    "baseline drift": "On today's labels, 61.3 alone and 91.4 together cannot both hold.",
    "low amplitude": "Measuring upwards only, or within the cascade, comes near the printed value.",
    "high amplitude": "The filter's start-up inflates ours; without it we come near the paper.",
    "steep slope": "About half of our rejections come from the step that the trimming leaves.",
}


def _figure_rows(named: dict[str, Record]) -> list[ledger.Row]:
    results = {number: langley.assess(record) for number, record in named.items()}

    def verdict(figure: str, number: str, published: str, note: str = "") -> ledger.Row:
        ours = word_for(results[number].acceptable)
        return ledger.words(f"figure {figure}, verdict on {number}", published, ours, note)

    def leads(rule: str, published: str, note: str = "") -> ledger.Row:
        record = named["1086219"]
        broken = langley.broken_rules(langley.measure(record))[rule]
        ours = " ".join(np.array(record.leads)[broken])
        return ledger.words(f"figure 1, leads with {rule}", published, ours, note)

    return [
        verdict("1", "1086219", "unacceptable"),
        leads("flat line", "V6", "V1 also sits on the rail for seconds; the caption omits it."),
        leads(
            "baseline drift", "V1 V2", "V6 is stuck on the rail, so its baseline is far off too."
        ),
        leads("steep slope", "V1 V2"),
        verdict(
            "2",
            "1833468",
            "acceptable",
            "The trimming ends inside the paced QRS and leaves a step, and the lagging baseline "
            "adds to the amplitude. A zero-phase baseline with that seam ignored keeps the record.",
        ),
        verdict("3", "1961627", "unacceptable"),
        verdict("4a", "2428645", "unacceptable"),
        ledger.uncheckable(
            "figure 4b, verdict",
            "acceptable",
            "Its caption repeats the record number of figure 4a.",
        ),
    ]
