def fair_verdicts(values: np.ndarray, good: np.ndarray, folds: list) -> np.ndarray:
    """True or False for each record, from a limit that was chosen without it."""
    kept = np.zeros(len(values), dtype=bool)
    for train, test in folds:
        limit = values[train][good[train]].max()
        kept[test] = values[test] <= limit
    return kept
