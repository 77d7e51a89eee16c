def hum_mv(record: eq.Record) -> np.ndarray:
    """Each lead's amplitude at 50 or 60 Hz, whichever is larger."""
    samples = record.signal.shape[1]
    amplitude = 2 / samples * np.abs(np.fft.rfft(record.signal))
    bins = [round(hz * record.duration_s) for hz in (50, 60)]
    return amplitude[:, bins].max(axis=1)
