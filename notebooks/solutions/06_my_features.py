def my_features(record: eq.Record) -> list[float]:
    """From 2 to 12 numbers that describe the record."""
    span_mv = np.ptp(record.signal.reshape(12, 10, -1), axis=2)  # (lead, second)
    lost = (span_mv < 0.05) | (span_mv > 10)
    usual = np.log(np.median(span_mv, axis=1) + 0.01)
    return [lost.sum(axis=1).max(), (span_mv > 4).sum(axis=1).max(), usual.min(), usual.max()]
