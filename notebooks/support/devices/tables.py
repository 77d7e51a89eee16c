"""The one table of notebook 11: every method on every device."""

from collections.abc import Mapping

import pandas as pd

Results = Mapping[str, pd.DataFrame]  # what `eq.compare` gave, by device

# For each column of `eq.compare`: its heading, its scale, and its number of decimals.
MEASURES = {
    "auroc": ("AUROC", 1, 2),
    "sensitivity": ("sensitivity %", 100, 0),
    "specificity": ("specificity %", 100, 0),
}
# Where a method has learnt from the records in a way that cross-validation here does not undo.
MARKS = {
    ("handheld", "combined"): "*",
    **{("set A", name): "†" for name in ("langley", "maan", "martinez", "kuzilek", "combined")},
}
DOES_NOT_APPLY = "–"


def device_table(results: Results) -> pd.DataFrame:
    """Put the results of all devices side by side, each value with its 95% interval.

    Parameters
    ----------
    results : mapping of str to DataFrame
        What `eq.compare` gave, under the name of each device.

    Returns
    -------
    DataFrame of str
        A row for each method, and three columns for each device.
    """
    columns = {}
    for device, result in results.items():
        for measure, (heading, _, _) in MEASURES.items():
            columns[device, heading] = _cells(result, measure, device)
    return pd.DataFrame(columns, index=method_names(results)).fillna(DOES_NOT_APPLY)


def method_names(results: Results) -> list[str]:
    """List the methods of all devices, each once, in the order in which they first appear."""
    return list(dict.fromkeys(name for result in results.values() for name in result.index))


def with_interval(result: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Give three columns, scaled as they are shown: a measure, and the two ends of its interval."""
    _, scale, _ = MEASURES[measure]
    return scale * result[[measure, f"{measure}_low", f"{measure}_high"]]


def _cells(result: pd.DataFrame, measure: str, device: str) -> dict[str, str]:
    """Write one column of the table, as in "0.98* (0.97–0.99)"."""
    _, _, decimals = MEASURES[measure]
    cells = {}
    for name, numbers in with_interval(result, measure).iterrows():
        value, low, high = (f"{number:.{decimals}f}" for number in numbers)
        mark = MARKS.get((device, str(name)), "")
        cells[str(name)] = f"{value}{mark} ({low}–{high})"
    return cells
