"""The data sets that the notebooks use, and what stands in for each."""

from collections.abc import Callable, Collection

from ecgqlib._errors import DataDiffers, DataUnavailable
from ecgqlib.datasets._challenge import load_real
from ecgqlib.datasets._holter import load_holter, simulate_holter
from ecgqlib.datasets._noise import load_noise, simulate_noise
from ecgqlib.datasets._stand_in import stand_in_for

REAL: dict[str, Callable[[], object]] = {
    "set-a": lambda: load_real("a"),
    "set-b": lambda: load_real("b"),
    "nstdb": load_noise,
    "mitdb": lambda: load_holter("mitdb"),
    "vfdb": lambda: load_holter("vfdb"),
}
SIMULATED: dict[str, Callable[[], object]] = {
    "set-a": lambda: stand_in_for("a"),
    "set-b": lambda: stand_in_for("b"),
    "nstdb": simulate_noise,
    "mitdb": lambda: simulate_holter("mitdb"),
    "vfdb": lambda: simulate_holter("vfdb"),
}

_HOW_TO_GET = (
    "To get the real data, run again with a network and without ECGQ_OFFLINE or --offline. Or "
    "download set-a.tar.gz and set-b.tar.gz from https://physionet.org/files/challenge-2011/1.0.0/ "
    "and point ECGQ_DATA at their folder. Beside them, make the folders nstdb, mitdb and vfdb, "
    "with the .hea and .dat files of em, ma and bw; of 119; and of 426. Those are in "
    "https://physionet.org/files/nstdb/1.0.0/ and likewise for the other two."
)


def missing() -> dict[str, DataUnavailable]:
    """Load every real set, which fills the cache. Gives the reason for each that cannot be had."""
    reasons = {}
    for title, load in REAL.items():
        try:
            load()
        except DataUnavailable as error:
            reasons[title] = error
    return reasons


def explanation(reasons: Collection[DataUnavailable]) -> str:
    """Why sets are missing, and what to do. No network helps with one that came whole and wrong."""
    differing = [str(reason) for reason in reasons if isinstance(reason, DataDiffers)]
    unreached = [str(reason) for reason in reasons if not isinstance(reason, DataDiffers)]
    return " ".join([*differing, *unreached[:1], *[_HOW_TO_GET] * bool(unreached)])
