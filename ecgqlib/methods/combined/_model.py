"""Logistic models whose terms are ramps, and how their probabilities are pooled."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._types import Floats, Mask
from ecgqlib.methods.combined._bands import Array
from ecgqlib.methods.combined._features import Features

WEIGHTS = Path(__file__).parent.parent / "weights" / "combined.json"

# Twelve leads, each this likely to spoil the record, are just enough to reject it.
BAD_LEAD_RISK = 1 - 0.5 ** (1 / 12)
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
        values = np.array([features[name] for name in self.names], dtype=float)
        values = values.transpose(*range(1, values.ndim), 0)
        return np.asarray(np.vecdot(ramps(values, self.knots), self.weights))

    def probability(self, features: Mapping[str, Array]) -> Floats:
        return np.asarray(1 / (1 + np.exp(-self.bias - self.terms(features).sum(axis=-1))))


def chance_of_no_beat(model: RampModel, features: Features) -> Floats:
    return np.asarray(np.maximum(model.probability(features), features["flat share"] > 0.9))


def at_least_lost(risk: Floats, features: Features) -> Floats:
    """A lead drowned throughout is no better than a flat one. The labels hold too few to tell."""
    return np.asarray(np.maximum(risk, LOST_LEAD_RISK * (features["lost share"] > 0.9)))


def is_bad_lead(risk: Floats, no_beat: Array, flat_share: Array, *, alone: bool = False) -> Mask:
    """Stricter than the record's verdict, since the graders often forgave one useless lead."""
    risky = risk > (0.5 if alone else BAD_LEAD_RISK)
    return np.asarray(risky | (no_beat > 0.99) | (flat_share > 0.15))


def chance_acceptable(risk: Floats, no_beat: Array) -> Floats:
    """Some lead shows a heartbeat, and no lead spoils the record. Leads are the last axis.

    The risks were fitted on twelve leads, so any other number of leads stands in for twelve.
    """
    unspoiled = np.prod(1 - risk, axis=-1) ** (12 / risk.shape[-1])
    return np.asarray(unspoiled * (1 - no_beat.min(axis=-1)))


@dataclass(frozen=True)
class Detector:
    """Everything that is fitted."""

    no_beat: RampModel  # is this lead something other than an ECG?
    spoils: RampModel  # does this lead, one of several, spoil the record?
    handheld: RampModel  # is this lead, the only one, too noisy to read?
    wiring: Floats  # (wirings, beat features + 1)

    def lead_chances(self, features: Features, *, alone: bool) -> tuple[Floats, Floats]:
        """Each lead's risk of spoiling the record, and its chance of holding no heartbeat."""
        no_beat = chance_of_no_beat(self.no_beat, features)
        known = features | {"no heartbeat": no_beat}
        if not alone:
            return at_least_lost(self.spoils.probability(known), known), no_beat
        # Handheld recordings are hardly ever flat, so that model has not learnt to mind it.
        risks = [self.handheld.probability(known), no_beat, features["flat share"]]
        return at_least_lost(np.max(risks, axis=0), known), no_beat

    def to_json(self) -> dict[str, Any]:
        def model(fitted: RampModel) -> dict[str, Any]:
            rows = zip(fitted.names, fitted.knots.round(5), fitted.weights.round(4), strict=True)
            features = {name: {"knots": k.tolist(), "weights": w.tolist()} for name, k, w in rows}
            return {"bias": round(fitted.bias, 4), "features": features}

        models = {key: model(getattr(self, key)) for key in ("no_beat", "spoils", "handheld")}
        return models | {"wiring": self.wiring.round(4).tolist()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Detector":
        def model(key: str) -> RampModel:
            knots, weights = (
                np.array([feature[part] for feature in stored[key]["features"].values()])
                for part in ("knots", "weights")
            )
            return RampModel(tuple(stored[key]["features"]), knots, weights, stored[key]["bias"])

        return cls(model("no_beat"), model("spoils"), model("handheld"), np.array(stored["wiring"]))


@cache
def shipped() -> Detector:
    return Detector.from_json(json.loads(WEIGHTS.read_text(encoding="utf-8")))
