"""The standard indices beside NeuroKit2's and BioSPPy's, on lead II of acceptable set A records.

It needs both packages: see docs/indices.md. Each index is compared as a user would call it, and
then with the suspected cause of the difference removed.
"""

import warnings
from collections.abc import Iterator

import neurokit2
import numpy as np
import pandas as pd
from biosppy.signals import ecg as biosppy
from neurokit2.ecg.ecg_quality import _ecg_quality_basSQI, _ecg_quality_kSQI, _ecg_quality_pSQI
from scipy.signal import periodogram

import ecgqlib as eq
from ecgqlib import _beats
from ecgqlib.datasets._challenge import load_real

RECORDS = 200
FS = 500


def power_ratio(hz: np.ndarray, power: np.ndarray, low: float, high: float, first: float) -> float:
    """Divide the power from `low` to `high` by that from `first` to 40 Hz."""
    return power[(hz >= low) & (hz < high)].sum() / power[(hz >= first) & (hz < 40)].sum()


def peer_values(lead: np.ndarray) -> Iterator[tuple[str, str, float]]:
    """Give our name of an index, what it is compared with, and that value."""
    signal, _ = _beats.resampled(lead[np.newaxis], FS)
    filtered = _beats.high_passed(signal)
    (first,), (second,) = _beats.beats_by_slope(signal, filtered), _beats.beats_by_length(signal)
    theirs = [
        biosppy.hamilton_segmenter(lead, FS)["rpeaks"],
        neurokit2.ecg_findpeaks(lead, FS, method="zong2003")["ECG_R_Peaks"],
    ]
    yield (
        "bsqi",
        "BioSPPy, its Hamilton and NeuroKit2's Zong",
        biosppy.bSQI(*theirs, FS, "n_double"),
    )
    yield "bsqi", "BioSPPy, on our beats", biosppy.bSQI(4 * first, 4 * second, FS, "n_double")
    yield "ksqi", "NeuroKit2", _ecg_quality_kSQI(lead)
    yield "ksqi", "NeuroKit2, on our filtered lead", _ecg_quality_kSQI(filtered[0])
    yield "ssqi", "BioSPPy", biosppy.sSQI(lead)
    yield "ssqi", "BioSPPy, on our filtered lead", biosppy.sSQI(filtered[0])
    yield "psqi", "NeuroKit2", _ecg_quality_pSQI(lead, FS)
    yield "psqi", "SciPy's periodogram", power_ratio(*periodogram(lead, FS), 5, 15, 5)
    yield "bassqi", "NeuroKit2", _ecg_quality_basSQI(lead, FS)
    yield "bassqi", "SciPy's periodogram", power_ratio(*periodogram(lead, FS), 1, 40, 0)
    yield "template_match", "NeuroKit2", template_match(neurokit2.ecg_clean(lead, FS), FS)
    yield (
        "template_match",
        "NeuroKit2, on our lead and beats",
        template_match(filtered[0], 125, first),
    )


def template_match(lead: np.ndarray, fs: int, beats: np.ndarray | None = None) -> float:
    """Average NeuroKit2's template match over time, or give NaN if it finds no beat."""
    try:
        return neurokit2.ecg_quality(lead, beats, fs, method="templatematch").mean()
    except ValueError:
        return np.nan


def main() -> None:
    set_a, rows = load_real("a"), []
    for name in set_a.labels.index[set_a.labels][:RECORDS]:
        record = set_a[name].pick("II")
        ours = eq.sqi.table(record).loc["II"]
        if ours["template_match"] > 0:  # the peers raise an error on a lead with no beats
            for index, peer, value in peer_values(record["II"].copy()):
                rows.append({"index": index, "peer": peer, "ours": ours[index], "theirs": value})
    print("| Index | Compared with | Leads | Our median | Theirs | Median difference | Largest |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for (index, peer), pairs in pd.DataFrame(rows).groupby(["index", "peer"], sort=False):
        gaps = (pairs["ours"] - pairs["theirs"]).abs()
        numbers = [pairs["ours"].median(), pairs["theirs"].median(), gaps.median(), gaps.max()]
        cells = " | ".join(f"{number:.3f}" for number in numbers)
        print(f"| `{index}` | {peer} | {gaps.count()} | {cells} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers warn about noisy leads
    main()
