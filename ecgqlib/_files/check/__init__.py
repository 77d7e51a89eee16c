"""`ecgq check`: paths become rows, and rows become lines, result files and a report."""
