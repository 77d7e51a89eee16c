"""What the reader makes of real signals without names, and of real ECGs recorded in turn.

Needs set A and the ptbxl, cinc2015 and cinc2017 extracts in ECGQ_DATA (docs/data.md).
"""

from collections import Counter

import numpy as np

import ecgqlib as eq
from ecgqlib._files.read.content import Holds, what_it_holds
from fitting.extracts import load_clinical, load_handheld, load_intensive_care


def print_contents(name: str, records: list[eq.Record], leads: tuple[str, ...] = ()) -> None:
    counts = Counter(
        what_it_holds(record[lead], record.fs)
        for record in records
        for lead in record.leads
        if lead in (leads or record.leads)
    )
    order = (Holds.HEARTBEAT, Holds.UNCLEAR, Holds.OTHER_SIGNAL)
    shares = " | ".join(f"{counts[kind] / counts.total():.1%}" for kind in order)
    print(f"| {name} | {counts.total()} | {shares} |")


def in_turn(record: eq.Record) -> eq.Record:
    """As it would be printed: four columns of 2.5 s."""
    starts_s = 2.5 * (np.arange(12) // 3)
    kept = record.time_s // 2.5 * 2.5 == starts_s[:, None]
    turns = {lead: ((at, at + 2.5),) for lead, at in zip(record.leads, starts_s, strict=True)}
    return eq.Record(np.where(kept, record.signal, np.nan), record.fs, record.leads, turns=turns)


def main() -> None:
    set_a, clinical, waves = eq.load_challenge("a"), load_clinical(), load_intensive_care()
    good, bad = ([set_a[n] for n in set_a.labels.index[set_a.labels == v]] for v in (True, False))
    print("Channels; with a heartbeat, unclear, another signal:")
    print_contents("PTB-XL leads", clinical)
    print_contents("handheld ECGs", load_handheld()[0])
    print_contents("leads of set A's unacceptable records", bad)
    for name, lead in [("pulse", "PLETH"), ("pressure", "ABP"), ("breathing", "RESP")]:
        print_contents(name, waves, (lead,))
    print("Records; accepted whole, and in turn; with a finding, whole and in turn:")
    for name, records in [("PTB-XL", clinical), ("acceptable", good), ("unacceptable", bad)]:
        results = [[eq.assess(each), eq.assess(in_turn(each))] for each in records]
        accepted = np.mean([[result.acceptable for result in pair] for pair in results], axis=0)
        found = np.mean([[bool(result.findings) for result in pair] for pair in results], axis=0)
        shares = " | ".join(f"{share:.1%}" for share in [*accepted, *found])
        print(f"| {name} | {len(records)} | {shares} |")


if __name__ == "__main__":
    main()
