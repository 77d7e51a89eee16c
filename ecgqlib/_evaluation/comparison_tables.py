"""The comparison as tables: scores with intervals, disagreements, and doubtful labels."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from ecgqlib._evaluation.comparison import BASELINE, JUDGES, PAPERS
from ecgqlib._leads import LIMB_LEADS
from ecgqlib._types import Mask
from ecgqlib.datasets import Cohort
from ecgqlib.record import Record
from ecgqlib.scoring._folds import Verdicts
from ecgqlib.scoring._intervals import estimates
from ecgqlib.scoring._metrics import word_for

Results = Mapping[str, Verdicts]


def no_flat_lead(results: Results) -> Mask:
    """The labelled records in which no lead holds one value for a second."""
    return np.asarray(results[BASELINE].accepted[0])


def scores(cohort: Cohort, results: Results, among: Mask | None = None) -> pd.DataFrame:
    """Fractions, pooled over folds. Sensitivity is the share of unacceptable records rejected."""
    chosen = slice(None) if among is None else among
    good = cohort.labels.to_numpy(bool)[chosen]
    part = {
        name: Verdicts(verdicts.accepted[:, chosen], verdicts.scores[:, chosen])
        for name, verdicts in results.items()
    }
    return estimates(good, part, part[BASELINE].accepted[0])


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """For a file: four decimals, but two significant digits of a p-value."""
    return table.round(4).assign(mcnemar_p=table["mcnemar_p"].map("{:.2g}".format))


def _with_interval(table: pd.DataFrame, key: str, scale: float, form: str) -> list[str]:
    triples = scale * table[[key, f"{key}_low", f"{key}_high"]].to_numpy()
    return [f"{value:{form}} ({low:{form}} to {high:{form}})" for value, low, high in triples]


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The four scores, each with its interval in brackets."""
    shares = ("accuracy", "sensitivity", "specificity")
    columns = {f"{key} %": _with_interval(table, key, 100, ".1f") for key in shares}
    columns["AUROC"] = _with_interval(table, "auroc", 1, ".3f")
    return pd.DataFrame(columns, index=list(table.index))


def against_baseline(table: pd.DataFrame) -> pd.DataFrame:
    others = table.drop(BASELINE)
    columns = {
        "gain in accuracy, points": _with_interval(others, "gain", 100, "+.1f"),
        "errors mended": list(others["errors_mended"]),
        "errors made": list(others["errors_made"]),
        "p": ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in others["mcnemar_p"]],
    }
    return pd.DataFrame(columns, index=list(others.index))


def rejections(cohort: Cohort, results: Results) -> pd.DataFrame:
    """By record, whether each method rejects it under most of the seeds."""
    rejected = {name: results[name].accepted.mean(axis=0) < 0.5 for name in JUDGES}
    return pd.DataFrame(rejected, index=cohort.labels.index)


def disagreements(rejected: pd.DataFrame) -> pd.DataFrame:
    """For each pair of methods, the number of records that only one of the two rejects."""
    table = pd.DataFrame(0, index=rejected.columns, columns=rejected.columns)
    for one, other in combinations(rejected.columns, 2):
        table.loc[one, other] = table.loc[other, one] = (rejected[one] != rejected[other]).sum()
    return table


def _papers_against(rejected: pd.DataFrame) -> "pd.Series[int]":
    return rejected[list(PAPERS)].sum(axis=1)


def votes(cohort: Cohort, rejected: pd.DataFrame) -> pd.DataFrame:
    """Records by label, and by how many of the five papers reject them."""
    table = pd.crosstab(cohort.labels.map(word_for), _papers_against(rejected))
    table = table.reindex(columns=range(len(PAPERS) + 1), fill_value=0)
    return table.rename_axis(index=None, columns="papers that reject")


def disputed(rejected: pd.DataFrame) -> dict[str, list[str]]:
    """The records that split the five papers, grouped by who stands alone."""
    against = _papers_against(rejected)
    groups = {f"only {name} rejects": rejected[name] & (against == 1) for name in PAPERS}
    groups["two against three"] = against.isin([2, 3])
    groups |= {f"only {name} keeps": ~rejected[name] & (against == 4) for name in PAPERS}
    return {title: list(rejected.index[chosen]) for title, chosen in groups.items()}


def doubtful(cohort: Cohort, rejected: pd.DataFrame) -> dict[str, list[str]]:
    """The records whose label the samples, or nearly all five papers, speak against."""
    good, against, dead = cohort.labels, _papers_against(rejected), dead_leads(cohort) > 0
    groups = {
        "acceptable, with a dead lead": good & dead,
        "acceptable, yet 4 or 5 reject": good & ~dead & (against >= 4),
        "unacceptable, yet all 5 keep": ~good & (against == 0),
    }
    return {title: list(good.index[chosen]) for title, chosen in groups.items()}


def dead_leads(cohort: Cohort) -> "pd.Series[int]":
    """By labelled record, the number of leads that never change."""
    dead = (cohort._counts == cohort._counts[..., :1]).all(axis=2).sum(axis=1)
    return pd.Series(dead, index=list(cohort.names))[cohort.labels.index]


def limb_beat_mv(record: Record) -> float:
    """The tallest limb lead's range in a typical fifth of the record, which holds a beat or two."""
    fifths = record.pick(LIMB_LEADS).signal.reshape(len(LIMB_LEADS), 5, -1)
    return float(np.median(np.ptp(fifths, axis=2), axis=1).max())


def evidence(cohort: Cohort, rejected: pd.DataFrame) -> pd.DataFrame:
    """A row for each doubtful label, with measurements that a reader can check by eye."""
    rows, against = [], _papers_against(rejected)
    for doubt, names in doubtful(cohort, rejected).items():
        for name in names:
            record = cohort[name]
            span_mv = np.ptp(record.signal, axis=1)
            dead = " ".join(np.array(record.leads)[span_mv == 0])
            widest = f"{span_mv.max():.1f} mV in {record.leads[span_mv.argmax()]}"
            rows.append([name, doubt, against[name], dead, widest, round(limb_beat_mv(record), 2)])
    measured = ["papers that reject", "dead lead", "widest swing", "limb beats, mV"]
    return pd.DataFrame(rows, columns=["record", "label and doubt", *measured])
