"""What each of the combined detector's four models is fitted on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._lookalikes import NON_ECG_KINDS, non_ecg, unusual_hearts
from ecgqlib.datasets._noise import Noise
from ecgqlib.electrodes import swap_la_ll, swap_ra_la, swap_ra_ll
from ecgqlib.methods._refit import Refit, Table, select
from ecgqlib.methods.combined import _features, _swaps, _windows
from ecgqlib.methods.combined._bands import split_bands
from ecgqlib.methods.combined._features import Features
from ecgqlib.methods.combined._model import (
    Detector,
    RampModel,
    at_least_lost,
    chance_acceptable,
    chance_of_no_beat,
    shipped,
)
from ecgqlib.methods.combined._ramp_fit import any_lead_loss, fit_ramps, mean_window_loss
from ecgqlib.record import Record

_MOSTLY_FINE = (0.1, 0.7, 0.93, 0.995)  # knot quantiles where faults are rare
_EVEN = (0.02, 0.2, 0.4, 0.6, 0.8, 0.92, 0.99)
# These tell an ECG from other signals, but added nothing to the twelve-lead verdict.
_NOT_FOR_SPOILING = {
    "small QRS",
    "slow waves / QRS",
    "hiss / QRS",
    "hum / QRS",
    "lone peaks",
    "no peaks in the wave",
    "steps, not beats",
    "no rhythm",
}
# The handheld extract was picked to be rich in noisy records, so the model is told to expect fewer.
_NOISY_SHARE = 1 / 8
NOISE_FITTED_FROM_S = 1200  # experiments take their noise from before this


def measure(record: Record) -> Features:
    """A row for each lead of each window."""
    windows = _windows(record.signal.shape[1], record.fs)
    looks = (_features.look_at(record.signal[:, a:b], record.fs) for a, b in windows)
    return stack(map(_features.measure, looks))


def stack(tables: Iterable[Features]) -> Features:
    listed = list(tables)
    return {name: np.concatenate([table[name] for table in listed]) for name in listed[0]}


def _one_lead(table: Features) -> Features:
    return {name: values for name, values in table.items() if name != "out of step"}


def true_leads(unlabelled: Iterable[Record]) -> Features:
    """Leads that are surely ECG, model-labelled: calm, beating, and in step with the others."""
    table = stack(map(measure, [*unlabelled, *unusual_hearts(500, seed=0)]))
    beating = (table["lost share"] < 0.3) & (table["few clean beats"] < 0)
    return select(table, beating & (table["out of step"] < -0.6))


def fit_no_beat(ecg: Features, noise: Noise) -> RampModel:
    """True leads against simulated signals and real motion noise. It sees nothing of set A."""
    signals = [non_ecg(kind, seed) for kind in NON_ECG_KINDS for seed in range(500)]
    for start_s in range(NOISE_FITTED_FROM_S, int(noise.duration_s) - 10, 3):
        both = [noise.stretch("motion", 10, 360, start_s=start_s, channel=each) for each in (0, 1)]
        signals.append(Record(both, 360))
    others = stack(map(measure, signals))
    table = _one_lead(stack([ecg, others]))
    rows = np.arange(len(table["small"]))
    is_other = rows >= len(ecg["small"])
    return fit_ramps(
        table, rows, is_other, loss=mean_window_loss, quantiles=_EVEN, penalty=0.2, monotone=False
    )


def fit_spoils(
    features: Features, bad: Mask, quantiles: Sequence[float] = _MOSTLY_FINE, monotone: bool = True
) -> RampModel:
    """`features` are (records, leads); `bad` is each record's label."""
    table = {name: rows.ravel() for name, rows in features.items() if name not in _NOT_FOR_SPOILING}
    record = np.repeat(np.arange(len(bad)), next(iter(features.values())).shape[1])
    return fit_ramps(
        table, record, bad, loss=any_lead_loss, quantiles=quantiles, penalty=1.5, monotone=monotone
    )


def fit_handheld(
    recordings: Sequence[Features], noisy: Mask, ecg: Features, no_beat: RampModel
) -> RampModel:
    """Some true leads join the readable recordings, so that other recorders' leads pass too."""
    extra = select(ecg, np.linspace(0, len(ecg["small"]) - 1, 600).astype(int))
    table = _one_lead(stack([*recordings, extra]))
    table["no heartbeat"] = no_beat.probability(table)
    windows = [len(each["small"]) for each in recordings] + [1] * len(extra["small"])
    bad = np.append(noisy, np.zeros(len(extra["small"]), dtype=bool))
    record = np.repeat(np.arange(len(bad)), windows)
    model = fit_ramps(table, record, bad, loss=mean_window_loss, quantiles=_EVEN, penalty=1.5)
    odds_ratio = _NOISY_SHARE / (1 - _NOISY_SHARE) * (~noisy).sum() / noisy.sum()
    return replace(model, bias=model.bias + float(np.log(odds_ratio)))


def fit_wiring(records: Iterable[Record]) -> Floats:
    """Each record's average beat as it is, and as each swap would have made it."""
    examples = []
    for record in records:
        bands = split_bands(record.pick(_swaps.EIGHT_LEADS).signal, record.fs)
        if (beat := _swaps.average_beat(bands, range(8))) is not None:
            right = Record(beat, 1, _swaps.EIGHT_LEADS)
            wirings = [right, swap_ra_la(right), swap_ra_ll(right), swap_la_ll(right)]
            examples.append([_swaps.beat_features(each.signal) for each in wirings])
    kept = np.array(examples)
    for _ in range(2):  # some records were swapped to begin with; the first fit finds them
        model = LogisticRegression(C=0.1, fit_intercept=False, max_iter=1000, tol=1e-7)
        model.fit(np.concatenate(kept), np.tile(range(4), len(kept)))
        kept = kept[model.predict_proba(kept[:, 0])[:, 1:3].sum(axis=1) < 0.9]
    return np.asarray(model.coef_)


def by_record(records: Iterable[Record], no_beat: RampModel) -> Features:
    """Features of twelve-lead, one-window records, as (records, leads)."""
    table = {name: rows.reshape(-1, 12) for name, rows in stack(map(measure, records)).items()}
    return table | {"no heartbeat": chance_of_no_beat(no_beat, table)}


def fit_detector(
    set_a: Cohort, set_b: Cohort, noise: Noise, handheld: Sequence[Record], noisy: Mask
) -> Detector:
    ecg = true_leads(set_b)
    no_beat, labels = fit_no_beat(ecg, noise), set_a.labels
    features = by_record((set_a[name] for name in labels.index), no_beat)
    return Detector(
        no_beat=no_beat,
        spoils=fit_spoils(features, ~labels.to_numpy(dtype=bool)),
        handheld=fit_handheld([measure(record) for record in handheld], noisy, ecg, no_beat),
        wiring=fit_wiring(set_a[name] for name in labels.index[labels]),
    )


def _measure_for_refit(record: Record) -> Table:
    # The heartbeat model has seen nothing of set A, so it needs no refit in each fold.
    return {name: rows[0] for name, rows in by_record([record], shipped().no_beat).items()}


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    risks = at_least_lost(fit_spoils(seen, ~good).probability(unseen), unseen)
    chance = chance_acceptable(risks, unseen["no heartbeat"])
    return chance >= 0.5, chance


REFIT = Refit(_measure_for_refit, _judge)
