"""A stand-in for the paper's 150 marked recordings: simulated hearts, with faults at known times.

The constants below were fixed before any score was seen. Changing them changes the question.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.datasets import Fault, Heart, Noise, simulate
from support.redmond.names import Floats, Mask
from support.redmond.published import COUNT_MV, DURATION_S, FS_HZ, MARKED_RECORDS

KINDS = ("saturation", "lost contact", "muscle", "motion")
MOST_FAULTS = 3  # in one record
FAULT_S = (1.0, 10.0)  # the shortest and the longest
NOISE_RMS_MV = (0.2, 2.0)  # the weakest and the strongest
RAMP_S = 0.1  # a fault that began with a step would be found by its edge alone
OFFSET_MV = 8.0  # of a saturating electrode: well past the rail
IDLE_RMS_MV = 0.005  # of an amplifier with nobody attached
MIN_CLEAN_S = 5  # the paper's own marks include every shorter clean stretch
TIME_S = np.arange(DURATION_S * FS_HZ) / FS_HZ


@dataclass(frozen=True)
class Case:
    """A simulated record, and the faults that were put into it.

    Parameters
    ----------
    record : Record
        Lead I for 25 s, with the faults in it.
    faults : sequence of Fault
        Where each fault is. Its code is one of `KINDS`.
    """

    record: eq.Record
    faults: Sequence[Fault]

    @property
    def truth(self) -> Mask:
        """True in every fault and, as in the paper's marks, in every clean stretch under 5 s."""
        clean = ~during(self.faults)
        return ~eq.dsp.drop_short_runs(clean, MIN_CLEAN_S * FS_HZ)


def during(faults: Sequence[Fault]) -> Mask:
    """Mark the samples of a 25 s record that lie in any of these faults."""
    in_a_fault = np.zeros(len(TIME_S), dtype=bool)
    for fault in faults:
        in_a_fault[round(fault.start * FS_HZ) : round(fault.end * FS_HZ)] = True
    return in_a_fault


def validation_set(noise: Noise) -> list[Case]:
    """Simulate 150 records with random faults, in place of those that the authors marked.

    Parameters
    ----------
    noise : Noise
        The recorded noise, from `start`.

    Returns
    -------
    list of Case
        The records with their faults. They are the same at every call.
    """
    rng = np.random.default_rng(0)
    cases = []
    for index in range(MARKED_RECORDS):
        clean = _clean_lead_i(index, rng)
        faults = _random_faults(rng)
        cases.append(_add_faults(clean, faults, noise, rng))
    return cases


def showcase(noise: Noise) -> eq.Record:
    """Simulate one record that triggers all three masks. It is for pictures, and is never scored.

    Parameters
    ----------
    noise : Noise
        The recorded noise, from `start`.

    Returns
    -------
    Record
        Lead I for 25 s, with saturation, then muscle noise, and then lost contact.
    """
    faults = [
        Fault("saturation", "I", 1.5, 2.5),
        Fault("muscle", "I", 6.0, 8.0, size=0.6),
        Fault("lost contact", "I", 18.0, 23.0),
    ]
    clean = simulate(duration_s=DURATION_S)["I"]
    return _add_faults(clean, faults, noise, np.random.default_rng(0)).record


def noise_ladder(noise: Noise) -> Iterator[tuple[str, float, list[Case]]]:
    """Add 5 s of noise to the same 20 simulated records, at seven rising levels.

    Parameters
    ----------
    noise : Noise
        The recorded noise, from `start`.

    Yields
    ------
    kind : str
        "muscle" or "motion".
    rms_mv : float
        The level of the noise, in mV rms.
    cases : list of Case
        The 20 records with that noise.
    """
    heart_rng = np.random.default_rng(0)
    leads = [_clean_lead_i(index, heart_rng) for index in range(20)]
    for kind in ("muscle", "motion"):
        for rms_mv in (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2):
            fault = Fault(kind, "I", start=10, end=15, size=rms_mv)
            noise_rng = np.random.default_rng(1)  # the same each time, so only the level differs
            yield kind, rms_mv, [_add_faults(lead, [fault], noise, noise_rng) for lead in leads]


def masked_by_kind(cases: Sequence[Case], find: Callable[[eq.Record], Mask]) -> pd.DataFrame:
    """Measure how much of each kind of fault a mask covers.

    Parameters
    ----------
    cases : sequence of Case
        The records with their faults, from `validation_set`.
    find : function
        It takes a record of one lead, and gives True for each sample that it masks.

    Returns
    -------
    DataFrame
        A row for each kind: the number of faults, and the mean percentage of a fault's samples
        that are masked.
    """
    masked_percent: dict[str, list[float]] = {kind: [] for kind in KINDS}
    for case in cases:
        found = np.ravel(find(case.record))
        for fault in case.faults:
            masked_percent[fault.code].append(100 * found[during([fault])].mean())
    rows = {
        kind: (len(percents), round(np.mean(percents), 1))
        for kind, percents in masked_percent.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["faults", "masked %"])


def _random_faults(rng: np.random.Generator) -> list[Fault]:
    """Choose none to three faults. Every number, kind, length and place has an equal chance."""
    faults = []
    for _ in range(rng.integers(MOST_FAULTS + 1)):
        length_s = rng.uniform(*FAULT_S)
        start_s = rng.uniform(0, DURATION_S - length_s)
        rms_mv = np.exp(rng.uniform(*np.log(NOISE_RMS_MV)))  # spread evenly on a log scale
        kind = str(rng.choice(KINDS))
        faults.append(Fault(kind, "I", start_s, start_s + length_s, rms_mv))
    return faults


def _clean_lead_i(index: int, rng: np.random.Generator) -> Floats:
    """Simulate lead I of a random heart, in millivolts.

    In every 20 records, one heart has wide beats, one is paced, and one has atrial fibrillation.
    """
    wide = index % 20 == 5
    paced = index % 20 == 10
    fibrillating = index % 20 == 14
    heart = Heart(
        rate_bpm=rng.uniform(48, 115),
        axis_deg=rng.normal(-60 if paced else 45, 20),
        qrs_s=rng.uniform(0.13, 0.16) if wide or paced else rng.uniform(0.075, 0.105),
        size=rng.uniform(0.7, 1.2),
        paced=paced,
        fibrillating=fibrillating,
    )
    seed = int(rng.integers(2**31))
    return simulate(heart, seed=seed, duration_s=DURATION_S, fs=FS_HZ)["I"]


def _add_faults(clean: Floats, faults: list[Fault], noise: Noise, rng: np.random.Generator) -> Case:
    """Fade each fault into a clean lead and out again, then digitise the lead as the paper did."""
    signal = clean.copy()
    for fault in faults:
        span = during([fault])
        before = signal[span]
        after = _with_full_fault(before, fault, noise, rng)
        corners_s = [fault.start, fault.start + RAMP_S, fault.end - RAMP_S, fault.end]
        strength = np.interp(TIME_S[span], corners_s, [0, 1, 1, 0])
        signal[span] += strength * (after - before)
    counts = np.clip(np.round(signal / COUNT_MV), -2048, 2047)  # the range of 12 bits
    return Case(eq.Record(counts * COUNT_MV, FS_HZ, ["I"], "simulated, 25 s"), faults)


def _with_full_fault(
    stretch: Floats, fault: Fault, noise: Noise, rng: np.random.Generator
) -> Floats:
    """Give a stretch of a lead as it would be with the fault at full strength throughout."""
    if fault.code == "saturation":
        sign = int(rng.choice([-1, 1]))
        return stretch + sign * OFFSET_MV
    if fault.code == "lost contact":
        return rng.normal(0, IDLE_RMS_MV, len(stretch))
    length_s = len(stretch) / FS_HZ
    start_s = rng.uniform(0, noise.duration_s - length_s)
    channel = int(rng.integers(2))
    return stretch + noise.stretch(
        fault.code, length_s, FS_HZ, start_s=start_s, channel=channel, rms_mv=fault.size
    )
