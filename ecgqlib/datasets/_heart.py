"""A simulated heart: one electric dipole that turns in three dimensions, seen by twelve leads."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS, twelve_from_eight
from ecgqlib._types import Floats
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
_AMPLIFIER_NOISE_MV = 0.006
_BREATHING_HZ = 0.25


@dataclass(frozen=True, kw_only=True)
class Heart:
    """What kind of heart to simulate."""

    rate_bpm: float = 70.0
    axis_deg: float = 45.0  #: of the R wave, from the left arm towards the feet
    qrs_s: float = 0.09  #: about 0.14 in bundle branch block
    size: float = 1.0  #: about 0.4 in a low-voltage ECG
    paced: bool = False
    fibrillating: bool = False  #: of the atria: no P waves, and an irregular beat


def simulate(
    heart: Heart | None = None, *, seed: int = 0, duration_s: float = 10.0, fs: float = 500.0
) -> Record:
    """A clean simulated twelve-lead ECG. The seed varies the waves' shapes and the beats' times."""
    return simulate_heart(heart or Heart(), seed, duration_s, fs, lifelike=True)


def simulate_heart(heart: Heart, seed: int, duration_s: float, fs: float, lifelike: bool) -> Record:
    """If not lifelike, it is a bench generator's ECG: no noise, no breath, and a steady beat."""
    if not (heart.rate_bpm > 0 and heart.qrs_s > 0 and duration_s > 0 and fs > 0):
        raise ECGError("rate_bpm, qrs_s, duration_s and fs must all be above zero.")
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(duration_s * fs)) / fs
    beats_s = _beat_times_s(heart, duration_s, lifelike, rng)
    following = np.searchsorted(beats_s, time_s)
    since_beat_s = time_s - beats_s[[following - 1, following]]  # the beat before, and the next

    dipole = np.zeros((3, len(time_s)))
    for centre_s, width_s, vector in _waves(heart, rng):
        bump = np.exp(-0.5 * np.minimum(((since_beat_s - centre_s) / width_s) ** 2, 100))
        dipole += np.outer(vector, bump.sum(axis=0))
    if heart.fibrillating:
        flutter = np.sin(2 * np.pi * 6 * time_s + 2 * np.sin(2 * np.pi * 0.7 * time_s))
        dipole += np.outer([0.01, 0.03, -0.03], flutter)
    if heart.paced:
        pulses = np.round((beats_s - heart.qrs_s / 2) * fs).astype(int)
        dipole[:, pulses[(pulses >= 0) & (pulses < len(time_s))]] += [[0.3], [-0.6], [1.0]]

    breath = lifelike * np.sin(2 * np.pi * _BREATHING_HZ * time_s + rng.uniform(0, 2 * np.pi))
    # No two chests are alike, and no electrode sits exactly on its spot.
    lead_vectors = _LEAD_VECTORS + rng.normal(0, 0.06, _LEAD_VECTORS.shape)
    eight = lead_vectors @ (dipole * (1 + 0.04 * breath)) + np.outer(rng.normal(0, 0.03, 8), breath)
    eight += rng.normal(0, _AMPLIFIER_NOISE_MV * lifelike, eight.shape)
    return Record(twelve_from_eight(eight), fs, STANDARD_LEADS, f"simulated-{seed}")


def _beat_times_s(
    heart: Heart, duration_s: float, lifelike: bool, rng: np.random.Generator
) -> Floats:
    """From before the record's start to after its end."""
    interval_s = 60 / heart.rate_bpm
    spread = 0.0 if heart.paced else 0.2 if heart.fibrillating else 0.02 * lifelike
    stretch = np.clip(rng.normal(1, spread, int(2 * duration_s / interval_s) + 6), 0.6, 1.6)
    return np.asarray(interval_s * (np.cumsum(stretch) - stretch[0] - rng.uniform(0.3, 0.9)))


def _waves(heart: Heart, rng: np.random.Generator) -> list[tuple[float, float, Floats]]:
    """Each wave is a bell curve in time along one direction: centre, width, vector in mV."""
    qrs_s, axis_deg = heart.qrs_s, heart.axis_deg
    pace = min(np.sqrt(60 / heart.rate_bpm), 1.2)  # P and T draw nearer as the heart speeds up
    # Centre (s), width (s), size in the frontal plane (mV), angle in it, size backwards (mV).
    waves = [
        (-0.28 * qrs_s, 0.09 * qrs_s, 0.15, axis_deg + 170, -0.15),  # Q
        (0.0, 0.12 * qrs_s, 1.25, axis_deg, 0.15),  # R
        (0.26 * qrs_s, 0.12 * qrs_s, 0.25, axis_deg + 190, 0.55),  # S
        (0.27 * pace, 0.045 * pace, 0.3, 40.0, -0.15),  # T
    ]
    if not (heart.fibrillating or heart.paced):
        waves.append((-0.16 * pace, 0.022 * pace, 0.12, 55.0, 0.0))  # P
    shaped = []
    for centre_s, width_s, frontal_mv, angle_deg, back_mv in waves:
        angle = np.radians(angle_deg + rng.normal(0, 5))
        vector = np.array([frontal_mv * np.cos(angle), frontal_mv * np.sin(angle), back_mv])
        shaped.append(
            (centre_s, width_s * rng.uniform(0.9, 1.1), vector * heart.size * rng.uniform(0.8, 1.2))
        )
    return shaped
