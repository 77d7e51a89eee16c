def swing_mask(record: eq.Record, limit_mv: float = 0.5) -> np.ndarray:
    """True where the mean over 0.5 s is further than the limit from the lead's median."""
    level = convolve1d(record.signal, np.ones(250) / 250)
    usual = np.median(record.signal, axis=1, keepdims=True)
    return np.abs(level - usual) > limit_mv
