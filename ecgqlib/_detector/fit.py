"""Fit the one model that learns the verdict from set A's labels, as cross-validation must.

The other models never see those labels, or play no part in a verdict. `make fit` fits them all.
"""

from dataclasses import replace

import numpy as np

from ecgqlib._detector.decide import decide
from ecgqlib._detector.measure import measure_record
from ecgqlib._detector.measure.features import Features
from ecgqlib._detector.models import Detector, RampModel, chance_of_no_beat, shipped_detector
from ecgqlib._detector.ramp_fit import any_lead_loss, fit_ramps
from ecgqlib._types import Floats, Mask
from ecgqlib.record import Record

_KNOT_QUANTILES = (0.1, 0.7, 0.93, 0.995)  # most are near the top, because faults are rare
# The features left out tell an ECG from other signals, but added nothing to this verdict.
_RISK_FEATURES = (
    "flat share", "lifeless share", "lost share", "no calm stretch", "small", "quiet seconds",
    "never quiet", "largest swing", "uneven", "baseline steps", "baseline steps / QRS",
    "loudest hiss", "floor / QRS", "ripple / QRS", "no peaks", "unlike beats", "odd beats",
    "few clean beats", "unequal beats", "many beats", "few beats", "out of step", "no heartbeat",
)  # fmt: skip


def measure_for_refit(record: Record) -> Features:
    """Measure a record, and add the one feature that comes from a model which is not fitted again.

    Without this, each of the fifty fits would compute it anew, and take a third longer.
    """
    return with_no_heartbeat(measure_record(record), shipped_detector().no_beat_model)


def with_no_heartbeat(features: Features, no_beat_model: RampModel) -> Features:
    """Add each lead's chance of showing no heartbeat, which the lead risks use as a feature."""
    return features | {"no heartbeat": chance_of_no_beat(no_beat_model, features)}


def refit_and_decide(train: Features, good: Mask, test: Features) -> tuple[Mask, Floats]:
    """Fit on the training records and their labels. Gives each test record's verdict and score."""
    decision = decide(test, refitted_detector(train, good))
    return decision.acceptable, decision.chance


def refitted_detector(train: Features, good: Mask) -> Detector:
    """Give the shipped detector with its lead risks fitted anew, on these records alone."""
    return replace(shipped_detector(), lead_risk_model=fit_lead_risk_model(train, good))


def fit_lead_risk_model(features: Features, good: Mask) -> RampModel:
    """Fit each lead's risk to the labels of whole records.

    Each feature has the shape (records, leads). They must include "no heartbeat".
    """
    records, leads = features["no heartbeat"].shape
    return fit_ramps(
        table={name: features[name].ravel() for name in _RISK_FEATURES},
        record_of_row=np.repeat(np.arange(records), leads),
        is_positive=~good,
        loss=any_lead_loss,
        quantiles=_KNOT_QUANTILES,
        penalty=1.5,
    )
