"""What `eq.compare` gives, laid out for reading."""

import pandas as pd

import ecgqlib as eq
from support.comparison.contestants import BASELINE


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The four scores, each with its interval in brackets."""
    shares = ("accuracy", "sensitivity", "specificity")
    columns = {f"{key} %": _with_interval(table, key, 100, ".1f") for key in shares}
    columns["AUROC"] = _with_interval(table, "auroc", 1, ".3f")
    return pd.DataFrame(columns, index=list(table.index))


def against_flat_line(table: pd.DataFrame) -> pd.DataFrame:
    others = table.drop(BASELINE, errors="ignore")
    columns = {
        "gain in accuracy, points": _with_interval(others, "gain", 100, "+.1f"),
        "errors mended": list(others["errors_mended"]),
        "errors made": list(others["errors_made"]),
        "p": ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in others["mcnemar_p"]],
    }
    return pd.DataFrame(columns, index=list(others.index))


def for_reviewers(table: pd.DataFrame) -> object:
    """Every column, folded away: four decimals, but two significant digits of a p-value."""
    rounded = table.round(4).assign(mcnemar_p=table["mcnemar_p"].map("{:.2g}".format))
    return eq.notebook.fold(rounded, "For reviewers: every column, as fractions")


def _with_interval(table: pd.DataFrame, key: str, scale: float, form: str) -> list[str]:
    triples = scale * table[[key, f"{key}_low", f"{key}_high"]].to_numpy()
    return [f"{value:{form}} ({low:{form}} to {high:{form}})" for value, low, high in triples]
