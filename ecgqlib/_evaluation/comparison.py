"""Every method's verdicts on the labelled records. Whatever is fitted is judged held out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from ecgqlib._evaluation import combined as combined_study
from ecgqlib._evaluation import kuzilek as kuzilek_study
from ecgqlib._evaluation import maan as maan_study
from ecgqlib._evaluation import martinez as martinez_study
from ecgqlib._evaluation import redmond as redmond_study
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.methods import kuzilek, langley, martinez, redmond
from ecgqlib.methods._martinez_fit import CUTS, best_row
from ecgqlib.scoring._folds import SEEDS, Verdicts, _groups, cross_validated
from ecgqlib.scoring._metrics import labelled_rows

PAPERS = ("langley", "redmond", "maan", "martinez", "kuzilek")
JUDGES = (*PAPERS, "combined")
BASELINE = "flat line only"

Limits = TypeVar("Limits", bound=Any)  # a method's Thresholds
Judged = tuple[Mask, Floats]  # a verdict and a score for every record of the cohort

_FACTORS = (0.25, 0.5, 0.7, 1, 1.4, 2, 3, 5, 10, 30, 1000)  # the ends all but switch a rule off
_LANGLEY_OPTIONS = {
    name: [getattr(langley.PRINTED, name) * factor**direction for factor in _FACTORS]
    for direction, names in {
        1: ("flat_s", "saturation_s", "drift_mv", "high_mv", "spike_slope_mv"),
        -1: ("lowest_mv", "low_mv"),  # these two rules fire below their thresholds
    }.items()
    for name in names
}
_REDMOND_OPTIONS = {
    "high_counts": (15, 30, 60, 120, 240, 1000),
    "low_counts": (1, 2.5, 5, 10, 20),
    "min_low_s": (1, 3, 6),
    "min_useful_s": (1, 3, 5, 8),
}
_KUZILEK_OPTIONS = {
    name: [getattr(kuzilek.PRINTED, name) * factor for factor in _FACTORS]
    for name in vars(kuzilek.PRINTED)
    if "counts" in name
} | {"rule_weight": [0, 0.1, 0.15, 0.18, 0.22, 0.3, 0.4, 1]}  # from 7 rules overruling the SVM to 1


def _cross_validated(cohort: Cohort, fit: Callable[[Ints], Judged]) -> Verdicts:
    """`fit` may use the labels at the positions it is given. Only its other verdicts are kept."""
    rows = np.array(labelled_rows(cohort))

    def judge(train: Ints, test: Ints) -> Judged:
        accepted, scores = fit(train)
        return accepted[rows[test]], scores[rows[test]]

    return cross_validated(cohort, judge)


def tune(
    start: Limits, options: Mapping[str, Sequence[Any]], errors: Callable[[Limits], int]
) -> Limits:
    """Change whichever one threshold mends most errors, until no change helps."""
    best = min([start, *_neighbours(start, options)], key=errors)
    return start if best == start else tune(best, options, errors)


def _neighbours(limits: Limits, options: Mapping[str, Sequence[Any]]) -> list[Limits]:
    return [replace(limits, **{name: value}) for name in options for value in options[name]]


def _fixed(cohort: Cohort, judged: Judged) -> Verdicts:
    rows = labelled_rows(cohort)
    return Verdicts(judged[0][None, rows], judged[1][None, rows])


def _errors_on(cohort: Cohort, train: Ints) -> Callable[[Mask], int]:
    """Counts the wrong verdicts among the training records, and knows no other label."""
    rows, good = np.array(labelled_rows(cohort))[train], cohort.labels.to_numpy(bool)[train]
    return lambda accepted: int(np.count_nonzero(accepted[rows] != good))


def _tuned(
    cohort: Cohort,
    judge: Callable[[Limits], Judged],
    start: Limits,
    options: Mapping[str, Sequence[Any]],
) -> Verdicts:
    remembered = cache(judge)  # judging uses no label, so the folds can share it

    def fit(train: Ints) -> Judged:
        errors = _errors_on(cohort, train)
        return remembered(tune(start, options, lambda limits: errors(remembered(limits)[0])))

    return _cross_validated(cohort, fit)


def _baselines_and_langley(cohort: Cohort) -> dict[str, Verdicts]:
    each = [vars(langley.measure(record)) for record in cohort]
    measured = langley.Measurements(**{key: np.array([m[key] for m in each]) for key in each[0]})
    flat_s = measured.flat_s.max(axis=1)

    def judge(limits: langley.Thresholds) -> Judged:
        broken = np.any(list(langley.broken_rules(measured, limits).values()), axis=(0, 2))
        return ~broken, langley._score(measured, limits)

    def flat(limits: langley.Thresholds) -> Judged:
        return flat_s < limits.flat_s, -flat_s

    flat_options = {"flat_s": _LANGLEY_OPTIONS["flat_s"]}
    return {
        "accept everything": _fixed(cohort, (np.ones(len(cohort), bool), np.ones(len(cohort)))),
        BASELINE: _fixed(cohort, flat(langley.PRINTED)),
        "flat line tuned": _tuned(cohort, flat, langley.PRINTED, flat_options),
        "langley": _fixed(cohort, judge(langley.PRINTED)),
        "langley tuned": _tuned(cohort, judge, langley.PRINTED, _LANGLEY_OPTIONS),
    }


def _redmond(cohort: Cohort) -> dict[str, Verdicts]:
    measured = redmond_study.Measured(cohort)

    def judge(limits: redmond.Thresholds) -> Judged:
        useful = measured.scores(limits)
        return useful > 0, useful

    return {
        "redmond": _fixed(cohort, judge(redmond.PRINTED)),
        "redmond tuned": _tuned(cohort, judge, redmond.PRINTED, _REDMOND_OPTIONS),
    }


def _maan(cohort: Cohort) -> dict[str, Verdicts]:
    measured = maan_study.Measured(cohort)

    def fit(train: Ints) -> Judged:
        limits = measured.refit(train)
        return measured.accepted(limits), measured.scores(limits)

    return {
        "maan": _fixed(cohort, (measured.accepted(), measured.scores())),
        "maan tuned": _cross_validated(cohort, fit),
    }


def _martinez(cohort: Cohort) -> dict[str, Verdicts]:
    measured, cuts = martinez_study.Measured(cohort), CUTS
    zeta, right = measured.scores(), measured.correct_by_cut()
    vetoed = measured.broken.any(axis=1)

    def with_cut(train: Ints) -> Judged:
        return zeta >= cuts[best_row(right[:, train])], zeta

    def judge(limits: martinez.Thresholds) -> Judged:
        return measured.accepted(limits), zeta - (vetoed & limits.conditions_reject)

    # The search starts from no threshold at all, because the working one has seen every record.
    start = replace(martinez.WORKING, min_zeta=0)
    options = {"min_zeta": cuts.tolist(), "conditions_reject": [False, True]}
    literal = measured.accepted(martinez.PRINTED), measured.scores(martinez.PRINTED)
    return {
        "martinez literal": _fixed(cohort, literal),
        "martinez": _cross_validated(cohort, with_cut),
        "martinez tuned": _tuned(cohort, judge, start, options),
    }


def _kuzilek(cohort: Cohort) -> dict[str, Verdicts]:
    measured, rows = kuzilek_study.Measured(cohort), np.array(labelled_rows(cohort))
    groups = _groups(cohort)

    @cache
    def points(limits: kuzilek.Thresholds) -> Floats:
        return np.asarray(np.sum(list(measured.broken(limits).values()), axis=0))

    @cache
    def svm_of(train: tuple[int, ...]) -> kuzilek_study.Measured:
        return measured.refitted(np.array(train))

    def fit(train: Ints, limits: kuzilek.Thresholds = kuzilek.PRINTED) -> Judged:
        refitted = svm_of(tuple(train.tolist()))
        return refitted.accepted(limits), refitted.scores(limits)

    def fit_and_tune(train: Ints) -> Judged:
        # An SVM is too often right about its own training records, so tuning needs inner folds.
        margin, errors = np.zeros(len(cohort)), _errors_on(cohort, train)
        for part in range(3):
            aside = groups[train] % 3 == part
            svm, judged = measured.fit(train[~aside]), rows[train[aside]]
            margin[judged] = svm.decision_function(measured.features[judged])

        def cost(limits: kuzilek.Thresholds) -> int:
            total = kuzilek.weighted_sum(points(limits), margin, limits.rule_weight)
            return errors(total <= limits.reject_above)

        return fit(train, tune(kuzilek.PRINTED, _KUZILEK_OPTIONS, cost))

    broken = points(kuzilek.PRINTED)
    return {
        "kuzilek rules only": _fixed(cohort, (broken == 0, -broken)),
        "kuzilek": _cross_validated(cohort, fit),
        "kuzilek tuned": _cross_validated(cohort, fit_and_tune),
    }


def _combined(cohort: Cohort) -> dict[str, Verdicts]:
    measured = combined_study.Measured(cohort)
    probability = np.array([measured.held_out(seed) for seed in SEEDS])
    return {"combined": Verdicts(probability >= 0.5, probability)}


def compare(cohort: Cohort) -> dict[str, Verdicts]:
    """Every row of the comparison. A bare name is the method as `assess` runs it."""
    parts = (_baselines_and_langley, _redmond, _maan, _martinez, _kuzilek, _combined)
    return {name: verdicts for part in parts for name, verdicts in part(cohort).items()}
