"""The data sets that the notebooks use, and what stands in for each."""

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
SIMULATED: dict[str, Callable[[], object]] = {
    "set-a": lambda: stand_in_for("a"),
    "set-b": lambda: stand_in_for("b"),
    "nstdb": simulate_noise,
    "mitdb": lambda: simulate_holter("mitdb"),
    "vfdb": lambda: simulate_holter("vfdb"),
}

_GO_ONLINE = "To get the real data, run again with a network and without ECGQ_OFFLINE or --offline."
_BY_HAND = (
    "Or download set-a.tar.gz and set-b.tar.gz from "
    "https://physionet.org/files/challenge-2011/1.0.0/ "
    "and point ECGQ_DATA at their folder. Beside them, make the folders nstdb, mitdb and vfdb, "
    "with the .hea and .dat files of em, ma and bw; of 119; and of 426. Those are in "
    "https://physionet.org/files/nstdb/1.0.0/ and likewise for the other two."
)


def load(titles: Collection[str]) -> tuple[dict[str, Any], dict[str, DataUnavailable]]:
    """Load only the named sets. Gives them by title, and the reason for each that is missing."""
    return _store.load_all([REAL[title] for title in titles])


def missing() -> dict[str, DataUnavailable]:
    """Load every real set, which fills the cache. Gives the reason for each that is missing."""
    return load(REAL)[1]


def explanation(reasons: Collection[DataUnavailable]) -> str:
    """Say why sets are missing, and what to do. Of the failed downloads, it names the first."""
    sentences = [str(reason) for reason in reasons if isinstance(reason, DataDiffers)]
    unreached = [reason for reason in reasons if not isinstance(reason, DataDiffers)]
    if unreached:
        first = unreached[0]
        if isinstance(first, DownloadFailed):
            sentences += [f"{first.fact}.", first.remedy, _BY_HAND]
        else:
            sentences += [str(first), _GO_ONLINE, _BY_HAND]
    return " ".join(sentences)
