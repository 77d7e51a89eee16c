"""Logistic models whose terms are ramps, and how their probabilities are pooled."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._detector.features import Features
from ecgqlib._detector.rows import Array, share
from ecgqlib._types import Floats, Mask

WEIGHTS = Path(__file__).with_name("weights.json")
RAMP_MODELS = ("no_beat", "rhythm", "spoils", "handheld")

# Twelve leads, each this likely to spoil the record, are just enough to reject it.
BAD_LEAD_RISK = 1 - 0.5 ** (1 / 12)
FAULTY_LEAD_RISK = 0.005  # enough for a lead with a located fault; chosen on ECGAssess's labels
LOST_LEAD_RISK = 0.7  # a little under what the fit gives a flat lead


def ramps(values: Floats, knots: Floats) -> Floats:
    """How far each feature has climbed, from 0 to 1, between each two of its knots."""
    climbed = (values[..., None] - knots[:, :-1]) / (knots[:, 1:] - knots[:, :-1])
    return np.asarray(climbed.clip(0, 1))


@dataclass(frozen=True)
class RampModel:
    """Log-odds = bias + Σ weight × ramp. Ramps level off, so no wild value can run away."""

    names: tuple[str, ...]
    knots: Floats  # (features, knots)
    weights: Floats  # (features, knots − 1)
    bias: float

    def terms(self, features: Mapping[str, Array]) -> Floats:
        """What each feature adds to the log-odds; features are the last axis."""
        return np.asarray(np.vecdot(ramps(self._values(features), self.knots), self.weights))

    def log_odds(self, features: Mapping[str, Array]) -> Floats:
        """The bias plus the sum of `terms`, with all ramps in one row, which is far quicker."""
        feet, widths, slopes = self._all_ramps
        climbed = self._values(features).repeat(self.weights.shape[1], axis=-1) - feet
        return np.asarray(self.bias + np.minimum(np.maximum(climbed, 0), widths) @ slopes)

    def probability(self, features: Mapping[str, Array]) -> Floats:
        return np.asarray(1 / (1 + np.exp(-self.log_odds(features))))

    def _values(self, features: Mapping[str, Array]) -> Floats:
        values = np.array([features[name] for name in self.names], dtype=float)
        return values.transpose(*range(1, values.ndim), 0)

    @cached_property
    def _all_ramps(self) -> tuple[Floats, Floats, Floats]:
        widths = np.diff(self.knots)
        return self.knots[:, :-1].ravel(), widths.ravel(), (self.weights / widths).ravel()


def chance_of_no_beat(model: RampModel, features: Features) -> Floats:
    return np.asarray(np.maximum(model.probability(features), features["flat share"] > 0.9))


def at_least_lost(risk: Floats, features: Features) -> Floats:
    """A lead drowned throughout is no better than a flat one. The labels hold too few to tell."""
    return np.asarray(np.maximum(risk, LOST_LEAD_RISK * is_lost(features)))


def is_lost(features: Features) -> Mask:
    return np.asarray(features["lost share"] > 0.9)


def is_bad_lead(
    risk: Array,
    features: Features,
    has_fault: Mask,
    faulty_from: float = FAULTY_LEAD_RISK,
    *,
    alone: bool = False,
) -> Mask:
    """Stricter than the record's verdict, since the graders often forgave one useless lead."""
    limit = 0.5 if alone else np.where(has_fault, faulty_from, BAD_LEAD_RISK)
    useless = (features["no heartbeat"] > 0.99) | (features["flat share"] > 0.15)
    return np.asarray((risk > limit) | useless)


def chance_acceptable(risk: Array, features: Features) -> Floats:
    """Some lead shows a heartbeat, and no lead spoils the record. Leads are the last axis.

    The risks were fitted on twelve leads. Of fewer, the missing are taken to be like the best.
    """
    leads = risk.shape[-1]
    if leads == 1:
        return np.asarray(1 - risk[..., 0])
    unspoiled = (1 - risk).prod(axis=-1) ** min(12 / leads, 1)
    unspoiled *= (1 - risk.min(axis=-1)) ** max(12 - leads, 0)
    return np.asarray(unspoiled * (1 - features["no heartbeat"].min(axis=-1)))


def chance_of_rhythm(features: Features) -> Floats:
    """One heart drives all leads, so they vote. Lost ones abstain, and half must be left."""
    votes = ~is_lost(features)
    log_odds = (features["ventricular"] * votes).sum(axis=-1) / np.maximum(votes.sum(axis=-1), 1)
    return np.asarray((share(votes) >= 0.5) / (1 + np.exp(-log_odds)))


@dataclass(frozen=True)
class Detector:
    """Everything that is fitted."""

    no_beat: RampModel  # is this lead something other than an ECG?
    rhythm: RampModel  # does it look like ventricular tachycardia, flutter or fibrillation?
    spoils: RampModel  # does this lead, one of several, spoil the record?
    handheld: RampModel  # is this lead, the only one, too noisy to read?
    wiring: Floats  # (wirings, beat features + 1)

    def with_kinds(self, features: Features) -> Features:
        """The features, and what the first two models make of each lead."""
        no_beat = chance_of_no_beat(self.no_beat, features)
        return features | {"no heartbeat": no_beat, "ventricular": self.rhythm.log_odds(features)}

    def risks(self, features: Features, *, alone: bool) -> Floats:
        """Each lead's risk of spoiling the record, from what `with_kinds` gave."""
        if not alone:
            return at_least_lost(self.spoils.probability(features), features)
        # Handheld recordings are hardly ever flat or no ECG, so that model does not mind either.
        no_beat = features["no heartbeat"]
        others = np.maximum(no_beat * (no_beat > 0.5), features["flat share"])
        return at_least_lost(np.maximum(self.handheld.probability(features), others), features)

    def to_json(self) -> dict[str, Any]:
        def model(fitted: RampModel) -> dict[str, Any]:
            rows = zip(fitted.names, fitted.knots.round(5), fitted.weights.round(4), strict=True)
            features = {name: {"knots": k.tolist(), "weights": w.tolist()} for name, k, w in rows}
            return {"bias": round(fitted.bias, 4), "features": features}

        models = {key: model(getattr(self, key)) for key in RAMP_MODELS}
        return models | {"wiring": self.wiring.round(4).tolist()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Detector":
        def model(key: str) -> RampModel:
            knots, weights = (
                np.array([feature[part] for feature in stored[key]["features"].values()])
                for part in ("knots", "weights")
            )
            return RampModel(tuple(stored[key]["features"]), knots, weights, stored[key]["bias"])

        return cls(**{key: model(key) for key in RAMP_MODELS}, wiring=np.array(stored["wiring"]))


@cache
def shipped() -> Detector:
    return Detector.from_json(json.loads(WEIGHTS.read_text(encoding="utf-8")))
