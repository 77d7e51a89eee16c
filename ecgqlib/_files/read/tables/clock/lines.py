"""Fit straight lines to the times against the row numbers. Their slope is the step."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Floats, Ints, Mask

_SMALLEST_UNCERTAINTY = 1e-7  # as a fraction of the step


@dataclass(frozen=True)
class Lines:
    """Parallel straight lines through the times, one for each stretch between gaps."""

    step: float  # the slope that they share, in the column's unit for each row
    uncertainty: float  # how far the step may be off, as a fraction of it
    jumps: Floats  # from each line to the next, in samples
    residuals: Floats  # each time minus its line


def fit_lines(rows: Ints, times: Floats, is_gap: Mask) -> Lines:
    """Fit the lines by least squares. `is_gap` has one value for each two neighbouring rows."""
    stretch_of_row = np.concatenate([[0], np.cumsum(is_gap)])
    stretch_lengths = np.bincount(stretch_of_row)
    mean_rows = np.bincount(stretch_of_row, weights=rows) / stretch_lengths
    mean_times = np.bincount(stretch_of_row, weights=times) / stretch_lengths

    # With each stretch centred on its own mean, one line through zero fits them all.
    centred_rows = rows - mean_rows[stretch_of_row]
    centred_times = times - mean_times[stretch_of_row]
    step = np.sum(centred_rows * centred_times) / np.sum(centred_rows**2)
    residuals = centred_times - step * centred_rows
    uncertainty = float(residuals.std() / (centred_rows.std() * step))
    return Lines(
        step=float(step),
        uncertainty=max(uncertainty, _SMALLEST_UNCERTAINTY),
        jumps=np.diff(mean_times) / step - np.diff(mean_rows),
        residuals=residuals,
    )
