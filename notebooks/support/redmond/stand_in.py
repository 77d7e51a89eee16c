"""A stand-in for the paper's 150 marked recordings: simulated hearts, with faults at known times.

The constants below were fixed before any score was seen. Changing them changes the question.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq
from ecgqlib.datasets import Fault, Heart, Noise, simulate

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

FS_HZ = 500
DURATION_S = 25
KINDS = ("saturation", "lost contact", "muscle", "motion")
MOST_FAULTS = 3
FAULT_S = (1.0, 10.0)
NOISE_RMS_MV = (0.2, 2.0)
RAMP_S = 0.1  # a fault that began with a step would be found by its edge alone
OFFSET_MV = 8.0  # of a saturating electrode: well past the rail
IDLE_RMS_MV = 0.005  # of an amplifier with nobody attached
STEP_MV = 10 / 4096
TIME_S = np.arange(DURATION_S * FS_HZ) / FS_HZ


@dataclass(frozen=True)
class Case:
    """A record, and the faults put into it. A fault's code is one of KINDS."""

    record: eq.Record
    faults: Sequence[Fault]

    @property
    def truth(self) -> Mask:
        """Every fault and, as in the paper's own marks, every clean stretch under 5 s."""
        return ~eq.dsp.drop_short_runs(~during(self.faults), 5 * FS_HZ)


def during(faults: Sequence[Fault]) -> Mask:
    spoilt = np.zeros(len(TIME_S), dtype=bool)
    for fault in faults:
        spoilt[round(fault.start * FS_HZ) : round(fault.end * FS_HZ)] = True
    return spoilt


def validation_set(noise: Noise) -> list[Case]:
    rng = np.random.default_rng(0)
    return [_spoil(_lead_i(index, rng), _draw_faults(rng), noise, rng) for index in range(150)]


def showcase(noise: Noise) -> eq.Record:
    """One record that sets off all three masks. It is for pictures, and is never scored."""
    faults = [
        Fault("saturation", "I", 1.5, 2.5),
        Fault("muscle", "I", 6.0, 8.0, 0.6),
        Fault("lost contact", "I", 18.0, 23.0),
    ]
    clean = simulate(duration_s=DURATION_S)["I"]
    return _spoil(clean, faults, noise, np.random.default_rng(0)).record


def noise_ladder(noise: Noise) -> Iterator[tuple[str, float, list[Case]]]:
    """Twenty records with 5 s of noise, for each kind and level. Only the level differs."""
    rng = np.random.default_rng(0)
    leads = [_lead_i(index, rng) for index in range(20)]
    for kind in ("muscle", "motion"):
        for rms_mv in (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2):
            fault, same_draws = Fault(kind, "I", 10, 15, rms_mv), np.random.default_rng(1)
            yield kind, rms_mv, [_spoil(lead, [fault], noise, same_draws) for lead in leads]


def masked_by_kind(cases: Sequence[Case], find: Callable[[eq.Record], Mask]) -> pd.DataFrame:
    """For each kind of fault, the mean share of its samples that `find` marks."""
    shares: dict[str, list[float]] = {kind: [] for kind in KINDS}
    for case in cases:
        found = np.ravel(find(case.record))
        for fault in case.faults:
            shares[fault.code].append(100 * found[during([fault])].mean())
    rows = {kind: (len(each), round(np.mean(each), 1)) for kind, each in shares.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["faults", "masked %"])


def _draw_faults(rng: np.random.Generator) -> list[Fault]:
    """From none to three, each of any kind, length and place, all with equal chance."""
    faults = []
    for _ in range(rng.integers(MOST_FAULTS + 1)):
        length_s = rng.uniform(*FAULT_S)
        start_s = rng.uniform(0, DURATION_S - length_s)
        rms_mv = np.exp(rng.uniform(*np.log(NOISE_RMS_MV)))
        faults.append(Fault(str(rng.choice(KINDS)), "I", start_s, start_s + length_s, rms_mv))
    return faults


def _lead_i(index: int, rng: np.random.Generator) -> Floats:
    wide, paced, fibrillating = (index % 20 == turn for turn in (5, 10, 14))
    rate_bpm, axis_deg = rng.uniform(48, 115), rng.normal(-60 if paced else 45, 20)
    qrs_s = rng.uniform(0.13, 0.16) if wide or paced else rng.uniform(0.075, 0.105)
    heart = Heart(
        rate_bpm=rate_bpm,
        axis_deg=axis_deg,
        qrs_s=qrs_s,
        size=rng.uniform(0.7, 1.2),
        paced=paced,
        fibrillating=fibrillating,
    )
    return simulate(heart, seed=int(rng.integers(2**31)), duration_s=DURATION_S, fs=FS_HZ)["I"]


def _spoil(clean: Floats, faults: list[Fault], noise: Noise, rng: np.random.Generator) -> Case:
    signal = clean.copy()
    for fault in faults:
        span = during([fault])
        before, length_s = signal[span], span.sum() / FS_HZ
        if fault.code == "saturation":
            after = before + rng.choice([-1, 1]) * OFFSET_MV
        elif fault.code == "lost contact":
            after = rng.normal(0, IDLE_RMS_MV, len(before))
        else:
            start_s, channel = rng.uniform(0, noise.duration_s - length_s), int(rng.integers(2))
            after = before + noise.stretch(
                fault.code, length_s, FS_HZ, start_s=start_s, channel=channel, rms_mv=fault.size
            )
        corners_s = [fault.start, fault.start + RAMP_S, fault.end - RAMP_S, fault.end]
        signal[span] += np.interp(TIME_S[span], corners_s, [0, 1, 1, 0]) * (after - before)
    converted = np.clip(np.round(signal / STEP_MV), -2048, 2047) * STEP_MV  # 12 bits over ±5 mV
    return Case(eq.Record(converted, FS_HZ, ["I"], "simulated, 25 s"), faults)
