"""The detector's fitted models: logistic models whose terms are ramps.

A ramp is 0 below one knot, 1 above the next, and a straight line between them. A feature's ramps,
each with a weight, add up to a curve. The curve is level at both ends, so an extreme value of a
feature cannot give extreme log-odds.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._detector.measure.features import Features
from ecgqlib._detector.measure.rows import Array
from ecgqlib._types import Floats

WEIGHTS_PATH = Path(__file__).with_name("weights.json")
RAMP_MODELS = ("no_beat_model", "rhythm_model", "lead_risk_model", "single_lead_model")


def ramps(values: Floats, knots: Floats) -> Floats:
    """Find how far each feature has risen, from 0 to 1, between each two of its knots."""
    risen = (values[..., None] - knots[:, :-1]) / np.diff(knots)
    return np.asarray(risen.clip(0, 1))


@dataclass(frozen=True)
class RampModel:
    """A logistic model in which log-odds = bias + Σ weight × ramp."""

    names: tuple[str, ...]  # of the features that it uses
    knots: Floats  # (features, knots)
    weights: Floats  # (features, knots − 1)
    bias: float

    def terms(self, features: Mapping[str, Array]) -> Floats:
        """Compute what each feature adds to the log-odds. The features are the last axis."""
        return np.asarray(np.vecdot(ramps(self._values(features), self.knots), self.weights))

    def log_odds(self, features: Mapping[str, Array]) -> Floats:
        """Compute the bias plus the sum of `terms`.

        For speed, the ramps of all features lie in one row, so that one matrix product sums them.
        That takes under half the time of summing `terms`.
        """
        starts, widths, slopes = self._ramps_in_one_row
        ramps_per_feature = self.weights.shape[1]
        past_start = self._values(features).repeat(ramps_per_feature, axis=-1) - starts
        along_ramp = np.minimum(np.maximum(past_start, 0), widths)
        return np.asarray(self.bias + along_ramp @ slopes)

    def probability(self, features: Mapping[str, Array]) -> Floats:
        """Turn the log-odds into a probability."""
        return np.asarray(1 / (1 + np.exp(-self.log_odds(features))))

    def to_json(self) -> dict[str, Any]:
        """Give the model as plain lists, rounded as it is stored."""
        features = {}
        for name, knots, weights in zip(self.names, self.knots, self.weights, strict=True):
            features[name] = {
                "knots": knots.round(5).tolist(),
                "weights": weights.round(4).tolist(),
            }
        return {"bias": round(self.bias, 4), "features": features}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "RampModel":
        """Rebuild a model from what `to_json` gave."""
        features = stored["features"]
        knots = np.array([feature["knots"] for feature in features.values()])
        weights = np.array([feature["weights"] for feature in features.values()])
        return cls(tuple(features), knots, weights, stored["bias"])

    def _values(self, features: Mapping[str, Array]) -> Floats:
        """Gather the model's features into one array, in which they are the last axis."""
        values = np.array([features[name] for name in self.names], dtype=float)
        return values.transpose(*range(1, values.ndim), 0)

    @cached_property
    def _ramps_in_one_row(self) -> tuple[Floats, Floats, Floats]:
        """The start, the width and the slope of every ramp."""
        widths = np.diff(self.knots)
        return self.knots[:, :-1].ravel(), widths.ravel(), (self.weights / widths).ravel()


def chance_of_no_beat(model: RampModel, features: Features) -> Floats:
    """Estimate the chance that each lead shows no heartbeat. For a flat lead it is 1."""
    return np.where(features["flat share"] > 0.9, 1.0, model.probability(features))


@dataclass(frozen=True)
class Detector:
    """Everything that was fitted. docs/model-card.md says on which data."""

    no_beat_model: RampModel  # is this lead something other than an ECG with distinct beats?
    rhythm_model: RampModel  # does it look like ventricular tachycardia, flutter or fibrillation?
    lead_risk_model: RampModel  # does this lead, one of several, make the record unacceptable?
    single_lead_model: RampModel  # is this lead, the only one, too noisy to read?
    wiring_weights: Floats  # are two limb wires swapped? Shape (wirings, beat features + 1)
    # A lead with a located fault is bad above this risk. It was chosen on ECGAssess's labels.
    faulty_lead_risk: float = 0.005

    def to_json(self) -> dict[str, Any]:
        """Give the models as plain lists, rounded as they are stored."""
        stored: dict[str, Any] = {name: getattr(self, name).to_json() for name in RAMP_MODELS}
        stored["wiring_weights"] = self.wiring_weights.round(4).tolist()
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Detector":
        """Rebuild the models from what `to_json` gave."""
        models: dict[str, Any] = {name: RampModel.from_json(stored[name]) for name in RAMP_MODELS}
        return cls(**models, wiring_weights=np.array(stored["wiring_weights"]))


@cache
def shipped_detector() -> Detector:
    """Load the models that come with the package."""
    return Detector.from_json(json.loads(WEIGHTS_PATH.read_text(encoding="utf-8")))
