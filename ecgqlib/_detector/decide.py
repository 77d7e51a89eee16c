"""Step 2, decide: turn the features of each lead into a verdict.

`decide` is the only place where a window gets its verdict. `assess` calls it on one window, and
cross-validation on many records at once. So in every array here, the leads are the last axis.

A recording of one window has that window's verdict. For a longer one, `recording.py` takes the mean
of the windows' chances.
"""

from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.measure.features import Features
from ecgqlib._detector.models import Detector, chance_of_no_beat
from ecgqlib._types import Floats, Mask

ACCEPTABLE_FROM = 0.5

# A lead's risk is the chance that this lead makes the whole record unacceptable.
_BAD_LEAD_RISK = 1 - 0.5 ** (1 / 12)  # twelve leads with this risk are just enough to reject
_LOST_LEAD_RISK = 0.7  # a little under what the fitted model gives a flat lead
_FITTED_LEADS = 12  # the number of leads in the records that the risks were fitted on


@dataclass(frozen=True)
class Decision:
    """The verdict on a window, and what it rests on. Many records have a row each."""

    chance: Floats  # that the window is acceptable
    is_ventricular: Mask  # it looks like ventricular tachycardia, flutter or fibrillation
    is_wrong_scale: Mask  # every lead is far too large or too small, as with a wrong unit
    is_neutral_swap: Mask  # the right arm and right leg wires are swapped
    no_lead_has_beats: Mask
    is_bad_lead: Mask  # for each lead
    no_beat: Floats  # for each lead, the chance that it shows no heartbeat

    @property
    def acceptable(self) -> Mask:
        """The verdict."""
        return self.chance >= ACCEPTABLE_FROM


def decide(features: Features, detector: Detector) -> Decision:
    """Decide whether a window is acceptable, and which of its leads are bad.

    A window is acceptable if some lead shows a heartbeat, and no lead is likely to make it
    unreadable. Two things look like faults and must not reject it: a swapped neutral wire, and a
    ventricular rhythm.
    """
    is_lost = _is_lost(features)
    no_beat = chance_of_no_beat(detector.no_beat_model, features)
    no_beat = np.where(features["absent"], 1.0, no_beat)
    risk = _lead_risks(features | {"no heartbeat": no_beat}, is_lost, detector)
    no_lead_has_beats = no_beat.min(axis=-1) > 0.5
    is_bad_lead = _find_bad_leads(risk, no_beat, features, detector.faulty_lead_risk)
    is_bad_lead |= no_lead_has_beats[..., None]

    # An abnormal heart is not a bad signal. But a trace in the wrong unit shows no rhythm at all.
    rhythm = chance_of_rhythm(detector.rhythm_model.log_odds(features), is_lost)
    is_wrong_scale = (features["wrong scale"] | features["absent"]).all(axis=-1)
    is_ventricular = (rhythm > 0.5) & ~is_wrong_scale

    # A swapped neutral wire explains why lead II is empty, so that lead is no reason to reject.
    # We believe the swap only if some lead that shows it is good.
    is_neutral_swap = (features["neutral swap"] & ~is_bad_lead).any(axis=-1) & ~is_ventricular
    risk = np.where(is_neutral_swap[..., None] & features["is lead II"], 0.0, risk)

    chance = chance_acceptable(risk, no_beat)
    return Decision(
        chance=np.where(is_ventricular, np.maximum(chance, rhythm), chance),
        is_ventricular=is_ventricular,
        is_wrong_scale=np.asarray(is_wrong_scale),
        is_neutral_swap=is_neutral_swap,
        no_lead_has_beats=no_lead_has_beats,
        # The risks assume distinct beats. Without those, only a lost lead is known to be bad.
        is_bad_lead=np.where(is_ventricular[..., None], is_lost, is_bad_lead),
        no_beat=no_beat,
    )


def _lead_risks(features: Features, is_lost: Mask, detector: Detector) -> Floats:
    """Estimate each lead's risk. The features must include "no heartbeat"."""
    no_beat = features["no heartbeat"]
    if no_beat.shape[-1] > 1:
        risk = detector.lead_risk_model.probability(features)
    else:
        # This model was fitted on handheld recordings. Those are almost never flat or without a
        # heartbeat, so it has not learned to reject either, and we add both here.
        risk = detector.single_lead_model.probability(features)
        risk = np.maximum(risk, features["flat share"])
        risk = np.maximum(risk, np.where(no_beat > 0.5, no_beat, 0))
    # A lead that is lost in noise is no better than a flat one. Set A has too few to learn that.
    risk = np.where(is_lost, np.maximum(risk, _LOST_LEAD_RISK), risk)
    return np.where(features["absent"], _LOST_LEAD_RISK, risk)


def chance_acceptable(risk: Floats, no_beat: Floats) -> Floats:
    """Combine the leads: the chance that one shows a heartbeat, and none makes the record bad.

    The risks were fitted on twelve leads. With fewer, the missing leads are taken to be like the
    best one. With more, the product is scaled back to twelve.
    """
    leads = risk.shape[-1]
    if leads == 1:
        return np.asarray(1 - risk[..., 0])
    no_lead_is_bad = (1 - risk).prod(axis=-1)
    if leads > _FITTED_LEADS:
        no_lead_is_bad **= _FITTED_LEADS / leads
    elif leads < _FITTED_LEADS:
        no_lead_is_bad *= (1 - risk.min(axis=-1)) ** (_FITTED_LEADS - leads)
    some_lead_has_beats = 1 - no_beat.min(axis=-1)
    return np.asarray(no_lead_is_bad * some_lead_has_beats)


def chance_of_rhythm(log_odds: Floats, is_lost: Mask) -> Floats:
    """Combine the leads' log-odds of a ventricular rhythm into one chance.

    One heart drives all leads, so we take the mean. Lost leads are left out, and if they are more
    than half of the leads, the chance is 0.
    """
    is_counted = ~is_lost
    counted = is_counted.sum(axis=-1)
    mean_log_odds = np.where(is_counted, log_odds, 0).sum(axis=-1) / np.maximum(counted, 1)
    chance = 1 / (1 + np.exp(-mean_log_odds))
    return np.where(counted >= is_lost.shape[-1] / 2, chance, 0.0)


def _is_lost(features: Features) -> Mask:
    """Find the leads that are absent, or flat or full of noise nearly all the time."""
    return np.asarray((features["lost share"] > 0.9) | features["absent"])


def _find_bad_leads(
    risk: Floats, no_beat: Floats, features: Features, faulty_lead_risk: float
) -> Mask:
    """Give each lead its own verdict.

    It is stricter than the verdict on the record, because the graders often accepted a record with
    one useless lead. A lead with a located fault has a lower threshold.
    """
    if risk.shape[-1] == 1:
        is_risky = risk > 0.5
    else:
        is_risky = risk > np.where(features["has fault"], faulty_lead_risk, _BAD_LEAD_RISK)
    is_useless = (no_beat > 0.99) | (features["flat share"] > 0.15)
    return np.asarray(is_risky | is_useless)
