"""Every method on windows of a long recording."""

from collections.abc import Callable, Sequence

import numpy as np

import ecgqlib as eq

PAPERS = ("langley", "redmond", "maan", "martinez", "kuzilek")


def windows(record: eq.Record, start_s: int, end_s: int) -> list[eq.Record]:
    return [record.cut(first, first + 10) for first in range(start_s, end_s, 10)]


def as_twelve_leads(record: eq.Record, like: eq.Record) -> eq.Record:
    """Twelve simulated leads, mixed from two as `like`'s twelve follow from its II and V1."""
    centred = like.signal - like.signal.mean(axis=1, keepdims=True)
    two = centred[[like.leads.index("II"), like.leads.index("V1")]]
    mixing = np.linalg.lstsq(two.T, centred.T)[0].T
    given = record.signal - np.median(record.signal, axis=1, keepdims=True)
    return eq.Record(mixing @ given, record.fs, like.leads, f"simulated from {record.name}")


def share_kept(records: Sequence[eq.Record], mine: Callable[[eq.Record], bool]) -> dict[str, str]:
    """For each method, the percentage of the records that it accepts."""

    def kept(method: str, record: eq.Record) -> bool:
        if method == "redmond" and "I" not in record.leads:
            record = record.pick(record.leads[:1])  # it judges one lead
        return mine(record) if method == "yours" else eq.assess(record, method).acceptable

    shares = {}
    for method in (*PAPERS, "yours", "combined"):
        try:
            shares[method] = f"{np.mean([kept(method, record) for record in records]):.0%}"
        except eq.ECGError:
            shares[method] = "declines"
    return shares
