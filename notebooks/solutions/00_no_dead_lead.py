def no_dead_lead(record: eq.Record) -> bool:
    """True if every lead changes at some time."""
    span_mv = record.signal.max(axis=1) - record.signal.min(axis=1)
    return bool((span_mv > 0).all())
