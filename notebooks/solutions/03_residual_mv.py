def residual_mv(record: eq.Record) -> np.ndarray:
    """For each of the eight leads, the rms of what its rebuilt self fails to explain."""
    residual = record.pick(LEADS).signal - reconstruct(record).signal
    return np.sqrt((centred(residual) ** 2).mean(axis=1))
