"""Verdicts against labels: counts of errors, fair comparisons, and the ledger's rows.

>>> import ecgqlib as eq
>>> cohort = eq.datasets.simulate_cohort(8)
>>> kept = [record.signal.max() < 5 for record in cohort]
>>> eq.scoring.confusion(cohort, kept)
Confusion(good_kept=6, good_rejected=0, bad_kept=1, bad_rejected=1)
"""

from ecgqlib.scoring import ledger
from ecgqlib.scoring._compare import compare, judge_all
from ecgqlib.scoring._folds import Verdicts, folds, held_out, identical_groups
from ecgqlib.scoring._metrics import Confusion, confusion, labelled_rows, score_table

__all__ = [
    "Confusion",
    "Verdicts",
    "compare",
    "confusion",
    "folds",
    "held_out",
    "identical_groups",
    "judge_all",
    "labelled_rows",
    "ledger",
    "score_table",
]
