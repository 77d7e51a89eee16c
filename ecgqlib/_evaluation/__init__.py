"""Scores, experiments and the ledger. For the notebooks; names here may change."""
