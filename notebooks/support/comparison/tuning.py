"""The tuned rows of notebook 06, apart from Langley's, which is in the notebook's cells.

Each method becomes a function like the notebook's `tuned_langley`: it chooses its thresholds on
the records of `train`, and judges those of `test`. Both are positions in `cohort.labels`.

The searches try the same thresholds in many folds. So what follows from the thresholds alone, with
no label, is computed once and kept with `cache`. On set A, that cuts Redmond's row from about 70 s
to 1.4 s, and saves 6 s in Kužílek's.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import ecgqlib as eq
from ecgqlib.methods import kuzilek, langley, maan, martinez, redmond
from support.comparison.cut_offs import fit_cut_offs
from support.kuzilek import with_both_labels

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
Measurements = TypeVar("Measurements", langley.Measurements, kuzilek.Measurements)
Options = Mapping[str, Sequence[Any]]  # the values to try for each threshold

JudgeFold = Callable[[Rows, Rows], tuple[Mask, Floats]]  # train, test -> verdicts, scores
SvmMargins = Callable[[Rows, Rows], Floats]  # train, test -> margins
# The notebook's `choose_thresholds` and `inner_margins`.
ChooseThresholds = Callable[[Callable[[Any], Mask], Any, Options, Rows], Any]
InnerMargins = Callable[[SvmMargins, Rows], Floats]

CHALLENGE_HZ = 500
LANGLEY_RULES_IN_MARTINEZ = ("flat line", "saturation", "baseline drift", "low amplitude")

# Multiples of a printed threshold. The last almost switches a rule off.
FACTORS = (0.25, 0.5, 0.7, 1, 1.4, 2, 3, 5, 10, 30, 1000)

FLAT_LINE_OPTIONS: Options = {"flat_s": [langley.PRINTED.flat_s * factor for factor in FACTORS]}
REDMOND_OPTIONS: Options = {
    "high_counts": (15, 30, 60, 120, 240, 1000),
    "low_counts": (1, 2.5, 5, 10, 20),
    "min_low_s": (1, 3, 6),
    "min_useful_s": (1, 3, 5, 8),
}
MARTINEZ_OPTIONS: Options = {
    "min_zeta": [step / 100 for step in range(101)],
    "conditions_reject": [False, True],
}
KUZILEK_OPTIONS = {
    name: [printed * factor for factor in FACTORS]
    for name, printed in vars(kuzilek.PRINTED).items()
    if "counts" in name  # the thresholds of the six rules
}
# Up to a weight of 0.1, even six broken rules cannot overrule the SVM. At 1, any one does.
KUZILEK_OPTIONS["rule_weight"] = [0, 0.1, 0.15, 0.18, 0.22, 0.3, 0.4, 1]


def stack(measurements: Sequence[Measurements]) -> Measurements:
    """Join the measurements of many records, so that one call can judge them all.

    Parameters
    ----------
    measurements : sequence of Measurements
        What a method's `measure` gave for each record.

    Returns
    -------
    Measurements
        Each field is an array of shape (records, leads).
    """
    arrays = {}
    for field in fields(measurements[0]):
        arrays[field.name] = np.array([getattr(measured, field.name) for measured in measurements])
    return replace(measurements[0], **arrays)


def inner_folds(cohort: eq.Cohort) -> Rows:
    """Put the labelled records into three folds in turn. Identical files share a fold.

    Parameters
    ----------
    cohort : Cohort
        The records.

    Returns
    -------
    array of int, shape (labelled records,)
        Each record's fold: 0, 1 or 2.
    """
    first_copy = {name: names[0] for names in eq.scoring.identical_groups(cohort) for name in names}
    originals = [first_copy.get(name, name) for name in cohort.labels.index]
    _, group_numbers = np.unique(originals, return_inverse=True)
    return group_numbers % 3


def other_tuned_methods(
    cohort: eq.Cohort,
    langley_measured: langley.Measurements,
    zeta: Floats,
    choose_thresholds: ChooseThresholds,
    inner_margins: InnerMargins,
) -> dict[str, JudgeFold]:
    """Prepare the flat line and the other four papers for the notebook's `cross_validate`.

    Parameters
    ----------
    cohort : Cohort
        The records. Only the labelled ones are used.
    langley_measured : langley.Measurements
        Langley's measurements of the labelled records, from `stack`.
    zeta : array, shape (labelled records,)
        Martínez-Tabares's score ζ of each labelled record.
    choose_thresholds, inner_margins : callable
        The notebook's functions of these names.

    Returns
    -------
    dict of str to callable
        For each row of the comparison, a function of `train` and `test`. It chooses thresholds
        on the training records, and gives the verdicts and the scores of the test records.
    """
    return {
        "flat line tuned": _flat_line(langley_measured, choose_thresholds),
        "redmond tuned": _redmond(cohort, choose_thresholds),
        "maan tuned": _maan(cohort),
        "martinez tuned": _martinez(zeta, langley_measured, choose_thresholds),
        "kuzilek tuned": _kuzilek(cohort, choose_thresholds, inner_margins),
    }


def _flat_line(measured: langley.Measurements, choose_thresholds: ChooseThresholds) -> JudgeFold:
    """Tune how long a lead may stay at one value."""
    longest_flat_s = measured.flat_s.max(axis=1)

    def keeps(limits: langley.Thresholds) -> Mask:
        return np.asarray(longest_flat_s < limits.flat_s)

    def judge_fold(train: Rows, test: Rows) -> tuple[Mask, Floats]:
        limits = choose_thresholds(keeps, langley.PRINTED, FLAT_LINE_OPTIONS, train)
        return keeps(limits)[test], -longest_flat_s[test]

    return judge_fold


def _redmond(cohort: eq.Cohort, choose_thresholds: ChooseThresholds) -> JudgeFold:
    """Tune two levels and two lengths of Redmond's masks."""
    # Each record's lead I becomes one lead of a single Record, so one call measures them all.
    # The copy lets Python free the other eleven leads.
    first_leads = [cohort[name]["I"].copy() for name in cohort.labels.index]
    measured = redmond.measure(eq.Record(first_leads, CHALLENGE_HZ))

    @cache
    def useful_share(limits: redmond.Thresholds) -> Floats:
        masked = redmond.decide(measured, limits).final
        return np.asarray((~masked).mean(axis=1))

    def keeps(limits: redmond.Thresholds) -> Mask:
        return useful_share(limits) > 0

    def judge_fold(train: Rows, test: Rows) -> tuple[Mask, Floats]:
        limits = choose_thresholds(keeps, redmond.PRINTED, REDMOND_OPTIONS, train)
        return keeps(limits)[test], useful_share(limits)[test]

    return judge_fold


def _maan(cohort: eq.Cohort) -> JudgeFold:
    """Tune Maan's eight cut-offs, with the fast search of `cut_offs.py`."""
    good = cohort.labels.to_numpy()
    correlations = np.array([maan.correlations(cohort[name]) for name in cohort.labels.index])
    threshold_names = [lead.lower() for lead in maan.LEADS]

    def judge_fold(train: Rows, test: Rows) -> tuple[Mask, Floats]:
        cut_offs = fit_cut_offs(correlations[train], good[train])
        limits = maan.Thresholds(**dict(zip(threshold_names, cut_offs, strict=True)))
        smallest_margin = maan.margins(correlations[test], limits).min(axis=1)
        return smallest_margin > 0, smallest_margin

    return judge_fold


def _martinez(
    zeta: Floats, measured: langley.Measurements, choose_thresholds: ChooseThresholds
) -> JudgeFold:
    """Tune the threshold on ζ, and whether the paper's four conditions reject a record."""
    # The conditions are Langley's first four rules, without the clause on several small leads.
    broken = langley.broken_rules(measured, langley.Thresholds(low_mv=0))
    meets_a_condition = np.any([broken[rule] for rule in LANGLEY_RULES_IN_MARTINEZ], axis=(0, 2))
    # Start from 0, because the working threshold was chosen on all the records.
    start = martinez.Thresholds(min_zeta=0)

    def rejected_by_conditions(limits: martinez.Thresholds) -> Mask:
        return np.asarray(meets_a_condition & limits.conditions_reject)

    def keeps(limits: martinez.Thresholds) -> Mask:
        return (zeta >= limits.min_zeta) & ~rejected_by_conditions(limits)

    def judge_fold(train: Rows, test: Rows) -> tuple[Mask, Floats]:
        limits = choose_thresholds(keeps, start, MARTINEZ_OPTIONS, train)
        scores = np.where(rejected_by_conditions(limits), zeta - 1, zeta)
        return keeps(limits)[test], scores[test]

    return judge_fold


def _kuzilek(
    cohort: eq.Cohort, choose_thresholds: ChooseThresholds, inner_margins: InnerMargins
) -> JudgeFold:
    """Tune the thresholds of Kužílek's six rules, and the rules' weight against the SVM."""
    good = cohort.labels.to_numpy()
    measured, features = _measure_for_kuzilek(cohort)
    compressed = np.arcsinh(features)

    @cache
    def points(limits: kuzilek.Thresholds) -> Floats:
        """Count the rules that each record breaks."""
        broken = kuzilek.broken_rules(measured, limits)
        return np.asarray(np.sum([leads.any(axis=1) for leads in broken.values()], axis=0))

    def svm_margins(train: Rows, test: Rows) -> Floats:
        """Fit an SVM to the flagged records of `train`, and give its margins on `test`."""
        flagged = points(kuzilek.PRINTED)[train] > 0
        seen = train[with_both_labels(flagged, good[train])]
        scaler = StandardScaler().fit(compressed[seen])
        seen_features = scaler.transform(compressed[seen])
        test_features = scaler.transform(compressed[test])
        # This is the SVM of notebook 05. `rbf_kernel` computes its kernel faster than `SVC` does.
        svm = SVC(kernel="precomputed", tol=1e-6).fit(rbf_kernel(seen_features), ~good[seen])
        return np.asarray(svm.decision_function(rbf_kernel(test_features, seen_features)))

    def judge_fold(train: Rows, test: Rows) -> tuple[Mask, Floats]:
        margins = inner_margins(svm_margins, train)

        def keeps(limits: kuzilek.Thresholds) -> Mask:
            total = kuzilek.weighted_sum(points(limits), margins, limits.rule_weight)
            return total <= limits.reject_above

        limits = choose_thresholds(keeps, kuzilek.PRINTED, KUZILEK_OPTIONS, train)
        margins[test] = svm_margins(train, test)
        accepted, scores = kuzilek.decide(measured, margins, limits)
        return accepted[test], scores[test]

    return judge_fold


def _measure_for_kuzilek(cohort: eq.Cohort) -> tuple[kuzilek.Measurements, Floats]:
    """Give the rules' measurements and the SVM's features, with a row for each labelled record."""
    measurements = []
    features = []
    for name in cohort.labels.index:
        counts = kuzilek.centred_counts(cohort[name])
        measurements.append(kuzilek.measure(counts))
        features.append(kuzilek.features(counts, CHALLENGE_HZ))
    return stack(measurements), np.array(features)
