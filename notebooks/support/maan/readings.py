"""Other fits and other readings, each built from the notebook's steps."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.signal import butter, sosfiltfilt

import ecgqlib as eq
from support.maan.names import Notebook
from support.maan.published import LEADS
from support.namespace import Namespace, as_attributes

FITTED_RECORDS = 180  # as in the paper
ARTEFACT_MV = 10  # beyond any heartbeat
HIGH_PASS = butter(2, 0.5, "highpass", fs=500, output="sos")


def matrix_fits(namespace: Namespace) -> pd.DataFrame:
    """Fit the matrix to each block of 180 acceptable records, and compare it with Table 2.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/maan/names.py lists the names that are used.

    Returns
    -------
    DataFrame
        A row for each block. The mean correlations are those of the acceptable records outside
        the block. A gap is the mean absolute difference between the weights of two matrices.
    """
    notebook: Notebook = as_attributes(namespace)
    set_a = notebook.set_a
    acceptable = eq.scoring.labelled_rows(set_a)[set_a.labels.to_numpy()]
    rows = {}
    for first in range(0, len(acceptable) - FITTED_RECORDS + 1, FITTED_RECORDS):
        stop = first + FITTED_RECORDS
        block = acceptable[first:stop]
        others = np.setdiff1d(acceptable, block)
        rows[f"{first + 1} to {stop}"] = _fit_and_compare(notebook, block, others)
    return pd.DataFrame.from_dict(rows, orient="index").round(3)


def _fit_and_compare(
    notebook: Notebook, train: NDArray[np.intp], test: NDArray[np.intp]
) -> dict[str, float]:
    """Fit the matrix to the records at `train`, and try it and Table 2 on those at `test`."""
    set_a = notebook.set_a
    records = [set_a[set_a.names[row]].pick(LEADS) for row in train]
    matrix = notebook.fit_matrix(records)
    r = [notebook.correlations(set_a[set_a.names[row]], matrix) for row in test]

    without_artefacts = [record for record in records if np.abs(record.signal).max() < ARTEFACT_MV]
    matrix_without_artefacts = notebook.fit_matrix(without_artefacts)
    return {
        "mean r, this fit": np.nanmean(r),
        "mean r, Table 2": np.nanmean(notebook.r_direct[test]),
        "mean gap to Table 2": np.abs(matrix - notebook.DIRECT).mean(),
        f"records reaching {ARTEFACT_MV} mV": len(records) - len(without_artefacts),
        "mean gap without them": np.abs(matrix_without_artefacts - notebook.DIRECT).mean(),
    }


def other_readings(namespace: Namespace) -> pd.DataFrame:
    """Score the cut-offs of Table 4 on set A, under each reading of the paper.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/maan/names.py lists the names that are used.

    Returns
    -------
    DataFrame
        A row for each reading, with the columns of `eq.scoring.score_table`.
    """
    notebook: Notebook = as_attributes(namespace)
    passes = notebook.passes
    limits = notebook.LIMITS
    r = notebook.r_direct
    filtered = (_high_passed(record.pick(LEADS)) for record in notebook.set_a)
    r_filtered = np.array([notebook.correlations(record) for record in filtered])
    kept = {
        "literal (our default)": passes(r, limits),
        "a constant lead has r = 0": passes(np.nan_to_num(r, nan=0), limits),
        "a constant lead passes": passes(np.nan_to_num(r, nan=1), limits),
        "high-pass at 0.5 Hz first": passes(r_filtered, limits),
        "quasi-inverse": passes(notebook.r_quasi, limits),
        "II lost a minus sign": passes(r, replace(limits, ii=-limits.ii)),
        "II and V6 both did": passes(r, replace(limits, ii=-limits.ii, v6=-limits.v6)),
    }
    return eq.scoring.score_table(notebook.set_a, kept)


def _high_passed(record: eq.Record) -> eq.Record:
    """Remove what lies below 0.5 Hz from each lead."""
    from_zero = record.signal - record.signal[:, :1]  # so that a constant lead stays constant
    return record.with_signal(sosfiltfilt(HIGH_PASS, from_zero))
