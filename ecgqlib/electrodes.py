"""Work out the ECG that would have been recorded with two limb wires exchanged.

RA and LA are the right and left arm, and RL and LL are the right and left leg. A lead whose name
is not a standard one stays as it is.
"""

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, LIMB_FROM_I_II, LIMB_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats
from ecgqlib.record import Record

__all__ = ["swap_la_ll", "swap_ra_la", "swap_ra_ll", "swap_ra_rl"]

# A "mix" is a pair of weights (a, b), and stands for the signal a × I + b × II.
_LIMB_LEAD_MIXES = dict(zip(LIMB_LEADS, LIMB_FROM_I_II, strict=True))
# Each limb's potential above the right arm's, as a mix. Both legs have the same potential.
_RIGHT_ARM = np.array([0.0, 0.0])
_LEFT_ARM = np.array([1.0, 0.0])
_LEGS = np.array([0.0, 1.0])


def swap_ra_la(record: Record) -> Record:
    """Exchange the wires of the right arm and the left arm.

    Lead I is inverted. II and III change places, and so do aVR and aVL.

    Parameters
    ----------
    record : Record
        An ECG with standard lead names. If it lacks some limb leads, it may need I and II.

    Returns
    -------
    Record
        A new record with the same leads.

    Examples
    --------
    >>> record = Record([[0.1, 0.4, 0.2], [0.2, 1.0, 0.5]], fs=500, leads=["I", "II"])
    >>> swap_ra_la(record).signal.round(1)
    array([[-0.1, -0.4, -0.2],
           [ 0.1,  0.6,  0.3]])
    """
    return _rewire(record, ra=_LEFT_ARM, la=_RIGHT_ARM, ll=_LEGS)


def swap_ra_ll(record: Record) -> Record:
    """Exchange the wires of the right arm and the left leg.

    Lead II is inverted. I and III are inverted and change places. aVR and aVF change places.

    Parameters
    ----------
    record : Record
        An ECG with standard lead names. If it lacks some limb leads, it may need I and II.

    Returns
    -------
    Record
        A new record with the same leads.

    Examples
    --------
    >>> record = Record([[0.1, 0.4, 0.2], [0.2, 1.0, 0.5]], fs=500, leads=["I", "II"])
    >>> swap_ra_ll(record).signal.round(1)
    array([[-0.1, -0.6, -0.3],
           [-0.2, -1. , -0.5]])
    """
    return _rewire(record, ra=_LEGS, la=_LEFT_ARM, ll=_RIGHT_ARM)


def swap_la_ll(record: Record) -> Record:
    """Exchange the wires of the left arm and the left leg.

    Lead III is inverted. I and II change places, and so do aVL and aVF.

    Parameters
    ----------
    record : Record
        An ECG with standard lead names. If it lacks some limb leads, it may need I and II.

    Returns
    -------
    Record
        A new record with the same leads.

    Examples
    --------
    >>> record = Record([[0.1, 0.4, 0.2], [0.2, 1.0, 0.5]], fs=500, leads=["I", "II"])
    >>> swap_la_ll(record).signal.round(1)
    array([[0.2, 1. , 0.5],
           [0.1, 0.4, 0.2]])
    """
    return _rewire(record, ra=_RIGHT_ARM, la=_LEGS, ll=_LEFT_ARM)


def swap_ra_rl(record: Record) -> Record:
    """Exchange the wires of the right arm and the right leg.

    Both legs have the same potential, so lead II becomes flat and lead I becomes −III. A third of
    the original lead II is subtracted from each chest lead.

    Parameters
    ----------
    record : Record
        An ECG with standard lead names. If it lacks some limb leads, it may need I and II.

    Returns
    -------
    Record
        A new record with the same leads.

    Examples
    --------
    >>> record = Record([[0.1, 0.4, 0.2], [0.2, 1.0, 0.5]], fs=500, leads=["I", "II"])
    >>> swap_ra_rl(record).signal.round(1)
    array([[-0.1, -0.6, -0.3],
           [ 0. ,  0. ,  0. ]])
    """
    return _rewire(record, ra=_LEGS, la=_LEFT_ARM, ll=_LEGS)


def _rewire(record: Record, *, ra: Floats, la: Floats, ll: Floats) -> Record:
    """Compute the leads again, given the potential that each of three wires now picks up.

    `ra`, `la` and `ll` are those potentials, as mixes of the original leads I and II.
    """
    if not any(lead in STANDARD_LEADS for lead in record.leads):
        raise ECGError(
            f"A swap needs standard leads, and this ECG has {', '.join(record.leads)}. "
            "Name its leads, such as I, II and V1."
        )
    new_i_and_ii = np.array([la - ra, ll - ra])
    # The chest leads are measured from Wilson's central terminal, the mean of the three wires.
    terminal_rise = (ra + la + ll - _RIGHT_ARM - _LEFT_ARM - _LEGS) / 3
    signal = record.signal.copy()
    for row, lead in enumerate(record.leads):
        if lead in LIMB_LEADS:
            signal[row] = _samples_of_mix(record, _LIMB_LEAD_MIXES[lead] @ new_i_and_ii)
        elif lead in CHEST_LEADS:
            signal[row] -= _samples_of_mix(record, terminal_rise)
    return record.with_signal(signal)


def _samples_of_mix(record: Record, mix: Floats) -> Floats:
    """Compute the samples of a mix of leads I and II.

    If the mix is a multiple of a recorded lead, that lead is used, with its faults and gaps.
    """
    if not mix.any():
        return np.zeros(record.signal.shape[1])
    for lead, lead_mix in _LIMB_LEAD_MIXES.items():
        is_multiple = lead_mix[0] * mix[1] == lead_mix[1] * mix[0]
        if is_multiple and lead in record.leads:
            factor = float(mix @ lead_mix / (lead_mix @ lead_mix))
            return record[lead] * factor
    if "I" not in record.leads or "II" not in record.leads:
        raise ECGError(
            f"This swap needs leads I and II, and this ECG has {', '.join(record.leads)}. "
            "Give a record with both."
        )
    return np.asarray(mix[0] * record["I"] + mix[1] * record["II"])
