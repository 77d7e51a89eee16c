"""The combined detector on set A, always scored on records that the fit has not seen."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.methods import maan
from ecgqlib.methods._refit import select
from ecgqlib.methods.combined._features import IDEAS, Features, look_at
from ecgqlib.methods.combined._fit import by_record, fit_spoils
from ecgqlib.methods.combined._model import RampModel, at_least_lost, chance_acceptable, shipped
from ecgqlib.scoring._folds import SEEDS, folds

Fit = Callable[[Features, Mask], RampModel]


class Measured:
    """The features of every labelled record, in the order of `cohort.labels`."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.good = cohort.labels.to_numpy(dtype=bool)
        # The heartbeat model has seen nothing of set A, so it needs no refit in each fold.
        self.features = by_record((cohort[name] for name in cohort.labels.index), shipped().no_beat)

    def held_out_risks(
        self, seed: int, features: Features | None = None, fit: Fit = fit_spoils
    ) -> Floats:
        """Each lead's risk, from the fit to the other nine folds."""
        features = features or self.features
        risks = np.empty((len(self.good), 12))
        for train, test in folds(self.cohort, seed):
            model = fit(select(features, train), ~self.good[train])
            risks[test] = model.probability(select(features, test))
        return at_least_lost(risks, self.features)

    def chances(self, risks: Floats) -> Floats:
        return chance_acceptable(risks, self.features["no heartbeat"])

    def held_out(self, seed: int) -> Floats:
        """The cross-validated probability of acceptable."""
        return self.chances(self.held_out_risks(seed))

    @cached_property
    def risks_by_seed(self) -> list[Floats]:
        return [self.held_out_risks(seed) for seed in SEEDS]


def scores(good: Mask, chance: Floats) -> dict[str, float]:
    right = (chance >= 0.5) == good
    surest = np.argsort(-np.abs(chance - 0.5), kind="stable")[: round(0.9 * len(good))]
    return {
        "accuracy": float(right.mean()),
        "AUROC": float(roc_auc_score(good, chance)),
        "accuracy on the surest 90%": float(right[surest].mean()),
        "log loss": float(-np.log(np.where(good, chance, 1 - chance).clip(1e-6)).mean()),
    }


def scores_by_seed(measured: Measured) -> pd.DataFrame:
    rows = [scores(measured.good, measured.chances(risks)) for risks in measured.risks_by_seed]
    table = pd.DataFrame(rows, index=[f"seed {seed}" for seed in SEEDS])
    table.loc["mean"] = table.mean()
    return table


def ablation(measured: Measured) -> pd.DataFrame:
    """The scores on one shuffle, with one idea taken out of the fit, or one put in."""
    features, record = measured.features, next(iter(measured.cohort))
    look = look_at(record.signal, record.fs)
    ideas = {idea.__name__: set(idea(look)) for idea in IDEAS} | {"heartbeat": {"no heartbeat"}}
    risks = {"the whole detector": measured.risks_by_seed[0]}
    for idea, names in ideas.items():
        rest = {name: rows for name, rows in features.items() if name not in names}
        risks[f"without {idea}"] = measured.held_out_risks(0, rest)
    fits: dict[str, Fit] = {
        "without bends in the ramps": partial(fit_spoils, quantiles=(0.1, 0.995)),
        "without monotone weights": partial(fit_spoils, monotone=False),
        "without pooling in the fit": _fit_leads_to_record_labels,
    }
    risks |= {name: measured.held_out_risks(0, fit=fit) for name, fit in fits.items()}
    with_maan = features | {"unlike its reconstruction": -_maan_correlations(measured.cohort)}
    risks["with Maan's correlations"] = measured.held_out_risks(0, with_maan)
    rows = {name: scores(measured.good, measured.chances(each)) for name, each in risks.items()}
    return pd.DataFrame.from_dict(rows, orient="index")


def _fit_leads_to_record_labels(features: Features, bad: Mask) -> RampModel:
    """The naive way: call every lead of an unacceptable record bad."""
    each_its_own = {name: rows.reshape(-1, 1) for name, rows in features.items()}
    return fit_spoils(each_its_own, np.repeat(bad, 12))


def _maan_correlations(cohort: Cohort) -> Floats:
    """For all twelve leads: the four derived ones get the lower of I's and II's."""
    eight = np.nan_to_num([maan.correlations(cohort[name]) for name in cohort.labels.index])
    derived = np.repeat(eight[:, :2].min(axis=1, keepdims=True), 4, axis=1)
    return np.hstack([eight[:, :2], derived, eight[:, 2:]])
