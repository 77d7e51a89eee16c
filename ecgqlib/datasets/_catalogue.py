"""The data sets that the notebooks use, and the simulated data that stands in for each."""

from collections.abc import Callable, Collection
from typing import Any

from ecgqlib._errors import DataDiffers, DataUnavailable
from ecgqlib.datasets import _settings, _store
from ecgqlib.datasets._challenge import challenge_set
from ecgqlib.datasets._handheld import HANDHELD_SET
from ecgqlib.datasets._holter import holter_set, simulate_holter
from ecgqlib.datasets._hosts import Host
from ecgqlib.datasets._noise import NOISE_SET, simulate_noise
from ecgqlib.datasets._simulated_devices import simulate_handheld, simulate_wearable
from ecgqlib.datasets._sources import DownloadFailed, Missing, NotCached
from ecgqlib.datasets._stand_in import stand_in_for
from ecgqlib.datasets._wearable import WEARABLE_SET

REAL = {
    "set-a": challenge_set("a"),
    "set-b": challenge_set("b"),
    "nstdb": NOISE_SET,
    "mitdb": holter_set("mitdb"),
    "vfdb": holter_set("vfdb"),
    "cinc2017": HANDHELD_SET,
    "wearable": WEARABLE_SET,
}
SIMULATED: dict[str, Callable[[], Any]] = {
    "set-a": lambda: stand_in_for("a"),
    "set-b": lambda: stand_in_for("b"),
    "nstdb": simulate_noise,
    "mitdb": lambda: simulate_holter("mitdb"),
    "vfdb": lambda: simulate_holter("vfdb"),
    "cinc2017": simulate_handheld,
    "wearable": simulate_wearable,
}

_GO_ONLINE = "To get the real data, run again with a network and without ECGQ_OFFLINE or --offline."
# What to download by hand, for each set.
_BY_HAND = {
    "set-a": f"{_settings.PHYSIONET}/challenge-2011/1.0.0/set-a.tar.gz",
    "set-b": f"{_settings.PHYSIONET}/challenge-2011/1.0.0/set-b.tar.gz",
    "nstdb": (
        "a folder nstdb with the .hea and .dat files of em, ma and bw "
        f"from {_settings.PHYSIONET}/nstdb/1.0.0/"
    ),
    "mitdb": f"a folder mitdb with 119.hea and 119.dat from {_settings.PHYSIONET}/mitdb/1.0.0/",
    "vfdb": f"a folder vfdb with 426.hea and 426.dat from {_settings.PHYSIONET}/vfdb/1.0.0/",
    "cinc2017": f"{_settings.PHYSIONET}/challenge-2017/1.0.0/training2017.zip",
    "wearable": (
        f"a folder wearable with the folders 01, 03, 05, 07 and 09 from {_settings.WEARABLE_PAGE}"
    ),
}


def load(names: Collection[str]) -> tuple[dict[str, Any], dict[str, Missing]]:
    """Load only the named sets. Gives them by name, and the reason for each that is missing."""
    return _store.load_all([REAL[name] for name in names])


def missing() -> dict[str, Missing]:
    """Load every real set, which fills the cache. Gives the reason for each that is missing."""
    _, reasons = load(REAL)
    return reasons


def explanation(missing_sets: Collection[Missing]) -> str:
    """Say why sets are missing, and what to do."""
    sentences = []
    not_downloaded = []
    for each in missing_sets:
        if isinstance(each.reason, DataDiffers | NotCached):
            sentences.append(str(each.reason))
        else:
            not_downloaded.append(each)
    if not_downloaded:
        sentences += _why_not_downloaded(not_downloaded)
        sentences.append(_advice_to_download_by_hand(not_downloaded))
    return " ".join(sentences)


def _why_not_downloaded(missing_sets: Collection[Missing]) -> list[str]:
    """Give the problem of the first set from each host, and then the remedies."""
    first_reasons: dict[Host, DataUnavailable] = {}
    for each in missing_sets:
        first_reasons.setdefault(each.data_set.host, each.reason)
    problems = []
    remedies = []
    for reason in first_reasons.values():
        if isinstance(reason, DownloadFailed):
            problems.append(f"{reason.problem}.")
            remedies.append(reason.remedy)
        else:
            problems.append(str(reason))
            remedies.append(_GO_ONLINE)
    return list(dict.fromkeys(problems + remedies))  # without repeats, and in the same order


def _advice_to_download_by_hand(missing_sets: Collection[Missing]) -> str:
    """Write a sentence that names the files of these sets, and of no others."""
    names = [each.data_set.name for each in missing_sets]
    items = [item for name, item in _BY_HAND.items() if name in names]
    # The space keeps the semicolon out of a link.
    return f"Or download this into one folder, and point ECGQ_DATA at it: {' ; '.join(items)}"
