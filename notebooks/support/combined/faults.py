"""A simulated fault or swap in any record, and the controls that choose it."""

from dataclasses import dataclass

import ecgqlib as eq
from ecgqlib.widgets import Choice, Slider

# Each fault's size at a strength of 1, in millivolts.
SIZES = {"noise": 0.5, "flat": 0, "saturated": 80, "drift": 5, "spikes": 3, "mains": 0.8}
SWAPS = {
    "none": lambda record: record,
    "the two arms": eq.electrodes.swap_ra_la,
    "right arm, left leg": eq.electrodes.swap_ra_ll,
    "left arm, left leg": eq.electrodes.swap_la_ll,
    "right arm, neutral": eq.electrodes.swap_ra_rl,
}
FAULT = "A simulated fault"
FAULT_CONTROLS = {
    "code": Choice("Kind", list(SIZES), rule=FAULT),
    "lead": Choice("In lead", eq.datasets.simulate(duration_s=1).leads, rule=FAULT),
    "from_s": Slider("From, s", 0, 9, 0.5, rule=FAULT),
    "for_s": Slider("For, s", 0.5, 10, 0.5, rule=FAULT),
    "strength": Slider("Strength, times the usual", 0, 3, 0.05, rule=FAULT),
    "swap": Choice("Swapped wires", list(SWAPS), rule=FAULT),
}


@dataclass(frozen=True)
class Damage:
    code: str = "noise"
    lead: str = "V3"
    from_s: float = 4
    for_s: float = 2
    strength: float = 1
    swap: str = "none"


DAMAGE = Damage()


def spoil(record: eq.Record, damage: Damage) -> eq.Record:
    end_s = min(damage.from_s + damage.for_s, record.duration_s)
    size = SIZES[damage.code] * damage.strength
    fault = eq.datasets.Fault(damage.code, damage.lead, damage.from_s, end_s, size)
    return eq.datasets.add_fault(SWAPS[damage.swap](record), fault)
