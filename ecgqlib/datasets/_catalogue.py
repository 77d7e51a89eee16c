"""The data sets that the notebooks use, and the simulated data that stands in for each."""

from collections.abc import Callable, Collection
from typing import Any

from ecgqlib._errors import DataDiffers, DataUnavailable
from ecgqlib.datasets import _store
from ecgqlib.datasets._challenge import challenge_set
from ecgqlib.datasets._holter import holter_set, simulate_holter
from ecgqlib.datasets._noise import NOISE_SET, simulate_noise
from ecgqlib.datasets._sources import DownloadFailed
from ecgqlib.datasets._stand_in import stand_in_for

REAL = {
    "set-a": challenge_set("a"),
    "set-b": challenge_set("b"),
    "nstdb": NOISE_SET,
    "mitdb": holter_set("mitdb"),
    "vfdb": holter_set("vfdb"),
}
SIMULATED: dict[str, Callable[[], Any]] = {
    "set-a": lambda: stand_in_for("a"),
    "set-b": lambda: stand_in_for("b"),
    "nstdb": simulate_noise,
    "mitdb": lambda: simulate_holter("mitdb"),
    "vfdb": lambda: simulate_holter("vfdb"),
}

_GO_ONLINE = "To get the real data, run again with a network and without ECGQ_OFFLINE or --offline."
_DOWNLOAD_BY_HAND = (
    "Or download set-a.tar.gz and set-b.tar.gz from "
    "https://physionet.org/files/challenge-2011/1.0.0/ "
    "and point ECGQ_DATA at their folder. Beside them, make the folders nstdb, mitdb and vfdb, "
    "with the .hea and .dat files of em, ma and bw; of 119; and of 426. Those are in "
    "https://physionet.org/files/nstdb/1.0.0/ and likewise for the other two."
)


def load(names: Collection[str]) -> tuple[dict[str, Any], dict[str, DataUnavailable]]:
    """Load only the named sets. Gives them by name, and the reason for each that is missing."""
    return _store.load_all([REAL[name] for name in names])


def missing() -> dict[str, DataUnavailable]:
    """Load every real set, which fills the cache. Gives the reason for each that is missing."""
    _, reasons = load(REAL)
    return reasons


def explanation(reasons: Collection[DataUnavailable]) -> str:
    """Say why sets are missing, and what to do.

    It names every set whose content is wrong, but only the first that was not downloaded.
    """
    sentences = [str(reason) for reason in reasons if isinstance(reason, DataDiffers)]
    not_downloaded = [reason for reason in reasons if not isinstance(reason, DataDiffers)]
    if not_downloaded:
        first = not_downloaded[0]
        if isinstance(first, DownloadFailed):
            sentences += [f"{first.problem}.", first.remedy, _DOWNLOAD_BY_HAND]
        else:
            sentences += [str(first), _GO_ONLINE, _DOWNLOAD_BY_HAND]
    return " ".join(sentences)
