"""Six rules flag suspect records, and a support vector machine (SVM) gives a second opinion.

Kužílek and colleagues, Computing in Cardiology 2011;38:453–456. Notebook 05 explains each step.
The shipped SVM was fitted to Challenge set A, so its score on that set flatters it.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats, Mask, PerLead
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.methods._common import check_limits, findings_from, leads_of, require, with_caution
from ecgqlib.methods._refit import Refit
from ecgqlib.record import Record

__all__ = [
    "PRINTED",
    "Measurements",
    "Thresholds",
    "assess",
    "broken_rules",
    "centred_counts",
    "covariance",
    "decide",
    "features",
    "measure",
    "svm_margin",
    "weighted_sum",
]

_COUNTS_PER_MV = 200  # the paper's thresholds are in the Challenge's converter counts
_PAPER_SAMPLES = 5000
_LAG_S = 0.01  # the paper names none
_IS_CHEST = np.isin(STANDARD_LEADS, CHEST_LEADS)
# Table 1's total for rule 3 needs the files' last seven columns, so aVL counts as a chest lead.
_IN_RULE_3 = np.isin(STANDARD_LEADS, ("aVL", *CHEST_LEADS))
_UPPER_TRIANGLE = np.triu_indices(len(STANDARD_LEADS))
_WEIGHTS = Path(__file__).parent / "weights" / "kuzilek.npz"


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """Table 1 and section 2.3. A count is 5 µV, and `counts2` means counts squared."""

    flat_counts2: float = 10
    energy_counts2: float = 5e8
    chest_peak_counts: float = 1200
    peak_counts: float = 600
    range_counts: float = 1000
    mean_variance_counts2: float = 5e3
    rule_weight: float = 0.1  #: W1, which the paper does not give; W2 is 1 − W1
    reject_above: float = 0

    def __post_init__(self) -> None:
        check_limits(self, signed=("rule_weight", "reject_above"))
        if not 0 <= self.rule_weight <= 1:
            raise ECGError(f"rule_weight is {self.rule_weight}. Give a share from 0 to 1.")


PRINTED = Thresholds()


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """What the rules need to know. The 12 leads are the last axis, so records can be stacked."""

    variance_counts2: PerLead
    highest_counts: PerLead
    lowest_counts: PerLead


@dataclass(frozen=True, kw_only=True)
class _Svm:
    """A fitted SVM as plain arrays."""

    mean: Floats
    deviation: Floats
    support_vectors: Floats
    weights: Floats
    bias: Floats
    gamma: Floats


def centred_counts(record: Record) -> Floats:
    """The 12 leads in standard order, in converter counts, each with its mean removed."""
    if set(record.leads) > set(STANDARD_LEADS):  # a gap in another channel does not matter
        record = record.pick(STANDARD_LEADS)
    require(record, "kuzilek", min_s=2, min_hz=100, leads=STANDARD_LEADS)
    counts = record.signal[[record.leads.index(lead) for lead in STANDARD_LEADS]]
    counts *= _COUNTS_PER_MV
    counts -= counts.mean(axis=1, keepdims=True)
    return counts


def measure(counts: Floats) -> Measurements:
    """Three numbers a lead are enough for all six rules."""
    return Measurements(
        variance_counts2=np.vecdot(counts, counts) / counts.shape[1],
        highest_counts=counts.max(axis=1),
        lowest_counts=counts.min(axis=1),
    )


def _ratios(measured: Measurements, limits: Thresholds) -> dict[str, Floats]:
    """Each rule as one number over another. A lead breaks the rule where that exceeds 1."""
    variance, high, low = measured.variance_counts2, measured.highest_counts, measured.lowest_counts
    pairs: dict[str, tuple[Floats, Floats | float]] = {
        "flat chest lead": (np.where(_IS_CHEST, limits.flat_counts2, 0.0), variance),
        "energy": (variance * _PAPER_SAMPLES, limits.energy_counts2),
        "chest peak": (np.maximum(high, -low) * _IN_RULE_3, limits.chest_peak_counts),
        "peak": (high, limits.peak_counts),
        "range": (high - low, limits.range_counts),
        "mean variance": (variance.mean(axis=-1, keepdims=True), limits.mean_variance_counts2),
    }
    # Rounded, or floating-point error could push a range of exactly 1000 over 1000.
    return {rule: (a / np.maximum(b, 1e-12)).round(9) for rule, (a, b) in pairs.items()}


def broken_rules(measured: Measurements, limits: Thresholds = PRINTED) -> dict[str, Mask]:
    """For each rule, the leads that break it. The last rule has one entry, for all leads."""
    return {rule: ratio > 1 for rule, ratio in _ratios(measured, limits).items()}


def covariance(counts: Floats, lag_samples: int = 0) -> Floats:
    """Row i, column j: the mean of lead i now times lead j `lag_samples` earlier."""
    overlap = counts.shape[1] - lag_samples
    return np.asarray(counts[:, lag_samples:] @ counts[:, :overlap].T / overlap)


def features(counts: Floats, fs: float, lag_s: float = _LAG_S) -> Floats:
    """The 78 different covariances, then all 144 lagged ones, which are not symmetric."""
    lagged = covariance(counts, round(lag_s * fs))
    return np.concatenate([covariance(counts)[_UPPER_TRIANGLE], lagged.ravel()])


def svm_margin(covariances: Floats) -> Floats:
    """The shipped SVM's opinion of one row of `features`, or of many. Above 0 is unacceptable."""
    svm = _shipped_svm()
    point, support = (np.arcsinh(covariances) - svm.mean) / svm.deviation, svm.support_vectors
    lengths2 = np.vecdot(point, point)[..., None] + np.vecdot(support, support)
    distances2 = lengths2 - 2 * point @ support.T
    return np.asarray(np.exp(-svm.gamma * distances2) @ svm.weights + svm.bias)


@cache
def _shipped_svm() -> _Svm:
    with np.load(_WEIGHTS) as arrays:
        return _Svm(**{name: arrays[name].astype(np.float64) for name in arrays})


def weighted_sum(points: Floats, margin: Floats, rule_weight: float) -> Floats:
    """A point for each broken rule, and the SVM's vote of ±1 if there is any such point."""
    vote = np.where(margin > 0, 1, -1) * (points > 0)
    return np.asarray(rule_weight * points + (1 - rule_weight) * vote).round(9)


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Rules, SVM and weighted sum. The score is our addition, and is above 0.5 when accepted."""
    counts = centred_counts(record)
    measured, margin = measure(counts), svm_margin(features(counts, record.fs))
    accepted, score = decide(measured, margin, limits)
    findings = _rule_findings(record, counts, broken_rules(measured, limits), limits)
    if findings and margin > 0:
        message = "The SVM finds the covariances like those of unacceptable records."
        findings.append(Finding("noise", None, 0.0, record.duration_s, message))
    if not (accepted or findings):
        message = "No rule is broken, but a threshold below 0 rejects even that."
        findings.append(Finding("noise", None, 0.0, record.duration_s, message))
    # The rules look for a flat line in the chest leads only.
    limbs_move = counts[:6].var(axis=1).max() >= limits.flat_counts2
    may_be_flat = STANDARD_LEADS if limbs_move else STANDARD_LEADS[6:]
    return Assessment(
        method="kuzilek",
        acceptable=bool(accepted),
        score=float(score),
        bad_leads=() if accepted else leads_of(record, findings),
        findings=with_caution(findings, may_be_flat),
        fitted_to="set A",
    )


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    from ecgqlib.methods._kuzilek_fit import REFIT  # here, because it imports scikit-learn

    return REFIT


def decide(
    measured: Measurements, margin: Floats, limits: Thresholds = PRINTED
) -> tuple[Mask, Floats]:
    """The verdict, and a score from 0 to 1.

    The weighted sum takes too few values to rank records. So within each verdict, flagged records
    rank by the SVM's margin, and the unflagged above them by their distance from the nearest rule.
    """
    ratios = np.array([ratio.max(axis=-1) for ratio in _ratios(measured, limits).values()])
    points = (ratios > 1).sum(axis=0)
    accepted = weighted_sum(points, margin, limits.rule_weight) <= limits.reject_above
    merit = np.where(points > 0, 0.5 / (1 + np.exp(margin)), 1 - ratios.max(axis=0) / 2)
    return accepted, (accepted + merit) / 2


def _rule_findings(
    record: Record, counts: Floats, broken: dict[str, Mask], limits: Thresholds
) -> list[Finding]:
    """Only the two peak rules can point to a moment; the others describe a whole lead."""
    found = []
    for rule, code, what in (
        ("flat chest lead", "flat", "is flat"),
        ("energy", "amplitude", "has far too much energy"),
        ("range", "amplitude", f"spans over {limits.range_counts / _COUNTS_PER_MV:g} mV"),
    ):
        for lead in (STANDARD_LEADS[row] for row in np.flatnonzero(broken[rule])):
            found.append(Finding(code, lead, 0.0, record.duration_s, f"{lead} {what}."))
    for rule, limit, side in (
        ("chest peak", limits.chest_peak_counts, "from"),
        ("peak", limits.peak_counts, "above"),
    ):
        if rows := np.flatnonzero(broken[rule]).tolist():
            height = counts[rows] if side == "above" else np.abs(counts[rows])
            leads = record.pick([STANDARD_LEADS[row] for row in rows])
            what = f"is over {limit / _COUNTS_PER_MV:g} mV {side} its mean"
            found += findings_from(leads, height > limit, "amplitude", what, join_s=0.5)
    if broken["mean variance"].any():
        message = "The leads vary too much on average."
        found.append(Finding("amplitude", None, 0.0, record.duration_s, message))
    return found
