"""Simulate a labelled cohort in the Challenge's format.

All random numbers come from one generator. If you change the order in which they are drawn,
every simulated record changes.
"""

from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, EIGHT_LEADS, STANDARD_LEADS, twelve_from_eight
from ecgqlib.datasets._cohort import COUNTS_PER_MV, SAMPLES_PER_LEAD, Cohort
from ecgqlib.datasets._faults import USUAL_SIZE, Fault, add_fault
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.record import Record

# A gap is left out: the Challenge's files have none, and an array of integers cannot hold NaN.
SEVERE_CODES = [code for code in USUAL_SIZE if code != "gap"]
_MILD_CODES = ["drift", "noise", "mains"]
_MILD_FAULT_CHANCE = 0.3  # for each acceptable record
_MILD_FAULT_S = 4
_DURATION_S = 10.0


def simulate_cohort(size: int = 260, *, seed: int = 0) -> Cohort:
    """Simulate labelled records in the Challenge's format: twelve leads of 10 s at 500 Hz.

    Every fourth record has a severe fault and is labelled unacceptable. The others are
    acceptable, and some of them have a mild fault.

    Parameters
    ----------
    size : int, optional
        The number of records.
    seed : int, optional
        Another seed gives other hearts, and other leads and times of the faults.

    Returns
    -------
    Cohort
        The records. Its `faults` tell what was put into each one.

    Examples
    --------
    >>> cohort = simulate_cohort(4)
    >>> cohort.labels.tolist()
    [True, True, True, False]
    >>> cohort.faults["simulated-0-003"][0].code
    'flat'
    """
    if size < 1:
        raise ECGError(f"A cohort of {size} records is empty. Ask for at least one.")
    rng = np.random.default_rng(seed)
    counts = np.empty((size, len(STANDARD_LEADS), SAMPLES_PER_LEAD), dtype=np.int16)
    labels = {}
    faults = {}
    for index in range(size):
        name = f"simulated-{seed}-{index:03}"
        is_acceptable = index % 4 != 3
        labels[name] = is_acceptable
        faults[name] = _mild_faults(rng) if is_acceptable else _severe_faults(index // 4, rng)
        record = _simulate_record(_random_heart(index, rng), faults[name], rng)
        counts[index] = np.round(record.signal * COUNTS_PER_MV)
    return Cohort._from_counts(counts, list(labels), labels, faults)


def _simulate_record(heart: Heart, faults: Sequence[Fault], rng: np.random.Generator) -> Record:
    """Simulate one record of a heart, and add the faults."""
    record = simulate(heart, seed=_random_seed(rng))
    # Round the measured leads first, as a recorder does, so that III = II − I stays exact.
    measured_counts = np.round(record.pick(EIGHT_LEADS).signal * COUNTS_PER_MV)
    record = record.with_signal(twelve_from_eight(measured_counts) / COUNTS_PER_MV)
    for fault in faults:
        record = add_fault(record, fault, seed=_random_seed(rng))
    return record


def _random_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def _random_heart(index: int, rng: np.random.Generator) -> Heart:
    """Draw the heart of the record at `index`.

    Of every twenty hearts, one has bundle branch block, one is paced, and one fibrillates.
    """
    has_branch_block = index % 20 == 5
    is_paced = index % 20 == 10
    is_fibrillating = index % 20 == 14
    has_wide_qrs = has_branch_block or is_paced
    mean_axis_deg = -60 if is_paced else 45
    return Heart(
        rate_bpm=rng.uniform(48, 115),
        axis_deg=rng.normal(mean_axis_deg, 20),
        qrs_s=rng.uniform(0.13, 0.16) if has_wide_qrs else rng.uniform(0.075, 0.105),
        size=rng.uniform(0.7, 1.2),
        paced=is_paced,
        fibrillating=is_fibrillating,
    )


def _mild_faults(rng: np.random.Generator) -> tuple[Fault, ...]:
    """Draw the faults of an acceptable record: none, or a small one in a chest lead."""
    if rng.random() > _MILD_FAULT_CHANCE:
        return ()
    code = str(rng.choice(_MILD_CODES))
    lead = str(rng.choice(CHEST_LEADS))
    start_s = round(rng.uniform(0, _DURATION_S - _MILD_FAULT_S), 1)
    size_mv = USUAL_SIZE[code] * rng.uniform(0.03, 0.2)
    return (Fault(code, lead, start_s, start_s + _MILD_FAULT_S, size_mv),)


def _severe_faults(number: int, rng: np.random.Generator) -> tuple[Fault, ...]:
    """Draw the faults of an unacceptable record: one kind of fault, in one to four leads.

    `number` counts the unacceptable records. They get each kind of fault in order, then comes a
    record with no electrode connected, and then the order repeats.
    """
    position = number % (len(SEVERE_CODES) + 1)
    if position == len(SEVERE_CODES):
        return tuple(Fault("flat", lead, 0.0, _DURATION_S) for lead in STANDARD_LEADS)

    code = SEVERE_CODES[position]
    start_s = round(rng.uniform(1, 4), 1)
    end_s = round(rng.uniform(7, _DURATION_S), 1)
    if _lasts_throughout(code, rng):
        start_s, end_s = 0.0, _DURATION_S
    lead_count = rng.integers(1, 5)
    leads = rng.choice(STANDARD_LEADS, lead_count, replace=False)
    return tuple(Fault(code, str(lead), start_s, end_s) for lead in leads)


def _lasts_throughout(code: str, rng: np.random.Generator) -> bool:
    """Decide whether a severe fault lasts for the whole record."""
    if code in ("flat", "saturated"):
        return rng.random() < 0.5
    return code == "amplitude"
