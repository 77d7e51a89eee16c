"""Kužílek's method. Six rules flag suspect records, and a support vector machine checks them.

Kužílek and colleagues, Computing in Cardiology 2011;38:453–456. Notebook 05 explains each step.

`assess` runs the whole method. It starts from `centred_counts`, and takes the paper's three steps:

1. The rules (section 2.1): `measure` and `broken_rules`.
2. The support vector machine, or SVM (section 2.2): `covariance`, `features` and `svm_margin`.
3. The decision (section 2.3): `weighted_sum` and `decide`.

The SVM that comes with the package was fitted to Challenge set A, so its accuracy on that set is
too high. `ecgqlib.compare` gives a held-out accuracy.
"""

from __future__ import annotations  # keeps the signatures short in help()

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._findings import with_caution
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats, Mask, PerLead
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.methods._common import check_limits, findings_from, leads_of, require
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
_PAPER_SAMPLES = 5000  # the length of a Challenge record, over which rule 2 sums
_LAG_S = 0.01  # our choice, because the paper gives no lag
_JOIN_S = 0.5  # peaks that are this close together in one lead make one finding
_IS_CHEST = np.isin(STANDARD_LEADS, CHEST_LEADS)
# Rule 3 gives Table 1's total only on the last seven columns of the Challenge's files.
# So aVL counts as a chest lead there.
_IN_RULE_3 = np.isin(STANDARD_LEADS, ("aVL", *CHEST_LEADS))
_UPPER_TRIANGLE = np.triu_indices(len(STANDARD_LEADS))
_WEIGHTS = Path(__file__).parent / "weights" / "kuzilek.npz"


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The thresholds of the six rules (Table 1), and of the decision (section 2.3).

    The rules are numbered by their rows in Table 1, and see each lead with its mean removed.
    A count is 5 µV, and `counts2` in a name means counts squared.

    Parameters
    ----------
    flat_counts2 : float, default 10
        Rule 1: no chest lead may have a variance below this.
    energy_counts2 : float, default 5e8
        Rule 2: no lead may have a sum of squares above this, over 5000 samples.
    chest_peak_counts : float, default 1200
        Rule 3: neither a chest lead nor aVL may go further than this above or below its mean.
    peak_counts : float, default 600
        Rule 4: no lead may go further than this above its mean.
    range_counts : float, default 1000
        Rule 5: no lead may have a range, from lowest to highest, above this.
    mean_variance_counts2 : float, default 5e3
        Rule 6: the mean of the twelve variances must not be above this.
    rule_weight : float, default 0.1
        The weight W1 of the rules' points, from 0 to 1. The SVM's weight W2 is 1 − W1. The paper
        gives no value. With our 0.1, the SVM can overrule even all six rules.
    reject_above : float, default 0
        A record is unacceptable if its weighted sum is above this.

    Raises
    ------
    ECGError
        If a value is not finite, a rule's threshold is negative, or `rule_weight` is not from
        0 to 1.

    Examples
    --------
    The SVM accepts this record with a few spikes. The rules alone reject it:

    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("spikes", "V2", start=4, end=5, size=4))
    >>> assess(record, Thresholds()).acceptable
    True
    >>> assess(record, Thresholds(rule_weight=1)).acceptable
    False
    """

    flat_counts2: float = 10
    energy_counts2: float = 5e8
    chest_peak_counts: float = 1200
    peak_counts: float = 600
    range_counts: float = 1000
    mean_variance_counts2: float = 5e3
    rule_weight: float = 0.1
    reject_above: float = 0

    def __post_init__(self) -> None:
        check_limits(self, signed=("rule_weight", "reject_above"))
        if not 0 <= self.rule_weight <= 1:
            raise ECGError(f"rule_weight is {self.rule_weight}. Give a share from 0 to 1.")


PRINTED = Thresholds()


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """The three values of each lead that the six rules need.

    `measure` makes them for one record. To judge many records at once, stack their values into
    arrays of shape (records, 12).

    Parameters
    ----------
    variance_counts2 : array of float, shape (12,)
        The variance, in counts squared.
    highest_counts : array of float, shape (12,)
        The highest sample, in counts from the lead's mean.
    lowest_counts : array of float, shape (12,)
        The lowest sample, in counts from the lead's mean. It is zero or negative.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> measured = measure(centred_counts(simulate()))
    >>> print(measured.highest_counts.max().round(-1))  # rule 4 allows 600
    220.0
    """

    variance_counts2: PerLead
    highest_counts: PerLead
    lowest_counts: PerLead


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Judge an ECG by Kužílek's six rules and support vector machine (SVM).

    Each broken rule gives the record one point. If it has any points, an SVM looks at the
    covariances between its leads, and votes for or against it. A weighted sum of the points and the
    vote gives the verdict.

    Parameters
    ----------
    record : Record
        It must have the twelve standard leads, for at least 2 s, sampled at 100 Hz or more, with no
        missing samples. Other channels are ignored.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    Assessment
        The verdict, and findings for the broken rules, even if the SVM overrules them. The score is
        from 0 to 1, and is above 0.5 for an acceptable record.

    Raises
    ------
    ECGError
        If the record lacks a standard lead, is too short, has too low a sampling rate, or has
        missing samples.

    Notes
    -----
    The paper names no unit. Its thresholds fit the Challenge's counts of 5 µV, so we use those.
    Table 1 gives each rule in a few words. We chose these readings because they match its totals:

    - The "covariance" of rule 2 is a lead's sum of squares about its mean. For a record of another
      length, we scale it to the Challenge's 5000 samples.
    - Rule 3 counts aVL as a chest lead.
    - Rules 3 and 4 measure from each lead's mean, and rule 4 looks only upwards.

    The paper leaves most of the SVM open, so these choices are ours. Notebook 05 tries others.

    - The kernel is a radial basis function, with LIBSVM's default width and C.
    - The lag of the lagged covariances is 10 ms.
    - The features are compressed by arcsinh and then standardised. The paper names no scaling.
    - The SVM learns only from records that break a rule, and has no vote on the others.
    - The weight of the rules, W1, is 0.1.

    The score and the findings are our additions. We fitted the SVM to set A, so a loop over that
    set gives too high an accuracy. `ecgqlib.compare` gives a held-out one.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> clean = simulate()
    >>> all_flat = clean.with_signal(0 * clean.signal)
    >>> assess(clean).acceptable, assess(all_flat).acceptable
    (True, False)

    One flat lead also breaks rule 1, but here the SVM overrules it:

    >>> print(assess(add_fault(clean, Fault("flat", "V3", start=0, end=10))))
    kuzilek: acceptable (score 0.64)
      V3 is flat.
    """
    counts = centred_counts(record)
    measured = measure(counts)
    margin = svm_margin(features(counts, record.fs))
    accepted, score = decide(measured, margin, limits)

    findings = _rule_findings(record, counts, broken_rules(measured, limits), limits)
    if findings and margin > 0:
        message = "The SVM finds the covariances like those of unacceptable records."
        findings.append(Finding("noise", None, 0.0, record.duration_s, message))
    if not accepted and not findings:
        message = "No rule is broken, but a threshold below 0 rejects even that."
        findings.append(Finding("noise", None, 0.0, record.duration_s, message))

    return Assessment(
        method="kuzilek",
        acceptable=bool(accepted),
        score=float(score),
        bad_leads=() if accepted else leads_of(record, findings),
        findings=with_caution(findings, _leads_for_caution(counts, limits)),
        fitted_to="set A",
    )


def centred_counts(record: Record) -> Floats:
    """Convert the twelve leads to the paper's unit, and subtract each lead's mean.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.

    Returns
    -------
    array of float, shape (12, samples)
        The samples in counts of 5 µV. The rows are I, II, III, aVR, aVL, aVF and V1 to V6.

    Examples
    --------
    One millivolt is 200 counts:

    >>> from ecgqlib.datasets import simulate
    >>> record = simulate()
    >>> counts = centred_counts(record)
    >>> print(round(np.ptp(counts[0]) / np.ptp(record["I"])))
    200
    """
    if set(record.leads) > set(STANDARD_LEADS):  # then a gap in another channel does not matter
        record = record.pick(STANDARD_LEADS)
    require(record, "kuzilek", min_s=2, min_hz=100, leads=STANDARD_LEADS)
    rows = [record.leads.index(lead) for lead in STANDARD_LEADS]
    # Making one copy and changing it in place saves about a sixth of the time of `assess`.
    counts = record.signal[rows]
    counts *= _COUNTS_PER_MV
    counts -= counts.mean(axis=1, keepdims=True)
    return counts


def measure(counts: Floats) -> Measurements:
    """Take the measurements for all six rules (section 2.1).

    Parameters
    ----------
    counts : array of float, shape (12, samples)
        The result of `centred_counts`.

    Returns
    -------
    Measurements
        The variance, the highest sample and the lowest sample of each lead.

    Examples
    --------
    >>> measure(np.array([[3.0, -1.0, -1.0, -1.0]]))  # one short lead, to check by hand
    Measurements(variance_counts2=array([3.]), highest_counts=array([3.]),
                 lowest_counts=array([-1.]))
    """
    # A dot product stores no array of squares, which saves a quarter of the time of `assess`.
    sum_of_squares = np.vecdot(counts, counts)
    return Measurements(
        variance_counts2=sum_of_squares / counts.shape[1],
        highest_counts=counts.max(axis=1),
        lowest_counts=counts.min(axis=1),
    )


def broken_rules(measured: Measurements, limits: Thresholds = PRINTED) -> dict[str, Mask]:
    """Find the leads that break each rule of Table 1.

    Parameters
    ----------
    measured : Measurements
        The result of `measure`, or the stacked results of many records.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    dict of str to array of bool, shape (12,) or (records, 12)
        True for each lead that breaks the rule. The keys, for rules 1 to 6, are "flat chest lead",
        "energy", "chest peak", "peak", "range" and "mean variance". Rule 6 is about all leads
        together, so it has one value in place of twelve.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("flat", "V3", start=0, end=10))
    >>> broken = broken_rules(measure(centred_counts(record)))
    >>> [rule for rule, leads in broken.items() if leads.any()]
    ['flat chest lead']
    """
    return {rule: ratios > 1 for rule, ratios in _rule_ratios(measured, limits).items()}


def _rule_ratios(measured: Measurements, limits: Thresholds) -> dict[str, Floats]:
    """Write each rule of Table 1 as a ratio, which is above 1 for a lead that breaks the rule."""
    variance = measured.variance_counts2
    highest = measured.highest_counts
    lowest = measured.lowest_counts
    least_variance = np.where(_IS_CHEST, limits.flat_counts2, 0.0)
    chest_peak = np.where(_IN_RULE_3, np.maximum(highest, -lowest), 0.0)
    mean_variance = variance.mean(axis=-1, keepdims=True)
    return {
        "flat chest lead": _ratio(least_variance, variance),  # rule 1
        "energy": _ratio(variance * _PAPER_SAMPLES, limits.energy_counts2),  # rule 2
        "chest peak": _ratio(chest_peak, limits.chest_peak_counts),  # rule 3
        "peak": _ratio(highest, limits.peak_counts),  # rule 4
        "range": _ratio(highest - lowest, limits.range_counts),  # rule 5
        "mean variance": _ratio(mean_variance, limits.mean_variance_counts2),  # rule 6
    }


def _ratio(numerator: Floats, denominator: Floats | float) -> Floats:
    """Divide, with a tiny number in place of a denominator of zero."""
    ratio = numerator / np.maximum(denominator, 1e-12)
    # Rounded, or floating-point error could put a range of exactly 1000 over a threshold of 1000.
    return np.asarray(ratio.round(9))


def covariance(counts: Floats, lag_samples: int = 0) -> Floats:
    """Compute the covariance of every pair of leads, with or without a time lag (section 2.2).

    Parameters
    ----------
    counts : array of float, shape (leads, samples)
        The result of `centred_counts`.
    lag_samples : int, default 0
        The lag, in samples.

    Returns
    -------
    array of float, shape (leads, leads)
        In counts squared. Row i, column j is the mean product of lead i and of lead j as it was
        `lag_samples` earlier.

    Examples
    --------
    The second lead repeats the first, one sample later. Only the lagged covariance shows that:

    >>> counts = np.array([[1.0, 0.0, -1.0, 0.0], [0.0, 1.0, 0.0, -1.0]])
    >>> covariance(counts)
    array([[0.5, 0. ],
           [0. , 0.5]])
    >>> covariance(counts, lag_samples=1).round(2)
    array([[ 0.  , -0.33],
           [ 0.67,  0.  ]])
    """
    overlap_samples = counts.shape[1] - lag_samples
    now = counts[:, lag_samples:]
    earlier = counts[:, :overlap_samples]
    return np.asarray(now @ earlier.T / overlap_samples)


def features(counts: Floats, fs: float, lag_s: float = _LAG_S) -> Floats:
    """List the covariances that the SVM takes as its input (section 2.2).

    Parameters
    ----------
    counts : array of float, shape (12, samples)
        The result of `centred_counts`.
    fs : float
        The sampling rate in hertz.
    lag_s : float, default 0.01
        The lag in seconds. The SVM of `svm_margin` was fitted with the default.

    Returns
    -------
    array of float, shape (222,)
        In counts squared. The matrix with no lag is symmetric, so it gives only its 78 different
        values. The lagged matrix is not, so all its 144 values follow.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> record = simulate()
    >>> features(centred_counts(record), record.fs).shape
    (222,)
    """
    unlagged = covariance(counts)
    lagged = covariance(counts, round(lag_s * fs))
    return np.concatenate([unlagged[_UPPER_TRIANGLE], lagged.ravel()])


def svm_margin(covariances: Floats) -> Floats:
    """Apply the SVM that we fitted to set A (section 2.2).

    It learnt only from records that break a rule, so its result means little for other records.

    Parameters
    ----------
    covariances : array of float, shape (222,) or (records, 222)
        The result of `features`, for one record or many.

    Returns
    -------
    array of float, shape () or (records,)
        The SVM's decision value. Above 0 means unacceptable, and further from 0 means more certain.

    Examples
    --------
    A record in which every lead is flat:

    >>> counts = np.zeros((12, 5000))
    >>> print(svm_margin(features(counts, fs=500)).round(1))
    1.6
    """
    svm = _shipped_svm()
    points = (np.arcsinh(covariances) - svm.mean) / svm.deviation
    kernel = np.exp(-svm.gamma * _squared_distances(points, svm.support_vectors))
    return np.asarray(kernel @ svm.weights + svm.bias)


@dataclass(frozen=True, kw_only=True)
class _Svm:
    """A fitted SVM as plain arrays, so that using it needs no scikit-learn."""

    mean: Floats  # of each feature after arcsinh, in the training records
    deviation: Floats  # the standard deviation of the same values
    support_vectors: Floats
    weights: Floats  # one for each support vector
    bias: Floats
    gamma: Floats  # the kernel is exp(−gamma × squared distance)


@cache
def _shipped_svm() -> _Svm:
    """Load the SVM that comes with the package."""
    with np.load(_WEIGHTS) as arrays:
        return _Svm(**{name: arrays[name].astype(np.float64) for name in arrays})


def _squared_distances(points: Floats, support_vectors: Floats) -> Floats:
    """Compute the squared distance from each point to each support vector."""
    # |a − b|² = |a|² + |b|² − 2 a·b. For 1000 records, this is 12 times as fast as subtracting.
    point_squares = np.vecdot(points, points)[..., None]
    support_squares = np.vecdot(support_vectors, support_vectors)
    return np.asarray(point_squares + support_squares - 2 * points @ support_vectors.T)


def weighted_sum(points: Floats, margin: Floats, rule_weight: float) -> Floats:
    """Add the rules' points and the SVM's vote, each with its weight (section 2.3).

    The vote is +1 for unacceptable and −1 for acceptable. A record with no points gets no vote.

    Parameters
    ----------
    points : array of int, shape () or (records,)
        The number of broken rules, from 0 to 6.
    margin : array of float, shape () or (records,)
        The result of `svm_margin`.
    rule_weight : float
        W1, from 0 to 1.

    Returns
    -------
    array of float, shape () or (records,)
        W1 × points + (1 − W1) × vote. The paper rejects a record if this is above 0.

    Examples
    --------
    Two records break three rules each. The SVM is against the first, and for the second:

    >>> weighted_sum(np.array([3, 3]), margin=np.array([0.8, -0.8]), rule_weight=0.1)
    array([ 1.2, -0.6])
    """
    svm_vote = np.where(margin > 0, 1, -1)
    vote = np.where(points > 0, svm_vote, 0)
    total = rule_weight * points + (1 - rule_weight) * vote
    # Rounded, or floating-point error could put a sum of exactly 0 over a threshold of 0.
    return np.asarray(total).round(9)


def decide(
    measured: Measurements, margin: Floats, limits: Thresholds = PRINTED
) -> tuple[Mask, Floats]:
    """Give the verdict from the rules and the SVM (section 2.3), and a score.

    Parameters
    ----------
    measured : Measurements
        The result of `measure`, or the stacked results of many records.
    margin : array of float, shape () or (records,)
        The result of `svm_margin`, or of an SVM of your own. Above 0 means unacceptable.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    accepted : bool, or array of bool, shape (records,)
        True if the weighted sum is not above `limits.reject_above`.
    score : float, or array of float, shape (records,)
        From 0 to 1, and above 0.5 for an accepted record.

    Notes
    -----
    The score is our addition, because the weighted sum takes too few values to rank records.
    Among records with the same verdict, those that break no rule come first, ranked by their
    distance from the nearest rule. The others follow, ranked by the SVM's margin.

    Examples
    --------
    This record breaks a rule, so the SVM's margin decides:

    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("flat", "V3", start=0, end=10))
    >>> measured = measure(centred_counts(record))
    >>> accepted, score = decide(measured, margin=np.array([1.0, -1.0]))
    >>> accepted, score.round(2)
    (array([False,  True]), array([0.07, 0.68]))
    """
    ratios_by_rule = _rule_ratios(measured, limits).values()
    worst_lead_ratios = np.array([ratios.max(axis=-1) for ratios in ratios_by_rule])
    points = (worst_lead_ratios > 1).sum(axis=0)
    accepted = weighted_sum(points, margin, limits.rule_weight) <= limits.reject_above

    rank_by_svm = 0.5 / (1 + np.exp(margin))  # from 0 to 0.5
    rank_by_nearest_rule = 1 - worst_lead_ratios.max(axis=0) / 2  # from 0.5 to 1, if none is broken
    rank = np.where(points > 0, rank_by_svm, rank_by_nearest_rule)
    lowest_score = np.where(accepted, 0.5, 0.0)
    return accepted, lowest_score + rank / 2


def _rule_findings(
    record: Record, counts: Floats, broken: dict[str, Mask], limits: Thresholds
) -> list[Finding]:
    """Describe each broken rule. Only rules 3 and 4 can give a time; the others span the record."""
    too_wide = f"spans over {limits.range_counts / _COUNTS_PER_MV:g} mV"
    findings = [
        *_whole_lead_findings(record, broken["flat chest lead"], "flat", "is flat"),
        *_whole_lead_findings(record, broken["energy"], "amplitude", "has far too much energy"),
        *_whole_lead_findings(record, broken["range"], "amplitude", too_wide),
    ]
    if broken["chest peak"].any():
        is_peak = np.abs(counts) > limits.chest_peak_counts
        what = f"is over {limits.chest_peak_counts / _COUNTS_PER_MV:g} mV from its mean"
        findings += _peak_findings(record, broken["chest peak"], is_peak, what)
    if broken["peak"].any():
        is_peak = counts > limits.peak_counts
        what = f"is over {limits.peak_counts / _COUNTS_PER_MV:g} mV above its mean"
        findings += _peak_findings(record, broken["peak"], is_peak, what)
    if broken["mean variance"].any():
        message = "The leads vary too much on average."
        findings.append(Finding("amplitude", None, 0.0, record.duration_s, message))
    return findings


def _whole_lead_findings(record: Record, breaks_rule: Mask, code: str, what: str) -> list[Finding]:
    """Make a finding that spans the record for each lead that breaks a rule."""
    return [
        Finding(code, lead, 0.0, record.duration_s, f"{lead} {what}.")
        for lead in _lead_names(breaks_rule)
    ]


def _peak_findings(record: Record, breaks_rule: Mask, is_peak: Mask, what: str) -> list[Finding]:
    """Make a finding for each peak in the leads that break a rule."""
    bad_leads = record.pick(_lead_names(breaks_rule))
    return findings_from(bad_leads, is_peak[breaks_rule], "amplitude", what, _JOIN_S)


def _lead_names(is_chosen: Mask) -> list[str]:
    """Name the standard leads for which a mask of twelve values is True."""
    return [STANDARD_LEADS[row] for row in np.flatnonzero(is_chosen)]


def _leads_for_caution(counts: Floats, limits: Thresholds) -> tuple[str, ...]:
    """Name the leads that must all have a "flat" finding before we warn about the heart.

    Rule 1 looks only at the chest leads, so a limb lead never gets that finding. If the limb leads
    are flat too, findings in the six chest leads are enough.
    """
    limb_variances = counts[~_IS_CHEST].var(axis=1)
    if limb_variances.max() >= limits.flat_counts2:
        return STANDARD_LEADS
    return CHEST_LEADS


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    from ecgqlib.methods._kuzilek_fit import REFIT  # here, because it imports scikit-learn

    return REFIT
