"""A simulated fault or swap in any record, and the controls that choose it."""

from dataclasses import dataclass

import ecgqlib as eq
from ecgqlib.widgets import Choice, Slider

# Each fault's size at a strength of 1, in millivolts.
SIZES_MV = {"noise": 0.5, "flat": 0, "saturated": 80, "drift": 5, "spikes": 3, "mains": 0.8}
SWAPS = {
    "none": lambda record: record,
    "the two arms": eq.electrodes.swap_ra_la,
    "right arm, left leg": eq.electrodes.swap_ra_ll,
    "left arm, left leg": eq.electrodes.swap_la_ll,
    "right arm, neutral": eq.electrodes.swap_ra_rl,
}
HEADING = "A simulated fault"
FAULT_CONTROLS = {
    "code": Choice("Kind", list(SIZES_MV), rule=HEADING),
    "lead": Choice("In lead", eq.datasets.simulate(duration_s=1).leads, rule=HEADING),
    "from_s": Slider("From, s", 0, 9, 0.5, rule=HEADING),
    "for_s": Slider("For, s", 0.5, 10, 0.5, rule=HEADING),
    "strength": Slider("Strength, times the usual", 0, 3, 0.05, rule=HEADING),
    "swap": Choice("Swapped wires", list(SWAPS), rule=HEADING),
}


@dataclass(frozen=True)
class Damage:
    """A simulated fault in one lead, and a swap of two wires. Each field has a control.

    Parameters
    ----------
    code : str
        The kind of fault: "noise", "flat", "saturated", "drift", "spikes" or "mains".
    lead : str
        The lead that gets the fault.
    from_s, for_s : float
        When the fault starts and how long it lasts, in seconds.
    strength : float
        The size of the fault, as a multiple of its usual size.
    swap : str
        Which wires are swapped, such as "the two arms", or "none".
    """

    code: str = "noise"
    lead: str = "V3"
    from_s: float = 4
    for_s: float = 2
    strength: float = 1
    swap: str = "none"


DAMAGE = Damage()


def add_damage(record: eq.Record, damage: Damage) -> eq.Record:
    """Swap two wires of a record, and then add a simulated fault.

    Parameters
    ----------
    record : Record
        A twelve-lead ECG.
    damage : Damage
        The swap and the fault.

    Returns
    -------
    Record
        A new record.
    """
    swapped = SWAPS[damage.swap](record)
    end_s = min(damage.from_s + damage.for_s, record.duration_s)
    size_mv = SIZES_MV[damage.code] * damage.strength
    fault = eq.datasets.Fault(damage.code, damage.lead, damage.from_s, end_s, size_mv)
    return eq.datasets.add_fault(swapped, fault)
