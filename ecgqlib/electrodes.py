"""The ECG that would have been recorded with two limb wires exchanged.

RA, LA, RL and LL are the right and left arm and leg. Leads with other than standard names are kept.
"""

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, LIMB_FROM_I_II, LIMB_LEADS
from ecgqlib._types import Floats
from ecgqlib.record import Record

__all__ = ["swap_la_ll", "swap_ra_la", "swap_ra_ll", "swap_ra_rl"]

# Each limb's potential above the right arm's, as a mix of leads I and II.
_RIGHT_ARM, _LEFT_ARM, _LEGS = np.array([[0, 0], [1, 0], [0, 1]], dtype=float)
_MIXES = dict(zip(LIMB_LEADS, LIMB_FROM_I_II, strict=True))


def swap_ra_la(record: Record) -> Record:
    """Lead I turns over; II and III change places, as do aVR and aVL."""
    return _rewire(record, ra=_LEFT_ARM, la=_RIGHT_ARM, ll=_LEGS)


def swap_ra_ll(record: Record) -> Record:
    """Lead II turns over; I and III turn over and change places; aVR and aVF change places."""
    return _rewire(record, ra=_LEGS, la=_LEFT_ARM, ll=_RIGHT_ARM)


def swap_la_ll(record: Record) -> Record:
    """Lead III turns over; I and II change places, as do aVL and aVF."""
    return _rewire(record, ra=_RIGHT_ARM, la=_LEGS, ll=_LEFT_ARM)


def swap_ra_rl(record: Record) -> Record:
    """Both legs have one potential, so II goes flat, I becomes −III, and chest leads lose II/3."""
    return _rewire(record, ra=_LEGS, la=_LEFT_ARM, ll=_LEGS)


def _rewire(record: Record, *, ra: Floats, la: Floats, ll: Floats) -> Record:
    """`ra`, `la` and `ll` are the potentials that those three wires now pick up."""
    if not set(record.leads) & {*LIMB_LEADS, *CHEST_LEADS}:
        raise ECGError(
            f"A swap needs standard leads, and this ECG has {', '.join(record.leads)}. "
            "Name its leads, such as I, II and V1."
        )
    new_i_ii = np.array([la - ra, ll - ra])
    # The chest leads are measured from Wilson's central terminal, the mean of the three wires.
    terminal_rise = (ra + la + ll - _RIGHT_ARM - _LEFT_ARM - _LEGS) / 3
    signal = record.signal.copy()
    for row, lead in enumerate(record.leads):
        if lead in LIMB_LEADS:
            signal[row] = _limb_mix(record, _MIXES[lead] @ new_i_ii)
        elif lead in CHEST_LEADS:
            signal[row] -= _limb_mix(record, terminal_rise)
    return record.with_signal(signal)


def _limb_mix(record: Record, mix: Floats) -> Floats:
    """A mix of I and II. A recorded lead along it is used as it is, with its faults and gaps."""
    if not mix.any():
        return np.zeros(record.signal.shape[1])
    for lead, own in _MIXES.items():
        if lead in record.leads and own[0] * mix[1] == own[1] * mix[0]:
            return record[lead] * float(mix @ own / (own @ own))
    if not {"I", "II"} <= set(record.leads):
        raise ECGError(
            f"This swap needs leads I and II, and this ECG has {', '.join(record.leads)}. "
            "Give a record with both."
        )
    return np.asarray(mix[0] * record["I"] + mix[1] * record["II"])
