"""The table that `eq.compare` gives, laid out for reading."""

import pandas as pd

import ecgqlib as eq
from support.comparison.contestants import BASELINE


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """Show the accuracy, sensitivity, specificity and AUROC, each with its interval in brackets.

    Parameters
    ----------
    table : DataFrame
        What `eq.compare` gave.

    Returns
    -------
    DataFrame of str
        A row for each method. All but the AUROC are percentages.
    """
    columns = {
        "accuracy %": _with_interval(table, "accuracy", scale=100, style=".1f"),
        "sensitivity %": _with_interval(table, "sensitivity", scale=100, style=".1f"),
        "specificity %": _with_interval(table, "specificity", scale=100, style=".1f"),
        "AUROC": _with_interval(table, "auroc", scale=1, style=".3f"),
    }
    return pd.DataFrame(columns, index=list(table.index))


def against_flat_line(table: pd.DataFrame) -> pd.DataFrame:
    """Show how each method differs from the flat-line rule, with McNemar's test.

    Parameters
    ----------
    table : DataFrame
        What `eq.compare` gave.

    Returns
    -------
    DataFrame
        A row for each method but the flat line: its gain in accuracy in percentage points, how
        many of the flat line's errors it corrects, how many new errors it makes, and the p-value.
    """
    others = table.drop(BASELINE, errors="ignore")
    columns = {
        "gain in accuracy, points": _with_interval(others, "gain", scale=100, style="+.1f"),
        "errors mended": list(others["errors_mended"]),
        "errors made": list(others["errors_made"]),
        "p": _p_values(others),
    }
    return pd.DataFrame(columns, index=list(others.index))


def ours_against(table: pd.DataFrame) -> pd.DataFrame:
    """Show by how much the combined detector is ahead of each other method.

    Parameters
    ----------
    table : DataFrame
        What `eq.compare` gave with `against="combined"`.

    Returns
    -------
    DataFrame of str
        A row for each other method. A positive number means that the combined detector is better.
    """
    others = table.drop("combined")
    lead = pd.DataFrame(index=others.index)
    for column in ("gain", "auroc_gain"):  # our lead is minus the other method's gain
        lead[column] = -others[column]
        lead[f"{column}_low"] = -others[f"{column}_high"]
        lead[f"{column}_high"] = -others[f"{column}_low"]
    columns = {
        "our lead in accuracy, points": _with_interval(lead, "gain", scale=100, style="+.1f"),
        "p": _p_values(others),
        "our lead in AUROC": _with_interval(lead, "auroc_gain", scale=1, style="+.3f"),
    }
    return pd.DataFrame(columns, index=list(others.index))


def for_reviewers(table: pd.DataFrame) -> object:
    """Show every column, in a table that opens when you click on it.

    Parameters
    ----------
    table : DataFrame
        What `eq.compare` gave.

    Returns
    -------
    object
        A folded table for Jupyter to show. The p-values have two significant digits, and the
        other numbers have four decimals.
    """
    rounded = table.round(4)
    rounded["mcnemar_p"] = [f"{p:.2g}" for p in table["mcnemar_p"]]
    return eq.notebook.fold(rounded, "For reviewers: every column, as fractions")


def _p_values(table: pd.DataFrame) -> list[str]:
    """Write McNemar's p-values with three decimals."""
    return ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in table["mcnemar_p"]]


def _with_interval(table: pd.DataFrame, column: str, scale: float, style: str) -> list[str]:
    """Write each value of a column with its interval, as in "91.8 (90.1 to 93.5)"."""
    rows = scale * table[[column, f"{column}_low", f"{column}_high"]].to_numpy()
    return [f"{value:{style}} ({low:{style}} to {high:{style}})" for value, low, high in rows]
