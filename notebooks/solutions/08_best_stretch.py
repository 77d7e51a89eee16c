def best_stretch(record: eq.Record) -> eq.Record | None:
    """The longest usable stretch, or None if nothing is usable."""
    longest = eq.assess(record).longest_usable
    return record.cut(*longest) if longest else None
