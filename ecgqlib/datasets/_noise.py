"""Noise without a heartbeat, from the MIT-BIH Noise Stress Test Database."""

from __future__ import annotations  # keeps the signatures short in help()

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats
from ecgqlib.datasets import _store
from ecgqlib.datasets._sources import DataSet
from ecgqlib.datasets._wfdb import HEADER_BYTES, parse_wfdb

KINDS = {"motion": "em", "muscle": "ma", "wander": "bw"}  # each with the name of its record
FS_HZ = 360
COUNTS_PER_MV = 200  # the headers give no gain, and this is WFDB's default

_FILE_BYTES = {"hea": HEADER_BYTES, "dat": 1_950_000}
_SHA256 = "fc1f07b9a6254085774560f6009e4be552982b76882e54f55a1f1889dfbd04c0"

_SIMULATED_S = 30 * 60
# The simulated noise's rms within each band, rounded from the real records' first channels.
_BAND_EDGES_HZ = (0.05, 0.7, 5, 15, 40, 120)
_BAND_RMS_MV = {
    "motion": (0.5, 0.5, 0.2, 0.06, 0.02),
    "muscle": (0.17, 0.05, 0.02, 0.05, 0.02),
    "wander": (0.5, 0.04, 0.01, 0.01, 0.01),
}


class Noise:
    """Recorded noise: two channels each of electrode motion, muscle noise and baseline wander.

    ``ecgqlib.notebook.start("nstdb")`` gives it, and `stretch` takes a part of it.

    Attributes
    ----------
    simulated : bool
        Whether the noise is simulated, because the real records are not available.
    duration_s : float
        The length of each channel in seconds.

    Examples
    --------
    >>> from ecgqlib.notebook import start
    >>> (noise,) = start("nstdb")
    >>> print(f"{noise.duration_s / 60:.0f} minutes")
    30 minutes
    """

    def __init__(self, _counts: NDArray[np.int16], _simulated: bool) -> None:
        self._counts = _counts  # shaped (kinds, channels, samples)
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
        """Take a stretch of one kind of noise, at any sampling rate.

        Parameters
        ----------
        kind : str
            "motion" for electrode motion, "muscle" for muscle noise, or "wander" for baseline
            wander.
        duration_s : float
            The length of the stretch in seconds.
        fs : float
            The sampling rate that you want, in hertz.
        start_s : float, optional
            Where the stretch starts, in seconds from the start of the recording.
        channel : int, optional
            The channel, 0 or 1.
        rms_mv : float, optional
            The root mean square to scale the stretch to, in millivolts. By default, it keeps its
            recorded size.

        Returns
        -------
        array of float, shape (samples,)
            The noise in millivolts, with a mean of zero.

        Raises
        ------
        ECGError
            If there is no such kind or channel, or the stretch is not within the recording.

        Examples
        --------
        >>> from ecgqlib.notebook import start
        >>> (noise,) = start("nstdb")
        >>> muscle_mv = noise.stretch("muscle", duration_s=10, fs=500, rms_mv=0.1)
        >>> print(f"{len(muscle_mv)} samples, {muscle_mv.std():.2f} mV rms")
        5000 samples, 0.10 mV rms
        """
        if kind not in KINDS or channel not in (0, 1):
            raise ECGError(
                f"There is no {kind!r} noise in channel {channel}. "
                f"Choose from {', '.join(KINDS)}, in channel 0 or 1."
            )
        is_within = 0 <= start_s < start_s + duration_s <= self.duration_s
        if not (is_within and 1 <= fs < math.inf and duration_s * fs >= 2):
            raise ECGError(
                f"Cannot take {duration_s:g} s at {fs:g} Hz from {start_s:g} s on. Ask for two "
                f"samples or more, at 1 Hz or more, within the noise's {self.duration_s:.0f} s."
            )
        row = list(KINDS).index(kind)
        noise_mv = _resampled_mv(self._counts[row, channel], start_s, duration_s, fs)
        noise_mv -= noise_mv.mean()
        if rms_mv is None:
            return noise_mv
        recorded_rms_mv = noise_mv.std() or 1  # a flat stretch must not be divided by zero
        return np.asarray(noise_mv * rms_mv / recorded_rms_mv)


def _resampled_mv(
    channel_counts: NDArray[np.int16], start_s: float, duration_s: float, fs: float
) -> Floats:
    """Cut a stretch from one channel, and convert it to millivolts at `fs` hertz."""
    from scipy.signal import resample_poly  # here, because importing it takes about a second

    rate_ratio = Fraction(fs / FS_HZ).limit_denominator(1000)
    wanted_count = round(duration_s * fs)
    recorded_count = math.ceil(wanted_count / rate_ratio) + 1
    samples = round(start_s * FS_HZ) + np.arange(recorded_count)
    # The ratio only approximates some rates, so we may need a few samples beyond the end of the
    # recording. With "clip", the last sample is repeated there.
    counts = channel_counts.take(samples, mode="clip")
    recorded_mv = (counts - counts.mean()) / COUNTS_PER_MV
    resampled_mv: Floats = resample_poly(
        recorded_mv, rate_ratio.numerator, rate_ratio.denominator, padtype="edge"
    )
    return resampled_mv[:wanted_count]


NOISE_SET = DataSet(
    name="nstdb",
    downloads={
        f"nstdb/1.0.0/{name}.{suffix}": size_bytes
        for name in KINDS.values()
        for suffix, size_bytes in _FILE_BYTES.items()
    },
    file_pattern=rf"({'|'.join(KINDS.values())})\.(hea|dat)",
    parse=lambda files: parse_wfdb(list(KINDS.values()), _SHA256, files),
    build=lambda arrays: Noise(arrays["counts"], _simulated=False),
)


def load_noise() -> Noise:
    """Load the real records, of 30 minutes each, or raise DataUnavailable."""
    noise: Noise = _store.load(NOISE_SET)
    return noise


def simulate_noise() -> Noise:
    """Simulate noise with about the length and spectrum of the real noise, but not its bursts."""
    rng = np.random.default_rng(0)
    sample_count = _SIMULATED_S * FS_HZ
    frequencies_hz = np.fft.rfftfreq(sample_count, 1 / FS_HZ)
    band_numbers = np.digitize(frequencies_hz, _BAND_EDGES_HZ)
    # White noise of rms 1 spreads its power evenly up to half the sampling rate.
    white_band_rms = np.sqrt(np.diff(_BAND_EDGES_HZ) / (FS_HZ / 2))

    counts = np.empty((len(KINDS), 2, sample_count), dtype=np.int16)
    for row, kind in enumerate(KINDS):
        band_gains = _BAND_RMS_MV[kind] / white_band_rms
        band_gains = np.pad(band_gains, 1)  # zero below the first band and above the last
        white_noise = rng.normal(size=(2, sample_count))
        noise_mv = np.fft.irfft(np.fft.rfft(white_noise) * band_gains[band_numbers])
        counts[row] = np.round(noise_mv * COUNTS_PER_MV)
    return Noise(counts, _simulated=True)
