def hiss_mv(record: eq.Record) -> np.ndarray:
    """For each lead, the rms of what lies above 40 Hz."""
    high_pass = butter(2, 40, "highpass", fs=record.fs, output="sos")
    return np.sqrt((sosfiltfilt(high_pass, record.signal) ** 2).mean(axis=1))
