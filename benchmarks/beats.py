"""The two beat detectors against the cardiologists' marks in mitdb, and under recorded noise."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import wfdb

from ecgqlib import Record, _beats
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets._noise import load_noise
from ecgqlib.dsp import find_beats
from fitting.extracts import load_holter

BEAT_MARKS = list("NLRBAaJSVrFejnE/fQ?")
SAME_BEAT_S = 0.15
WINDOW_S = 10
NOISES = ("muscle", "motion")
NOISE_RMS_MV = 0.3
NOISY_S = 300

Detector = Callable[[Floats, float], Ints]
Holter = list[tuple[Record, wfdb.Annotation]]


def find_beats_by_length(samples: Floats, fs: float) -> Ints:
    """Run the second detector on one lead, as `find_beats` runs the first."""
    signal, new_fs = _beats.resampled(samples[np.newaxis], fs)
    (beats,) = _beats.beats_by_length(signal)
    return np.rint(beats * fs / new_fs).astype(np.intp).clip(max=len(samples) - 1)


DETECTORS = {"slope": find_beats, "length": find_beats_by_length}


def in_windows(detector: Detector) -> Detector:
    """Make a detector that sees only 10 s at a time. The last window takes what is left over."""

    def detect(samples: Floats, fs: float) -> Ints:
        size = round(WINDOW_S * fs)
        starts = np.arange(len(samples) // size) * size
        windows = zip(starts, np.split(samples, starts[1:]), strict=True)
        return np.concatenate([start + detector(window, fs) for start, window in windows])

    return detect


def count_pairs(marked: Ints, found: Ints, tolerance_samples: float) -> int:
    """Pair each marked beat with a detection near it. No detection is used twice."""
    pairs = next_found = 0
    for beat in marked:
        while next_found < len(found) and found[next_found] < beat - tolerance_samples:
            next_found += 1
        if next_found < len(found) and found[next_found] <= beat + tolerance_samples:
            pairs += 1
            next_found += 1
    return pairs


def in_flutter(samples: Ints, marks: wfdb.Annotation) -> Mask:
    """Tell which samples lie in ventricular flutter, which has no beats to find."""
    edges = marks.sample[np.isin(marks.symbol, ["[", "]"])]  # starts and ends alternate
    return np.searchsorted(edges, samples) % 2 == 1


def counts(holter: Holter, detector: Detector) -> pd.DataFrame:
    """Count the marked, found and paired beats in the first lead of each record."""
    rows = {}
    for record, marks in holter:
        is_beat = np.isin(marks.symbol, BEAT_MARKS) & (marks.sample < record.signal.shape[1])
        marked, found = marks.sample[is_beat], detector(record.signal[0], record.fs)
        found = found[~in_flutter(found, marks)]
        paired = count_pairs(marked, found, SAME_BEAT_S * record.fs)
        rows[record.name] = {"marked": len(marked), "found": len(found), "paired": paired}
    return pd.DataFrame.from_dict(rows, orient="index")


def with_noise(holter: Holter, kind: str) -> Holter:
    """Add recorded noise to the first five minutes of each record, and drop the rest."""
    noise, noisy = load_noise(), []
    for record, marks in holter:
        part = record.cut(0, NOISY_S)
        noise_mv = noise.stretch(kind, NOISY_S, record.fs, start_s=0)
        noise_mv = NOISE_RMS_MV * noise_mv / noise_mv.std()
        noisy.append((part.with_signal(part.signal + noise_mv), marks))
    return noisy


def cells(counted: pd.DataFrame) -> Iterator[str]:
    """Write the sensitivity and the positive predictivity, pooled and for the worst record."""
    for total in ("marked", "found"):
        percent = 100 * counted["paired"] / counted[total]
        yield f"{100 * counted['paired'].sum() / counted[total].sum():.2f}%"
        yield f"{percent.min():.1f}% ({percent.idxmin()})"


def main() -> None:
    holter = load_holter("mitdb")
    print("| Input | Detector | Sensitivity | Worst record | Predictivity | Worst record |")
    print("|---|---|--:|--:|--:|--:|")
    windowed = {name: in_windows(detector) for name, detector in DETECTORS.items()}
    trials = [("whole records", holter, DETECTORS), ("10 s windows", holter, windowed)]
    trials += [(f"{kind} noise added", with_noise(holter, kind), DETECTORS) for kind in NOISES]
    for title, records, detectors in trials:
        for name, detector in detectors.items():
            print(f"| {title} | {name} | {' | '.join(cells(counts(records, detector)))} |")


if __name__ == "__main__":
    main()
