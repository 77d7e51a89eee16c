"""Fit each of the combined detector's five models to its examples."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from ecgqlib import Cohort, Record
from ecgqlib._detector.explain.swaps import average_beat, wiring_features
from ecgqlib._detector.fit import fit_lead_risk_model, with_no_heartbeat
from ecgqlib._detector.measure import measure_record
from ecgqlib._detector.measure.signals import window_signals
from ecgqlib._detector.models import Detector, RampModel
from ecgqlib._detector.ramp_fit import fit_ramps, mean_window_loss
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib._types import Floats
from ecgqlib.electrodes import swap_la_ll, swap_ra_la, swap_ra_ll
from ecgqlib.methods._refit import Table, select, stack
from fitting.examples import Examples, all_examples, join_tables

_KNOT_QUANTILES = (0.02, 0.2, 0.4, 0.6, 0.8, 0.92, 0.99)
_SHAPE_FEATURES = (
    "power at 0 to 2 Hz", "power at 2 to 4 Hz", "power at 4 to 7 Hz", "power at 7 to 12 Hz",
    "power at 12 to 20 Hz", "power at 20 to 40 Hz", "main frequency", "narrow", "impure",
    "never repeats", "half a cycle on", "lopsided", "steeper one way", "never rests",
    "hiss / wave", "steady", "baseline / wave",
)  # fmt: skip
_RHYTHM_FEATURES = (
    *_SHAPE_FEATURES, "lost share", "small", "uneven", "slow waves / QRS", "floor / QRS",
    "no peaks", "no peaks in the wave", "unlike beats", "many beats", "unsteady beat",
)  # fmt: skip
_NOT_OF_ONE_LEAD = ("out of step", "record")  # columns that do not describe a lead by itself
# The handheld extract was picked to be rich in noisy records, so the model is told to expect fewer.
_NOISY_SHARE = 1 / 8
_COST_OF_A_MISSED_RHYTHM = 2  # a fault that is taken for a rhythm costs 1


def fit_detector(set_a: Cohort) -> Detector:
    """Fit all five models."""
    examples = all_examples()
    labelled = [set_a[name] for name in set_a.labels.index]
    good = set_a.labels.to_numpy(dtype=bool)
    features = stack([measure_record(record) for record in labelled])
    no_beat_model = fit_no_beat_model(examples)
    return Detector(
        no_beat_model=no_beat_model,
        rhythm_model=fit_rhythm_model(examples),
        lead_risk_model=fit_lead_risk_model(with_no_heartbeat(features, no_beat_model), good),
        single_lead_model=fit_single_lead_model(examples, no_beat_model),
        wiring_weights=fit_wiring_weights(labelled[row] for row in np.flatnonzero(good)),
    )


def fit_no_beat_model(examples: Examples) -> RampModel:
    """Learn to tell other signals from ECGs with distinct beats."""
    names = [name for name in examples.ecg if name not in _NOT_OF_ONE_LEAD]
    return _tell_apart(examples.other_signals, join_tables([examples.ecg, examples.holter]), names)


def fit_rhythm_model(examples: Examples) -> RampModel:
    """Learn to tell ventricular rhythms from other ECGs, noisy or not, and from other signals."""
    others = examples.other_signals
    # No feature tells noise in a band around 5 Hz from fibrillation. It is worse to miss
    # fibrillation, so the model is not taught that such noise is something else.
    is_near_5_hz = np.abs(others["main frequency"] - np.log(5)) < 0.6
    is_narrow_band = (others["record"] == "simulated band") & (others["narrow"] > 0.35)
    not_ventricular = [
        _spread_sample(examples.ecg, 4000),
        examples.holter,
        examples.handheld,
        select(others, ~(is_narrow_band & is_near_5_hz)),
    ]
    model = _tell_apart(examples.ventricular, join_tables(not_ventricular), _RHYTHM_FEATURES)
    return _multiply_odds(model, _COST_OF_A_MISSED_RHYTHM)


def fit_single_lead_model(examples: Examples, no_beat_model: RampModel) -> RampModel:
    """Learn to tell noisy handheld recordings from readable ones.

    Clean leads from other recorders are added to the readable ones, so that those pass too.
    """
    added = join_tables([_spread_sample(examples.ecg, 600), _spread_sample(examples.holter, 600)])
    added_count = len(added["record"])
    table = join_tables([examples.handheld, added])
    left_out = _SHAPE_FEATURES + _NOT_OF_ONE_LEAD
    features = {name: column for name, column in table.items() if name not in left_out}
    features["no heartbeat"] = no_beat_model.probability(table)

    # A handheld record has a row for each window. Each added lead counts as a record of its own.
    _, first_rows, record_of_row = np.unique(
        examples.handheld["record"], return_index=True, return_inverse=True
    )
    is_noisy = examples.handheld["class"][first_rows] == "~"  # the class "too noisy"
    model = fit_ramps(
        features,
        record_of_row=np.append(record_of_row, len(is_noisy) + np.arange(added_count)),
        is_positive=np.append(is_noisy, np.zeros(added_count, dtype=bool)),
        loss=mean_window_loss,
        quantiles=_KNOT_QUANTILES,
        penalty=1.5,
    )
    expected_odds = _NOISY_SHARE / (1 - _NOISY_SHARE)
    odds_in_extract = is_noisy.sum() / (~is_noisy).sum()
    return _multiply_odds(model, expected_odds / odds_in_extract)


def fit_wiring_weights(records: Iterable[Record]) -> Floats:
    """Learn the wirings from each record's average beat, as it is and with each simulated swap."""
    examples = []
    for record in records:
        signals = window_signals(record.pick(EIGHT_LEADS).signal, record.fs)
        beat = average_beat(signals, rows=list(range(len(EIGHT_LEADS))))
        if beat is not None:
            right = Record(beat, 1, EIGHT_LEADS)
            wirings = [right, swap_ra_la(right), swap_ra_ll(right), swap_la_ll(right)]
            examples.append([wiring_features(wired.signal) for wired in wirings])

    kept = np.array(examples)  # (records, wirings, features)
    # Some records were swapped when they were made. The first fit finds them, and the second is
    # made without them.
    for _ in range(2):
        model = LogisticRegression(C=0.1, fit_intercept=False, max_iter=1000, tol=1e-7)
        model.fit(np.concatenate(kept), np.tile(range(4), len(kept)))
        chance_right_arm_swapped = model.predict_proba(kept[:, 0])[:, 1:3].sum(axis=1)
        kept = kept[chance_right_arm_swapped < 0.9]
    return np.asarray(model.coef_)


def _tell_apart(positive: Table, negative: Table, names: Sequence[str]) -> RampModel:
    """Fit a model of the named features to two tables, in which each row is an example."""
    both = join_tables([positive, negative])
    rows = np.arange(len(both["record"]))
    return fit_ramps(
        {name: both[name] for name in names},
        record_of_row=rows,
        is_positive=rows < len(positive["record"]),
        loss=mean_window_loss,
        quantiles=_KNOT_QUANTILES,
        penalty=1.0,
        monotone=False,
    )


def _multiply_odds(model: RampModel, factor: float) -> RampModel:
    """Change a model's bias so that all its odds are multiplied by `factor`."""
    return replace(model, bias=model.bias + float(np.log(factor)))


def _spread_sample(table: Table, count: int) -> Table:
    """Take `count` rows that are evenly spread over a table."""
    return select(table, np.linspace(0, len(table["record"]) - 1, count).astype(int))
