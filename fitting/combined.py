"""What each of the combined detector's five models is fitted on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from ecgqlib import Cohort, Record
from ecgqlib._detector import swaps as _swaps
from ecgqlib._detector.fit import fit_spoils
from ecgqlib._detector.look import look_at
from ecgqlib._detector.model import Detector, RampModel, chance_of_no_beat
from ecgqlib._detector.ramp_fit import fit_ramps, mean_window_loss
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib._types import Floats
from ecgqlib.electrodes import swap_la_ll, swap_ra_la, swap_ra_ll
from ecgqlib.methods._refit import Table, select
from fitting.examples import Examples, all_examples, join, measure

_KNOTS_AT = (0.02, 0.2, 0.4, 0.6, 0.8, 0.92, 0.99)  # quantiles
_SHAPE = (
    "power at 0 to 2 Hz", "power at 2 to 4 Hz", "power at 4 to 7 Hz", "power at 7 to 12 Hz",
    "power at 12 to 20 Hz", "power at 20 to 40 Hz", "main frequency", "narrow", "impure",
    "never repeats", "half a cycle on", "lopsided", "steeper one way", "never rests",
    "hiss / wave", "steady", "baseline / wave",
)  # fmt: skip
_FOR_RHYTHM = (
    *_SHAPE, "lost share", "small", "uneven", "slow waves / QRS", "floor / QRS", "no peaks",
    "no peaks in the wave", "unlike beats", "many beats", "unsteady beat",
)  # fmt: skip
_NOT_OF_ONE_LEAD = ("out of step", "record")
# The handheld extract was picked to be rich in noisy records, so the model is told to expect fewer.
_NOISY_SHARE = 1 / 8
_COST_OF_A_MISSED_RHYTHM = 2  # beside that of a fault taken for one


def fit_detector(set_a: Cohort) -> Detector:
    examples, labels = all_examples(), set_a.labels
    no_beat = fit_no_beat(examples)
    features = measure(set_a[name] for name in labels.index)
    features["no heartbeat"] = chance_of_no_beat(no_beat, features)
    by_record = {name: rows.reshape(len(labels), -1) for name, rows in features.items()}
    return Detector(
        no_beat=no_beat,
        rhythm=fit_rhythm(examples),
        spoils=fit_spoils(by_record, ~labels.to_numpy(dtype=bool)),
        handheld=fit_handheld(examples, no_beat),
        wiring=fit_wiring(set_a[name] for name in labels.index[labels]),
    )


def fit_no_beat(examples: Examples) -> RampModel:
    """Other signals against ECGs with distinct beats."""
    names = [name for name in examples.ecg if name not in _NOT_OF_ONE_LEAD]
    return _tell_apart(examples.other_signals, join([examples.ecg, examples.holter]), names)


def fit_rhythm(examples: Examples) -> RampModel:
    """Ventricular rhythms against everything else: other ECGs, noisy or not, and other signals."""
    others = examples.other_signals
    # Nothing tells noise in a band around 5 Hz from fibrillation, and the heart must come first.
    near_5_hz = np.abs(others["main frequency"] - np.log(5)) < 0.6
    alike = (others["record"] == "simulated band") & near_5_hz & (others["narrow"] > 0.35)
    rest = [_some(examples.ecg, 4000), examples.holter, examples.handheld, select(others, ~alike)]
    model = _tell_apart(examples.ventricular, join(rest), _FOR_RHYTHM)
    return replace(model, bias=model.bias + float(np.log(_COST_OF_A_MISSED_RHYTHM)))


def fit_handheld(examples: Examples, no_beat: RampModel) -> RampModel:
    """Leads from other recorders join the readable recordings, so that those pass too."""
    extra = join([_some(examples.ecg, 600), _some(examples.holter, 600)])
    table = join([examples.handheld, extra])
    features = {name: rows for name, rows in table.items() if name not in _SHAPE + _NOT_OF_ONE_LEAD}
    features["no heartbeat"] = no_beat.probability(table)
    _, first, record = np.unique(examples.handheld["record"], True, True)
    noisy, added = examples.handheld["class"][first] == "~", len(extra["record"])
    record = np.append(record, len(noisy) + np.arange(added))
    bad = np.append(noisy, np.zeros(added, dtype=bool))
    model = fit_ramps(
        features, record, bad, loss=mean_window_loss, quantiles=_KNOTS_AT, penalty=1.5
    )
    odds_ratio = _NOISY_SHARE / (1 - _NOISY_SHARE) * (~noisy).sum() / noisy.sum()
    return replace(model, bias=model.bias + float(np.log(odds_ratio)))


def fit_wiring(records: Iterable[Record]) -> Floats:
    """Each record's average beat as it is, and as each swap would have made it."""
    examples = []
    for record in records:
        look = look_at(record.pick(EIGHT_LEADS).signal, record.fs)
        if (beat := _swaps.average_beat(look, range(8))) is not None:
            right = Record(beat, 1, EIGHT_LEADS)
            wirings = [right, swap_ra_la(right), swap_ra_ll(right), swap_la_ll(right)]
            examples.append([_swaps.beat_features(each.signal) for each in wirings])
    kept = np.array(examples)
    for _ in range(2):  # some records were swapped to begin with; the first fit finds them
        model = LogisticRegression(C=0.1, fit_intercept=False, max_iter=1000, tol=1e-7)
        model.fit(np.concatenate(kept), np.tile(range(4), len(kept)))
        kept = kept[model.predict_proba(kept[:, 0])[:, 1:3].sum(axis=1) < 0.9]
    return np.asarray(model.coef_)


def _tell_apart(yes: Table, no: Table, names: Sequence[str]) -> RampModel:
    both = join([yes, no])
    rows = np.arange(len(both["record"]))
    return fit_ramps(
        {name: both[name] for name in names},
        rows,
        rows < len(yes["record"]),
        loss=mean_window_loss,
        quantiles=_KNOTS_AT,
        penalty=1.0,
        monotone=False,
    )


def _some(table: Table, count: int) -> Table:
    """Rows evenly spread over the table."""
    return select(table, np.linspace(0, len(table["record"]) - 1, count).astype(int))
