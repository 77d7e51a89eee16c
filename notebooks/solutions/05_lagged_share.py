def lagged_share(record: eq.Record) -> np.ndarray:
    """For each lead, the share of its variance that is left at a lag of 10 ms."""
    x = centred_counts(record)
    variance = np.diag(covariance(x))
    return np.diag(covariance(x, lag=5)) / np.maximum(variance, 1)
