def seven_rules(record: eq.Record, hum_limit_mv: float = 0.05) -> bool:
    """True if the record passes the six rules, and no lead hums more than the limit."""
    return assess(record).acceptable and hum_mv(record).max() <= hum_limit_mv
