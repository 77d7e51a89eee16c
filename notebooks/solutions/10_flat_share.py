def flat_share(record: eq.Record) -> np.ndarray:
    """For each lead, the share of its steps that are smaller than 0.001 mV."""
    steps_mv = np.diff(record.signal)
    is_flat = np.abs(steps_mv) < 0.001
    return is_flat.mean(axis=1)
