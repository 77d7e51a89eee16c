"""Fitting the threshold on Martínez-Tabares's ζ, for cross-validation."""

import numpy as np

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import martinez
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record

_THRESHOLDS = np.arange(101) / 100  # the values of min_zeta that a fit chooses from


def _measure(record: Record) -> Table:
    """Compute ζ in the working reading."""
    twelve_leads = martinez._twelve_leads(record)
    phi, chi, sigma = martinez._phi_chi_sigma(twelve_leads, martinez.WORKING)
    return {"zeta": martinez.zeta(phi, chi, sigma)}


def _best_threshold(zetas: Floats, good: Mask) -> float:
    """Find the most accurate threshold. If several are equally accurate, take the middle one."""
    accepted = zetas >= _THRESHOLDS[:, None]  # (thresholds, records)
    right_counts = (accepted == good).sum(axis=1)
    most_accurate = _THRESHOLDS[right_counts == right_counts.max()]
    return float(most_accurate[len(most_accurate) // 2])


def _fit_and_judge(train: Table, good: Mask, test: Table) -> tuple[Mask, Floats]:
    """Choose the threshold on the training records, and give each test record's verdict and ζ."""
    threshold = _best_threshold(train["zeta"], good)
    return test["zeta"] >= threshold, test["zeta"]


REFIT = Refit(_measure, _fit_and_judge)
