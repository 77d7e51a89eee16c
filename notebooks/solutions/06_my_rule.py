def my_rule(record: eq.Record) -> bool:
    """True to keep the record."""
    span_mv = np.ptp(record.signal.reshape(12, 10, -1), axis=2)  # (lead, second)
    lost = (span_mv < 0.05) | (span_mv > 10)
    return lost.sum(axis=1).max() < 3
