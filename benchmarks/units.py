"""How often the unit of a real ECG is settled rightly, left to the user, or settled wrongly.

Needs sets A and B and the ptbxl and cinc2017 extracts in ECGQ_DATA (docs/data.md).
"""

from collections import Counter

import numpy as np

import ecgqlib as eq
from ecgqlib._files.read.recording import _scales
from fitting.extracts import load_clinical, load_handheld

# Numbers a millivolt, whether they are rounded, and the unit that the file states.
CASES = {
    "V, no unit": (0.001, False, None),
    "mV, no unit": (1, False, None),
    "µV with decimals, no unit": (1000, False, None),
    "whole µV, no unit": (1000, True, None),
    "counts, 200 a mV": (200, True, None),
    "counts, 2000 a mV": (2000, True, None),
    "counts with decimals, 200 a mV": (200, False, None),
    "counts with decimals, 2000 a mV": (2000, False, None),
    "mV, stated as mV": (1, False, "mV"),
    "µV, stated as mV": (1000, False, "mV"),
    "mV, stated as µV": (1, False, "uV"),
}


def outcome(record: eq.Record, per_mv: float, rounded: bool, stated: str | None) -> str:
    numbers = record.signal * per_mv
    numbers = numbers.round() if rounded else numbers * 1.0001  # off the converter's whole steps
    try:
        scales, _ = _scales(numbers, numbers.shape[1], record.fs, [stated] * len(numbers), None)
    except eq.ECGError:
        return "asks"
    return "right" if np.allclose(scales * per_mv, 1) else "wrong"


def main() -> None:
    records = [*eq.load_challenge("a"), *eq.load_challenge("b")]
    records += [*load_clinical(), *load_handheld()[0]]
    varying = [record for record in records if np.ptp(record.signal, axis=1).any()]
    print(f"{len(varying)} of {len(records)} records are not constant. Right, asks, wrong:")
    for name, case in CASES.items():
        counts = Counter(outcome(record, *case) for record in varying)
        print(f"| {name} | {counts['right']} | {counts['asks']} | {counts['wrong']} |")


if __name__ == "__main__":
    main()
