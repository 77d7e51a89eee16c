"""Each paper with its thresholds chosen afresh, inside each set of training folds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

import ecgqlib as eq
from ecgqlib.methods import kuzilek, langley, maan, martinez, redmond
from ecgqlib.scoring import Verdicts
from support.comparison.cut_offs import fit_cut_offs
from support.kuzilek import with_both_labels

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
Judged = tuple[Mask, Floats]  # a verdict and a score for every record of the cohort
Fit = Callable[[Rows, Mask], Judged]  # from the training records' places and labels
Options = Mapping[str, Sequence[Any]]
Tune = Callable[[Any, Options, Callable[[Any], int]], Any]

FACTORS = (0.25, 0.5, 0.7, 1, 1.4, 2, 3, 5, 10, 30, 1000)  # the ends all but switch a rule off
LANGLEY_OPTIONS = {
    name: [getattr(langley.PRINTED, name) * factor**direction for factor in FACTORS]
    for direction, names in {
        1: ("flat_s", "saturation_s", "drift_mv", "high_mv", "spike_slope_mv"),
        -1: ("lowest_mv", "low_mv"),  # these two rules fire below their thresholds
    }.items()
    for name in names
}
REDMOND_OPTIONS = {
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
    name: [getattr(kuzilek.PRINTED, name) * factor for factor in FACTORS]
    for name in vars(kuzilek.PRINTED)
    if "counts" in name
} | {"rule_weight": [0, 0.1, 0.15, 0.18, 0.22, 0.3, 0.4, 1]}  # from 7 rules overruling the SVM to 1


def tuned_methods(cohort: eq.Cohort, tune: Tune, working: Verdicts) -> dict[str, Verdicts]:
    """`tune` is the notebook's search. `working` is the martinez row, whose scores are ζ."""
    rules = _stacked([langley.measure(record) for record in cohort])
    flat_s = rules.flat_s.max(axis=1)
    lead_i = redmond.measure(eq.Record([record["I"].copy() for record in cohort], 500))
    zeta = np.zeros(len(cohort))
    zeta[eq.scoring.labelled_rows(cohort)] = working.scores[0]
    four = list(langley.broken_rules(rules, langley.Thresholds(low_mv=0)).values())[:4]
    meets_a_condition = np.any(four, axis=(0, 2))

    def flat_line(limits: langley.Thresholds) -> Judged:
        return flat_s < limits.flat_s, -flat_s

    def six_rules(limits: langley.Thresholds) -> Judged:
        broken = np.any(list(langley.broken_rules(rules, limits).values()), axis=(0, 2))
        return ~broken, langley.score(rules, limits)

    def masks(limits: redmond.Thresholds) -> Judged:
        useful = (~redmond.decide(lead_i, limits).final).mean(axis=1)
        return useful > 0, useful

    def diversity(limits: martinez.Thresholds) -> Judged:
        vetoed = meets_a_condition & limits.conditions_reject
        return (zeta >= limits.min_zeta) & ~vetoed, zeta - vetoed

    fits = {
        "flat line": search(
            tune, flat_line, langley.PRINTED, {"flat_s": LANGLEY_OPTIONS["flat_s"]}
        ),
        "langley": search(tune, six_rules, langley.PRINTED, LANGLEY_OPTIONS),
        "redmond": search(tune, masks, redmond.PRINTED, REDMOND_OPTIONS),
        "maan": _maan(cohort),
        # From no threshold at all, because the working one has seen every record.
        "martinez": search(tune, diversity, martinez.Thresholds(min_zeta=0), MARTINEZ_OPTIONS),
        "kuzilek": _kuzilek(cohort, tune),
    }
    return {f"{name} tuned": five_deals(cohort, fit) for name, fit in fits.items()}


def five_deals(cohort: eq.Cohort, fit: Fit) -> Verdicts:
    """Of each fit, only the verdicts on the records that it has not seen are kept."""

    def judge(train: Rows, good: Mask, test: Rows) -> Floats:
        return np.asarray(np.column_stack(fit(train, good))[test])

    deals = np.array([eq.scoring.held_out(cohort, judge, seed) for seed in range(5)])
    accepted, scores = np.moveaxis(deals[:, eq.scoring.labelled_rows(cohort)], -1, 0)
    return Verdicts(accepted > 0, scores)


def search(tune: Tune, judge: Callable[[Any], Judged], start: Any, options: Options) -> Fit:
    remembered = cache(judge)  # judging uses no label, so the folds can share it

    def fit(train: Rows, good: Mask) -> Judged:
        def errors(limits: Any) -> int:
            return int(np.count_nonzero(remembered(limits)[0][train] != good))

        return remembered(tune(start, options, errors))

    return fit


def _stacked(each: Sequence[Any]) -> Any:
    """One set of Measurements with a row for each record."""
    return replace(each[0], **{k: np.array([vars(one)[k] for one in each]) for k in vars(each[0])})


def _maan(cohort: eq.Cohort) -> Fit:
    r = np.array([maan.correlations(record) for record in cohort])

    def fit(train: Rows, good: Mask) -> Judged:
        cut_offs = zip(map(str.lower, maan.LEADS), fit_cut_offs(r[train], good), strict=True)
        least = maan.margins(r, maan.Thresholds(**dict(cut_offs))).min(axis=1)
        return least > 0, least

    return fit


def _kuzilek(cohort: eq.Cohort, tune: Tune) -> Fit:
    counts = (kuzilek.centred_counts(record) for record in cohort)
    measured, rows = zip(
        *((kuzilek.measure(c), kuzilek.features(c, 500)) for c in counts), strict=True
    )
    rules, features = _stacked(measured), np.array(rows)
    inner_fold = _thirds(cohort)

    @cache
    def points(limits: kuzilek.Thresholds) -> Floats:
        broken = kuzilek.broken_rules(rules, limits).values()
        return np.asarray(np.sum([leads.any(axis=1) for leads in broken], axis=0))

    def svm_of(train: Rows, good: Mask) -> Pipeline:
        seen = with_both_labels(points(kuzilek.PRINTED)[train] > 0, good)
        svm = SVC(gamma="auto", tol=1e-6)
        steps = make_pipeline(FunctionTransformer(np.arcsinh), StandardScaler(), svm)
        return steps.fit(features[train[seen]], ~good[seen])

    def fit(train: Rows, good: Mask) -> Judged:
        # An SVM is too often right about its own training records, so tuning needs inner folds.
        margin = np.zeros(len(train))
        for aside in (inner_fold[train] == part for part in range(3)):
            svm = svm_of(train[~aside], good[~aside])
            margin[aside] = svm.decision_function(features[train[aside]])

        def errors(limits: kuzilek.Thresholds) -> int:
            total = kuzilek.weighted_sum(points(limits)[train], margin, limits.rule_weight)
            return int(np.count_nonzero((total <= limits.reject_above) != good))

        limits = tune(kuzilek.PRINTED, KUZILEK_OPTIONS, errors)
        unseen = np.setdiff1d(np.arange(len(cohort)), train)  # no other verdict is kept
        margins = np.zeros(len(cohort))
        margins[unseen] = svm_of(train, good).decision_function(features[unseen])
        return kuzilek.decide(rules, margins, limits)

    return fit


def _thirds(cohort: eq.Cohort) -> Rows:
    """0, 1 or 2 for each labelled record in turn. Identical files get the same."""
    first_copy = {name: names[0] for names in eq.scoring.identical_groups(cohort) for name in names}
    originals = [first_copy.get(name, name) for name in cohort.labels.index]
    thirds = np.zeros(len(cohort), dtype=np.intp)
    thirds[eq.scoring.labelled_rows(cohort)] = np.unique(originals, return_inverse=True)[1] % 3
    return thirds
