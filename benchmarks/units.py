"""Count how often the reader finds the unit of a real ECG, asks the user for it, or is wrong.

Needs sets A and B and the ptbxl and cinc2017 extracts in ECGQ_DATA (docs/data.md).
"""

from collections import Counter

import numpy as np

import ecgqlib as eq
from ecgqlib._files.read.scaling import find_scales
from fitting.extracts import load_clinical, load_handheld

# For each case: the number that stands for 1 mV, whether the numbers are rounded,
# and the unit that the file states.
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


def outcome(record: eq.Record, per_mv: float, is_rounded: bool, stated_unit: str | None) -> str:
    """Convert a record to a file's numbers, and tell whether the reader finds their scale."""
    numbers = record.signal * per_mv
    # The factor moves the numbers off the converter's whole steps, as filtering would.
    numbers = numbers.round() if is_rounded else numbers * 1.0001
    stated_units = [stated_unit] * len(numbers)
    try:
        scales_mv, _ = find_scales(numbers, record.fs, stated_units, None, is_whole=True)
    except eq.ECGError:
        return "asks"
    return "right" if np.allclose(scales_mv * per_mv, 1) else "wrong"


def main() -> None:
    """Print one row of a Markdown table for each case."""
    records = [*eq.load_challenge("a"), *eq.load_challenge("b")]
    handheld, _ = load_handheld()
    records += [*load_clinical(), *handheld]
    varying = [record for record in records if np.ptp(record.signal, axis=1).any()]
    print(f"{len(varying)} of {len(records)} records are not constant. Right, asks, wrong:")
    for name, case in CASES.items():
        counts = Counter(outcome(record, *case) for record in varying)
        print(f"| {name} | {counts['right']} | {counts['asks']} | {counts['wrong']} |")


if __name__ == "__main__":
    main()
