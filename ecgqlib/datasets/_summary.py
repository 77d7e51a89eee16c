"""What scoring needs to know about a record, in a form that is small enough to keep."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib.dsp import longest_run


@dataclass(frozen=True)
class Summary:
    """A record's format, and a few facts about its samples."""

    leads: tuple[str, ...]
    fs: float
    duration_s: float
    leads_with_gaps: tuple[str, ...]
    longest_flat_s: float  # the longest time for which any lead stays at one value
    is_blank: bool  # True if no lead ever changes
    digest: bytes  # equal for two records only if they have the same samples


def summarise(samples: NDArray[Any], fs: float, leads: tuple[str, ...]) -> Summary:
    """Summarise samples of shape (leads, samples), in any unit."""
    is_unchanged = samples[:, 1:] == samples[:, :-1]
    is_missing = np.isnan(samples)
    has_gap = is_missing.any(axis=1)
    return Summary(
        leads=leads,
        fs=fs,
        duration_s=samples.shape[1] / fs,
        leads_with_gaps=tuple(leads[row] for row in np.flatnonzero(has_gap)),
        longest_flat_s=float(longest_run(is_unchanged).max() / fs),
        is_blank=bool(is_unchanged.all() or is_missing.all()),
        digest=hashlib.sha256(samples.tobytes()).digest(),
    )
