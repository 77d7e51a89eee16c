"""Checking a method's verdicts against the labels of a cohort.

`confusion` and `score_table` count the errors. `compare` adds intervals and cross-validation, and
`paper_table` shortens its result. `folds` and `held_out` let you cross-validate by hand, and
`ledger` compares with published results.

>>> import ecgqlib as eq
>>> cohort = eq.datasets.simulate_cohort(8)
>>> kept = [record.signal.max() < 5 for record in cohort]
>>> eq.scoring.confusion(cohort, kept)
Confusion(good_kept=6, good_rejected=0, bad_kept=1, bad_rejected=1)
"""

from ecgqlib.scoring import ledger
from ecgqlib.scoring._compare import compare
from ecgqlib.scoring._folds import folds, held_out, identical_groups
from ecgqlib.scoring._judge_all import judge_all
from ecgqlib.scoring._metrics import Confusion, confusion, labelled_rows, score_table
from ecgqlib.scoring._paper_table import PaperTable, paper_table
from ecgqlib.scoring._verdicts import Verdicts

__all__ = [
    "Confusion",
    "PaperTable",
    "Verdicts",
    "compare",
    "confusion",
    "folds",
    "held_out",
    "identical_groups",
    "judge_all",
    "labelled_rows",
    "ledger",
    "paper_table",
    "score_table",
]
