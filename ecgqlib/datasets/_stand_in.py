"""A simulated cohort, for when the Challenge's recordings cannot be had."""

from collections.abc import Mapping

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS, twelve_from_eight
from ecgqlib.datasets._cohort import COUNTS_PER_MV, Cohort
from ecgqlib.datasets._faults import USUAL_SIZE, Fault, add_fault
from ecgqlib.datasets._heart import Heart, simulate

# A gap is left out: the Challenge's files have none, and whole counts cannot hold one.
_CODES = [code for code in USUAL_SIZE if code != "gap"]
_MILD_CODES = ["drift", "noise", "mains"]


def simulate_cohort(size: int = 260, *, seed: int = 0) -> Cohort:
    """Simulated records in the Challenge's format, with `faults` telling what is in each.

    Every fourth record has a severe fault and is labelled unacceptable. Others may have a mild one.
    """
    if size < 1:
        raise ECGError(f"A cohort of {size} records is empty. Ask for at least one.")
    rng = np.random.default_rng(seed)
    counts = np.empty((size, 12, 5000), dtype=np.int16)
    labels, faults = {}, {}
    for index in range(size):
        name = f"simulated-{seed}-{index:03}"
        labels[name] = index % 4 != 3
        faults[name] = _mild_faults(rng) if labels[name] else _severe_faults(index // 4, rng)
        record = simulate(_random_heart(index, rng), seed=int(rng.integers(2**31)))
        # Round the measured leads first, as a recorder does, so that III = II − I stays exact.
        eight = np.round(record.pick(["I", "II", *CHEST_LEADS]).signal * COUNTS_PER_MV)
        record = record.with_signal(twelve_from_eight(eight) / COUNTS_PER_MV)
        for fault in faults[name]:
            record = add_fault(record, fault, seed=int(rng.integers(2**31)))
        counts[index] = np.round(record.signal * COUNTS_PER_MV)
    return Cohort(counts, list(labels), labels, faults)


def stand_in_for(which: str) -> Cohort:
    """The simulated set "a" or "b". Like the real one, set B has no labels."""
    if which == "a":
        return simulate_cohort()
    cohort = simulate_cohort(80, seed=1)
    cohort._labels = {}
    return cohort


def name_stand_ins(cohort: Cohort, kinds: Mapping[str, str]) -> None:
    """Let simulated records answer to real numbers, so that a notebook's cells run unchanged."""
    for number, kind in kinds.items():
        cohort._stand_ins[number] = simulated_like(cohort, kind)


def simulated_like(cohort: Cohort, kind: str) -> str:
    """A record that is "clean", "paced", or has a severe fault such as "flat" or "flat V6"."""
    code, _, lead = kind.partition(" ")
    matches = []
    for name, faults in cohort.faults.items():
        if code in ("clean", "paced") and not faults:
            has_pulses = np.abs(np.diff(cohort[name]["V2"])).max() > 0.7
            if has_pulses == (code == "paced"):
                return name
        elif faults and faults[0].code == code and not cohort.labels[name]:
            matches.append(name)
    if not matches:
        raise ECGError(f"No simulated record is {kind!r}. Use clean, paced, {', '.join(_CODES)}.")
    return max(matches, key=lambda name: lead in [fault.lead for fault in cohort.faults[name]])


def _random_heart(index: int, rng: np.random.Generator) -> Heart:
    paced = index % 20 == 10
    return Heart(
        rate_bpm=rng.uniform(48, 115),
        axis_deg=rng.normal(-60 if paced else 45, 20),
        qrs_s=rng.uniform(0.13, 0.16) if paced or index % 20 == 5 else rng.uniform(0.075, 0.105),
        size=rng.uniform(0.7, 1.2),
        paced=paced,
        fibrillating=index % 20 == 14,
    )


def _mild_faults(rng: np.random.Generator) -> tuple[Fault, ...]:
    if rng.random() > 0.3:
        return ()
    code, lead = str(rng.choice(_MILD_CODES)), str(rng.choice(CHEST_LEADS))
    start_s = round(rng.uniform(0, 6), 1)
    return (Fault(code, lead, start_s, start_s + 4, USUAL_SIZE[code] * rng.uniform(0.03, 0.2)),)


def _severe_faults(turn: int, rng: np.random.Generator) -> tuple[Fault, ...]:
    """Each kind in turn, and then a record with nothing connected."""
    turn %= len(_CODES) + 1
    if turn == len(_CODES):
        return tuple(Fault("flat", lead, 0.0, 10.0) for lead in STANDARD_LEADS)
    code = _CODES[turn]
    start_s, end_s = round(rng.uniform(1, 4), 1), round(rng.uniform(7, 10), 1)
    if code == "amplitude" or (code in ("flat", "saturated") and rng.random() < 0.5):
        start_s, end_s = 0.0, 10.0
    leads = rng.choice(STANDARD_LEADS, rng.integers(1, 5), replace=False)
    return tuple(Fault(code, str(lead), start_s, end_s) for lead in leads)
