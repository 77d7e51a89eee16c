"""Forward-backward filtering, with the result of SciPy's `sosfiltfilt` in less time.

`sosfiltfilt` works out the filter's starting state on every call, although it never changes.
Here that is done once for each filter, which nearly halves the time of `redmond.assess`.
"""

import numpy as np
from scipy.signal import sosfilt, sosfilt_zi

from ecgqlib._types import Floats, Signal


class ZeroPhaseFilter:
    """A filter that runs forwards and then backwards, so that it delays nothing.

    Parameters
    ----------
    sos : array of float, shape (sections, 6)
        The filter for one pass, as second-order sections.
    """

    def __init__(self, sos: Floats) -> None:
        self._sos = sos
        self._state_after_constant_1 = sosfilt_zi(sos)[:, None]
        self._pad_samples = _default_pad_samples(sos)

    def __call__(self, signal: Signal) -> Signal:
        """Filter each lead."""
        pad = self._pad_samples
        forwards = self._one_pass(_extended(signal, pad))
        backwards = self._one_pass(forwards[:, ::-1])
        filtered = backwards[:, ::-1]
        return filtered[:, pad:-pad]

    def _one_pass(self, signal: Signal) -> Signal:
        """Filter forwards, as if each lead had always been at its first value."""
        start_state = self._state_after_constant_1 * signal[:, :1]
        filtered, _ = sosfilt(self._sos, signal, zi=start_state)
        return np.asarray(filtered)


def _default_pad_samples(sos: Floats) -> int:
    """Count the samples that `sosfiltfilt` adds at each end: three times the filter's length."""
    # A first-order section has zeros as its last coefficients, b2 and a2.
    first_order_sections = min((sos[:, 2] == 0).sum(), (sos[:, 5] == 0).sum())
    order = 2 * len(sos) - int(first_order_sections)
    return 3 * (order + 1)


def _extended(signal: Signal, pad_samples: int) -> Signal:
    """Extend both ends with a mirror image, turned upside down so that the slope continues."""
    mirrored_start = signal[:, pad_samples:0:-1]
    mirrored_end = signal[:, -2 : -pad_samples - 2 : -1]
    before = 2 * signal[:, :1] - mirrored_start
    after = 2 * signal[:, -1:] - mirrored_end
    return np.hstack([before, signal, after])
