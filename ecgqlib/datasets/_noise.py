"""Noise without a heartbeat, from the MIT-BIH Noise Stress Test Database."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats
from ecgqlib.datasets import _store
from ecgqlib.datasets._sources import DataSet

KINDS = {"motion": "em", "muscle": "ma", "wander": "bw"}  # each with the name of its record
FS_HZ = 360
COUNTS_PER_MV = 200  # the headers give no gain, and this is WFDB's default

_FILE_BYTES = {"hea": 100, "dat": 1_950_000}
_SHA256 = "fc1f07b9a6254085774560f6009e4be552982b76882e54f55a1f1889dfbd04c0"

# The stand-in's rms in mV within each band, rounded from the real records' first channels.
_BAND_EDGES_HZ = (0.05, 0.7, 5, 15, 40, 120)
_BAND_RMS_MV = {
    "motion": (0.5, 0.5, 0.2, 0.06, 0.02),
    "muscle": (0.17, 0.05, 0.02, 0.05, 0.02),
    "wander": (0.5, 0.04, 0.01, 0.01, 0.01),
}


class Noise:
    """Two channels each of electrode motion, muscle noise and baseline wander.

    `ecgqlib.notebook.start("nstdb")` gives it. The kinds are "motion", "muscle" and "wander".
    """

    def __init__(self, _counts: NDArray[np.int16], _simulated: bool) -> None:
        self._counts = _counts  # (kind, channel, sample)
        self.simulated = _simulated
        self.duration_s = float(_counts.shape[2] / FS_HZ)

    def stretch(
        self,
        kind: str,
        duration_s: float,
        fs: float,
        *,
        start_s: float = 0.0,
        channel: int = 0,
        rms_mv: float | None = None,
    ) -> Floats:
        """Millivolts about a mean of zero, at `fs` hertz: as recorded, or scaled to `rms_mv`."""
        from scipy.signal import resample_poly  # here, because loading data should not wait for it

        if kind not in KINDS or channel not in (0, 1):
            raise ECGError(
                f"There is no {kind!r} noise in channel {channel}. "
                f"Choose from {', '.join(KINDS)}, in channel 0 or 1."
            )
        fits = 0 <= start_s < start_s + duration_s <= self.duration_s
        if not (fits and 1 <= fs < math.inf and duration_s * fs >= 2):
            raise ECGError(
                f"Cannot take {duration_s:g} s at {fs:g} Hz from {start_s:g} s on. Ask for two "
                f"samples or more, at 1 Hz or more, within the noise's {self.duration_s:.0f} s."
            )
        ratio, count = Fraction(fs / FS_HZ).limit_denominator(1000), round(duration_s * fs)
        # Near the end, a rate that the ratio only approximates can need a few samples too many.
        wanted = round(start_s * FS_HZ) + np.arange(math.ceil(count / ratio) + 1)
        recorded = self._counts[list(KINDS).index(kind), channel].take(wanted, mode="clip")
        mv = (recorded - recorded.mean()) / COUNTS_PER_MV
        mv = resample_poly(mv, ratio.numerator, ratio.denominator, padtype="edge")[:count]
        mv -= mv.mean()
        return np.asarray(mv if rms_mv is None else mv * rms_mv / (mv.std() or 1))


NOISE_SET = DataSet(
    name="nstdb",
    downloads={
        f"nstdb/1.0.0/{name}.{suffix}": size_bytes
        for name in KINDS.values()
        for suffix, size_bytes in _FILE_BYTES.items()
    },
    wanted=rf"({'|'.join(KINDS.values())})\.(hea|dat)",
    parse=lambda files: _store.parse_wfdb(list(KINDS.values()), _SHA256, files),
    build=lambda arrays: Noise(arrays["counts"], _simulated=False),
)


def load_noise() -> Noise:
    """The real records, 30 minutes each, or DataUnavailable."""
    noise: Noise = _store.load(NOISE_SET)
    return noise


def simulate_noise() -> Noise:
    """Simulated noise as long as the real, with about its spectrum but none of its bursts."""
    rng, samples = np.random.default_rng(0), 1800 * FS_HZ
    band = np.digitize(np.fft.rfftfreq(samples, 1 / FS_HZ), _BAND_EDGES_HZ)
    counts = np.empty((len(KINDS), 2, samples), dtype=np.int16)
    for row, kind in enumerate(KINDS):
        # White noise of rms 1 spreads its power evenly up to half the sampling rate.
        gains = _BAND_RMS_MV[kind] / np.sqrt(np.diff(_BAND_EDGES_HZ) / (FS_HZ / 2))
        spectrum = np.fft.rfft(rng.normal(size=(2, samples))) * np.pad(gains, 1)[band]
        counts[row] = np.round(np.fft.irfft(spectrum) * COUNTS_PER_MV)
    return Noise(counts, _simulated=True)
