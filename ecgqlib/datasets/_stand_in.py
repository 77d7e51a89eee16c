"""Simulated records that stand in for the Challenge's, when those are not available."""

from collections.abc import Mapping

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib.datasets._cohort import Cohort
from ecgqlib.datasets._simulated_cohort import SEVERE_CODES, simulate_cohort

_PULSE_STEP_MV = 0.7  # in V2, a larger step between two samples counts as a pacemaker's pulse


def stand_in_for(which: str) -> Cohort:
    """Simulate set "a" or "b". Like the real one, set B has no labels."""
    if which == "a":
        return simulate_cohort()
    cohort = simulate_cohort(80, seed=1)
    cohort._labels = {}
    return cohort


def name_stand_ins(cohort: Cohort, kinds: Mapping[str, str]) -> None:
    """Make a simulated cohort accept the names of real records.

    A notebook's cells then run unchanged. `kinds` gives a kind of record for each real name.
    """
    for real_name, kind in kinds.items():
        simulated_name = _find_record(cohort, kind)
        if simulated_name is None:
            codes = ", ".join(SEVERE_CODES)
            raise ECGError(f"No simulated record is {kind!r}. Use clean, paced, {codes}.")
        cohort._stand_ins[real_name] = simulated_name


def _find_record(cohort: Cohort, kind: str) -> str | None:
    """Name a record that is "clean", "paced", or has a severe fault such as "flat" or "flat V6"."""
    code, _, lead = kind.partition(" ")
    if code in ("clean", "paced"):
        return _find_faultless(cohort, paced=code == "paced")
    return _find_faulty(cohort, code, lead)


def _find_faultless(cohort: Cohort, *, paced: bool) -> str | None:
    """Name the first record without a fault, either with or without a pacemaker."""
    for name, faults in cohort.faults.items():
        if faults:
            continue
        has_pulses = np.abs(np.diff(cohort[name]["V2"])).max() > _PULSE_STEP_MV
        if has_pulses == paced:
            return name
    return None


def _find_faulty(cohort: Cohort, code: str, lead: str) -> str | None:
    """Name the first record with this severe fault in this lead, or else in any lead."""
    # Set B has no labels. So we recognise a severe fault by its size, which is None.
    names = [
        name
        for name, faults in cohort.faults.items()
        if faults and faults[0].code == code and faults[0].size is None
    ]
    for name in names:
        if any(fault.lead == lead for fault in cohort.faults[name]):
            return name
    return names[0] if names else None
