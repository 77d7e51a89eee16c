def worst_lead(record: eq.Record) -> float:
    """The mean rotated correlation of the lead that repeats itself least."""
    return pattern_correlations(record)["rotated"].mean(axis=1).min()
