"""A stand-in for the paper's 150 marked recordings: simulated hearts, with faults at known times.

The constants below were fixed before any score was seen. Changing them changes the question.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Fault, simulate
from ecgqlib.datasets._noise import Noise
from ecgqlib.datasets._stand_in import _random_heart
from ecgqlib.dsp import drop_short_runs
from ecgqlib.methods import redmond
from ecgqlib.methods.redmond import _COUNT_MV, PRINTED
from ecgqlib.record import Record

FS_HZ = 500
DURATION_S = 25
KINDS = ("saturation", "lost contact", "muscle", "motion")
MOST_FAULTS = 3
FAULT_S = (1.0, 10.0)
NOISE_RMS_MV = (0.2, 2.0)
RAMP_S = 0.1  # a fault that began with a step would be found by its edge alone

NOISE_LEVELS_MV = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2)
_TIME_S = np.arange(DURATION_S * FS_HZ) / FS_HZ
_OFFSET_MV = 8.0  # of a saturating electrode: well past the rail
_IDLE_RMS_MV = 0.005  # of an amplifier with nobody attached


@dataclass(frozen=True)
class Marked:
    """A record, and the faults put into it. A fault's code is one of KINDS."""

    record: Record
    faults: Sequence[Fault]

    def truth(self) -> Mask:
        """Every fault and, as in the paper's gold standard, every clean stretch under 5 s."""
        clean = ~during(self.faults)
        return ~drop_short_runs(clean, PRINTED.min_useful_s * FS_HZ)

    def found(self) -> Mask:
        return np.asarray(redmond.masks(self.record).final[0])


def during(faults: Sequence[Fault]) -> Mask:
    spoilt = np.zeros(len(_TIME_S), dtype=bool)
    for fault in faults:
        spoilt[round(fault.start * FS_HZ) : round(fault.end * FS_HZ)] = True
    return spoilt


def draw_faults(rng: np.random.Generator) -> list[Fault]:
    """From none to three, each of any kind, length and place, all with equal chance."""
    faults = []
    for _ in range(rng.integers(MOST_FAULTS + 1)):
        length_s = rng.uniform(*FAULT_S)
        start_s = rng.uniform(0, DURATION_S - length_s)
        rms_mv = np.exp(rng.uniform(*np.log(NOISE_RMS_MV)))
        faults.append(Fault(str(rng.choice(KINDS)), "I", start_s, start_s + length_s, rms_mv))
    return faults


def convert(signal_mv: Floats) -> Floats:
    """Through a converter of 12 bits over ±5 mV."""
    return np.asarray(np.clip(np.round(signal_mv / _COUNT_MV), -2048, 2047) * _COUNT_MV)


def validation_set(noise: Noise, seed: int = 0) -> list[Marked]:
    rng = np.random.default_rng(seed)
    return [_spoil(_lead_i(index, rng), draw_faults(rng), noise, rng) for index in range(150)]


def showcase(noise: Noise) -> Record:
    """One record that sets off all three masks. It is for pictures, and is never scored."""
    faults = [
        Fault("saturation", "I", 1.5, 2.5),
        Fault("muscle", "I", 6.0, 8.0, 0.6),
        Fault("lost contact", "I", 18.0, 23.0),
    ]
    clean = simulate(duration_s=DURATION_S)["I"]
    return _spoil(clean, faults, noise, np.random.default_rng(0)).record


def _lead_i(index: int, rng: np.random.Generator) -> Floats:
    heart = _random_heart(index, rng)
    return simulate(heart, seed=int(rng.integers(2**31)), duration_s=DURATION_S, fs=FS_HZ)["I"]


def _spoil(clean: Floats, faults: list[Fault], noise: Noise, rng: np.random.Generator) -> Marked:
    signal = clean.copy()
    for fault in faults:
        span = during([fault])
        before, length_s = signal[span], span.sum() / FS_HZ
        if fault.code == "saturation":
            after = before + rng.choice([-1, 1]) * _OFFSET_MV
        elif fault.code == "lost contact":
            after = rng.normal(0, _IDLE_RMS_MV, len(before))
        else:
            start_s, channel = rng.uniform(0, noise.duration_s - length_s), int(rng.integers(2))
            after = before + noise.stretch(
                fault.code, length_s, FS_HZ, start_s=start_s, channel=channel, rms_mv=fault.size
            )
        corners_s = [fault.start, fault.start + RAMP_S, fault.end - RAMP_S, fault.end]
        signal[span] += np.interp(_TIME_S[span], corners_s, [0, 1, 1, 0]) * (after - before)
    return Marked(Record(convert(signal), FS_HZ, ["I"], "simulated, 25 s"), faults)


def agreement(found: Mask, truth: Mask) -> dict[str, float]:
    """One record, sample by sample, in percent. Spoilt is positive, and 0/0 is NaN."""
    among = {
        "positive predictivity": truth[found],
        "negative predictivity": ~truth[~found],
        "sensitivity": found[truth],
        "specificity": ~found[~truth],
    }
    return {name: 100 * right.mean() if right.size else np.nan for name, right in among.items()}


def table_1(records: Sequence[Marked]) -> pd.DataFrame:
    """Each measure over the N records for which it exists."""
    scores = pd.DataFrame([agreement(marked.found(), marked.truth()) for marked in records])
    return pd.DataFrame({"mean %": scores.mean(), "SD %": scores.std(), "N": scores.count()})


def found_by_kind(records: Sequence[Marked]) -> pd.DataFrame:
    """For each kind of fault, the mean share of its samples that the final mask covers."""
    shares = pd.DataFrame(
        [
            (fault.code, 100 * marked.found()[during([fault])].mean())
            for marked in records
            for fault in marked.faults
        ],
        columns=["kind", "share"],
    ).groupby("kind")["share"]
    table = pd.DataFrame({"faults": shares.count(), "masked %": shares.mean()})
    return table.reindex(list(KINDS)).rename_axis(None)


def sensitivity_by_level(noise: Noise, hearts: int = 20) -> pd.DataFrame:
    """Mean sensitivity in percent to 5 s of noise mid-record. Only the level differs by row."""
    rng = np.random.default_rng(0)
    leads = [_lead_i(index, rng) for index in range(hearts)]

    def sensitivity(kind: str, rms_mv: float) -> float:
        fault, same_draws = Fault(kind, "I", 10, 15, rms_mv), np.random.default_rng(1)
        records = [_spoil(lead, [fault], noise, same_draws) for lead in leads]
        return float(table_1(records)["mean %"]["sensitivity"])

    columns = {kind: [sensitivity(kind, mv) for mv in NOISE_LEVELS_MV] for kind in KINDS[2:]}
    return pd.DataFrame(columns, index=pd.Index(NOISE_LEVELS_MV, name="noise, mV rms"))
