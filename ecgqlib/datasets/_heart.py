"""A simulated heart: one electric dipole that turns in three dimensions, seen by twelve leads.

All random numbers come from one generator. If you change the order in which they are drawn,
every simulated record changes.
"""

from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS, twelve_from_eight
from ecgqlib._types import Floats, Ints, Signal
from ecgqlib.record import Record

# Dower's lead vectors for I, II and V1 to V6. X points left, Y down and Z to the back.
_LEAD_VECTORS = np.array(
    [
        [0.632, -0.235, 0.059],
        [0.235, 1.066, -0.132],
        [-0.515, 0.157, -0.917],
        [0.044, 0.164, -1.387],
        [0.882, 0.098, -1.277],
        [1.213, 0.127, -0.601],
        [1.125, 0.127, -0.086],
        [0.831, 0.076, 0.230],
    ]
)
_LEAD_VECTOR_STD = 0.06  # chests differ, and no electrode is placed exactly
_AMPLIFIER_NOISE_MV = 0.006

_BREATHING_HZ = 0.25
_BREATHING_SIZE_CHANGE = 0.04  # the share by which the waves grow and shrink with each breath
_BREATHING_WANDER_MV = 0.03  # the usual size of the baseline wander that it causes in a lead

# Dipoles as (X, Y, Z).
_FIBRILLATION_MV = np.array([0.01, 0.03, -0.03])
_PACEMAKER_PULSE_MV = np.array([0.3, -0.6, 1.0])

# A wave is practically zero this many widths from its centre, so larger distances are cut to
# this one. That also saves a tenth of the time, because np.exp is slow when it underflows.
_FARTHEST_WIDTHS = 10


@dataclass(frozen=True, kw_only=True)
class Heart:
    """The kind of heart that `simulate` records.

    Parameters
    ----------
    rate_bpm : float, optional
        The heart rate, in beats a minute.
    axis_deg : float, optional
        The direction of the R wave, in degrees from the left arm towards the feet.
    qrs_s : float, optional
        The width of the QRS complex, in seconds. It is about 0.14 in bundle branch block.
    size : float, optional
        A factor on the height of the P, QRS and T waves. It is about 0.4 in a low-voltage ECG.
    paced : bool, optional
        Whether a pacemaker starts each beat. It gives a pulse before each QRS complex, no P
        waves, and a steady beat.
    fibrillating : bool, optional
        Whether the atria fibrillate. That gives no P waves, and an irregular beat.

    Examples
    --------
    A low-voltage ECG has smaller waves than a usual one:

    >>> for heart in (Heart(), Heart(size=0.4)):
    ...     print(f"{simulate(heart)['II'].max():.1f} mV")
    1.2 mV
    0.5 mV
    """

    rate_bpm: float = 70.0
    axis_deg: float = 45.0
    qrs_s: float = 0.09
    size: float = 1.0
    paced: bool = False
    fibrillating: bool = False


@dataclass(frozen=True)
class _Wave:
    """One wave of a heartbeat: a bell curve in time, along one direction in space."""

    centre_s: float  # counted from the R wave
    width_s: float  # the standard deviation of the bell curve
    frontal_mv: float  # its size in the frontal plane
    angle_deg: float  # its direction in that plane
    backward_mv: float  # its size towards the back


def simulate(
    heart: Heart | None = None, *, seed: int = 0, duration_s: float = 10.0, fs: float = 500.0
) -> Record:
    """Simulate a clean twelve-lead ECG.

    Parameters
    ----------
    heart : Heart, optional
        The kind of heart. By default, a healthy one at 70 beats a minute.
    seed : int, optional
        Another seed gives other shapes of the waves, and other times of the beats.
    duration_s : float, optional
        The length in seconds.
    fs : float, optional
        The sampling rate in hertz.

    Returns
    -------
    Record
        The twelve standard leads, with a little breathing and amplifier noise.

    Examples
    --------
    >>> record = simulate(Heart(rate_bpm=90), seed=1, duration_s=4)
    >>> record.name, record.signal.shape
    ('simulated-1', (12, 2000))
    """
    return simulate_heart(heart or Heart(), seed, duration_s, fs, lifelike=True)


def simulate_heart(heart: Heart, seed: int, duration_s: float, fs: float, lifelike: bool) -> Record:
    """Simulate the ECG of a person or, if not `lifelike`, of a signal generator.

    A generator's ECG has no noise, no breathing, and a steady beat.
    """
    if not (heart.rate_bpm > 0 and heart.qrs_s > 0 and duration_s > 0 and fs > 0):
        raise ECGError("rate_bpm, qrs_s, duration_s and fs must all be above zero.")
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(duration_s * fs)) / fs
    beats_s = _beat_times_s(heart, duration_s, lifelike, rng)

    dipole_mv = _sum_of_waves_mv(heart, time_s, beats_s, rng)
    if heart.fibrillating:
        dipole_mv += np.outer(_FIBRILLATION_MV, _fibrillation_wave(time_s))
    if heart.paced:
        pulses = _pulse_samples(beats_s, heart.qrs_s, fs, len(time_s))
        dipole_mv[:, pulses] += _PACEMAKER_PULSE_MV[:, np.newaxis]

    eight_leads = _measure_eight_leads(dipole_mv, time_s, lifelike, rng)
    return Record(twelve_from_eight(eight_leads), fs, STANDARD_LEADS, f"simulated-{seed}")


def _beat_times_s(
    heart: Heart, duration_s: float, lifelike: bool, rng: np.random.Generator
) -> Floats:
    """Draw the times of the R waves, from before the record's start to after its end."""
    mean_interval_s = 60 / heart.rate_bpm
    beat_count = int(2 * duration_s / mean_interval_s) + 6  # enough even if all come early
    # The intervals and the times are in units of the mean interval, until the last line.
    intervals = rng.normal(1, _interval_spread(heart, lifelike), beat_count)
    intervals = np.clip(intervals, 0.6, 1.6)
    since_first_beat = np.cumsum(intervals) - intervals[0]
    record_start = rng.uniform(0.3, 0.9)
    return np.asarray(mean_interval_s * (since_first_beat - record_start))


def _interval_spread(heart: Heart, lifelike: bool) -> float:
    """Give the standard deviation of the time between beats, as a share of its mean."""
    if heart.paced:
        return 0.0
    if heart.fibrillating:
        return 0.2
    return 0.02 if lifelike else 0.0


def _sum_of_waves_mv(
    heart: Heart, time_s: Floats, beats_s: Floats, rng: np.random.Generator
) -> Floats:
    """Add up the waves of all beats into a dipole, shaped (3, samples)."""
    # At each sample, only the previous beat and the next beat count. Each gets a row.
    next_beat = np.searchsorted(beats_s, time_s)
    since_beat_s = np.array([time_s - beats_s[next_beat - 1], time_s - beats_s[next_beat]])

    dipole_mv = np.zeros((3, len(time_s)))
    for wave in _usual_waves(heart):
        # Each simulated person has a slightly different direction, width and size of the wave.
        angle_rad = np.radians(wave.angle_deg + rng.normal(0, 5))
        width_s = wave.width_s * rng.uniform(0.9, 1.1)
        left_mv = wave.frontal_mv * np.cos(angle_rad)
        down_mv = wave.frontal_mv * np.sin(angle_rad)
        peak_mv = np.array([left_mv, down_mv, wave.backward_mv]) * heart.size
        peak_mv *= rng.uniform(0.8, 1.2)

        widths_from_centre = (since_beat_s - wave.centre_s) / width_s
        bell = np.exp(-0.5 * np.minimum(widths_from_centre**2, _FARTHEST_WIDTHS**2))
        dipole_mv += np.outer(peak_mv, bell.sum(axis=0))
    return dipole_mv


def _usual_waves(heart: Heart) -> list[_Wave]:
    """List the waves of one beat, before any random variation."""
    qrs_s = heart.qrs_s
    axis_deg = heart.axis_deg
    # As the heart speeds up, the P and T waves get narrower and nearer to the R wave.
    time_scale = min(np.sqrt(60 / heart.rate_bpm), 1.2)

    p_wave = _Wave(-0.16 * time_scale, 0.022 * time_scale, 0.12, 55.0, 0.0)
    q_wave = _Wave(-0.28 * qrs_s, 0.09 * qrs_s, 0.15, axis_deg + 170, -0.15)
    r_wave = _Wave(0.0, 0.12 * qrs_s, 1.25, axis_deg, 0.15)
    s_wave = _Wave(0.26 * qrs_s, 0.12 * qrs_s, 0.25, axis_deg + 190, 0.55)
    t_wave = _Wave(0.27 * time_scale, 0.045 * time_scale, 0.3, 40.0, -0.15)
    if heart.fibrillating or heart.paced:
        return [q_wave, r_wave, s_wave, t_wave]
    return [q_wave, r_wave, s_wave, t_wave, p_wave]


def _fibrillation_wave(time_s: Floats) -> Floats:
    """Make a wave of height 1 whose frequency varies around 6 Hz, as in fibrillating atria."""
    phase_shift_rad = 2 * np.sin(2 * np.pi * 0.7 * time_s)
    return np.asarray(np.sin(2 * np.pi * 6 * time_s + phase_shift_rad))


def _pulse_samples(beats_s: Floats, qrs_s: float, fs: float, sample_count: int) -> Ints:
    """Find the samples that have a pacemaker's pulse: the first of each QRS complex."""
    pulses: Ints = np.round((beats_s - qrs_s / 2) * fs).astype(int)
    is_in_record = (pulses >= 0) & (pulses < sample_count)
    return pulses[is_in_record]


def _measure_eight_leads(
    dipole_mv: Floats, time_s: Floats, lifelike: bool, rng: np.random.Generator
) -> Signal:
    """Project the dipole on I, II and V1 to V6. If `lifelike`, add breathing and noise."""
    breathing_phase_rad = rng.uniform(0, 2 * np.pi)
    lead_vectors = _LEAD_VECTORS + rng.normal(0, _LEAD_VECTOR_STD, _LEAD_VECTORS.shape)
    if not lifelike:
        return np.asarray(lead_vectors @ dipole_mv)

    breathing = np.sin(2 * np.pi * _BREATHING_HZ * time_s + breathing_phase_rad)
    signal_mv = lead_vectors @ (dipole_mv * (1 + _BREATHING_SIZE_CHANGE * breathing))
    wander_mv = np.outer(rng.normal(0, _BREATHING_WANDER_MV, len(lead_vectors)), breathing)
    noise_mv = rng.normal(0, _AMPLIFIER_NOISE_MV, signal_mv.shape)
    return np.asarray(signal_mv + wander_mv + noise_mv)
