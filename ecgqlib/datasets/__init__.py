"""The Challenge 2011 recordings, and a simulator to stand in for them."""

from ecgqlib.datasets._challenge import load_challenge
from ecgqlib.datasets._cohort import Cohort
from ecgqlib.datasets._faults import Fault, add_fault
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.datasets._noise import Noise
from ecgqlib.datasets._stand_in import simulate_cohort

__all__ = [
    "Cohort",
    "Fault",
    "Heart",
    "Noise",
    "add_fault",
    "load_challenge",
    "simulate",
    "simulate_cohort",
]
