"""Support for notebook 06: the tuned methods, and the longer tables and figures."""

import ecgqlib as eq
from support.comparison.checks import check_fair_verdicts, check_my_features, check_my_rule
from support.comparison.contestants import JUDGES, PAPERS, in_order, kuzilek_rules_only
from support.comparison.doubts import disputed, doubtful, evidence, limb_beat_mv, who_rejects
from support.comparison.pictures import plot_accuracies, plot_roc_curves, plot_stress
from support.comparison.stress import NOISE_CONTROLS, clean_records, rejection_rates, turning_points
from support.comparison.tables import against_flat_line, for_reviewers, ours_against, readable
from support.comparison.tuning import inner_folds, other_tuned_methods, stack

__all__ = [
    "JUDGES",
    "NOISE_CONTROLS",
    "PAPERS",
    "against_flat_line",
    "check_fair_verdicts",
    "check_my_features",
    "check_my_rule",
    "clean_records",
    "disputed",
    "doubtful",
    "evidence",
    "for_reviewers",
    "in_order",
    "inner_folds",
    "kuzilek_rules_only",
    "limb_beat_mv",
    "other_tuned_methods",
    "ours_against",
    "plot_accuracies",
    "plot_roc_curves",
    "plot_stress",
    "readable",
    "rejection_rates",
    "stack",
    "start",
    "turning_points",
    "who_rejects",
]

# What takes each real record's place when there is no data.
STAND_INS = {"1045434": "spikes", "2080991": "flat V1", "2151929": "noise"}


def start() -> tuple[eq.Cohort, eq.Cohort, eq.datasets.Noise]:
    """Set the notebook's look, and load sets A and B and the recorded noise.

    Returns
    -------
    set_a, set_b : Cohort
        The Challenge's two sets. They are simulated if the data is not available.
    noise : Noise
        The recordings of the MIT-BIH Noise Stress Test Database, or simulated noise.
    """
    set_a, set_b, noise = eq.notebook.start("set-a", "set-b", "nstdb", stand_ins=STAND_INS)
    return set_a, set_b, noise
