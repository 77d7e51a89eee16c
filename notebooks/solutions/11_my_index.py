def my_index(record: eq.Record) -> float:
    """How many times steeper the steepest samples are than the usual ones, in the worst lead."""
    slope_mv = np.abs(np.diff(record.signal))
    steepest_mv = np.quantile(slope_mv, 0.99, axis=1)
    usual_mv = slope_mv.mean(axis=1)
    return float((steepest_mv / (usual_mv + 0.001)).min())
