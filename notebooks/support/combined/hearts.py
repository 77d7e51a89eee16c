"""Try every method on windows of a long recording."""

from collections.abc import Callable, Sequence

import numpy as np

import ecgqlib as eq

PAPERS = ("langley", "redmond", "maan", "martinez", "kuzilek")
WINDOW_S = 10  # as long as a Challenge record


def windows(record: eq.Record, start_s: int, end_s: int) -> list[eq.Record]:
    """Cut a stretch of a recording into windows of 10 s.

    Parameters
    ----------
    record : Record
        A long recording.
    start_s, end_s : int
        The start and the end of the stretch, in seconds.

    Returns
    -------
    list of Record
        The windows, one after another.
    """
    return [record.cut(first_s, first_s + WINDOW_S) for first_s in range(start_s, end_s, WINDOW_S)]


def as_twelve_leads(record: eq.Record, like: eq.Record) -> eq.Record:
    """Simulate twelve leads by mixing the two leads of a record.

    Least squares finds the weights that best give the twelve leads of `like` from its II and V1.
    The same weights are then applied to the two leads of `record`.

    Parameters
    ----------
    record : Record
        An ECG with two leads.
    like : Record
        A twelve-lead ECG, from which the weights are taken.

    Returns
    -------
    Record
        Twelve simulated leads, with the rate and the length of `record`.
    """
    twelve_leads = like.signal - like.signal.mean(axis=1, keepdims=True)
    ii_and_v1 = twelve_leads[[like.leads.index("II"), like.leads.index("V1")]]
    weights = np.linalg.lstsq(ii_and_v1.T, twelve_leads.T)[0].T  # (12, 2)
    two_leads = record.signal - np.median(record.signal, axis=1, keepdims=True)
    return eq.Record(weights @ two_leads, record.fs, like.leads, f"simulated from {record.name}")


def share_kept(records: Sequence[eq.Record], mine: Callable[[eq.Record], bool]) -> dict[str, str]:
    """Work out the percentage of the records that each method keeps.

    Parameters
    ----------
    records : sequence of Record
        The records to judge.
    mine : callable
        Your own detector. It takes a record, and gives True to keep it.

    Returns
    -------
    dict of str to str
        A percentage such as "97%" for each paper, for "yours" and for "combined". A method that
        cannot judge these records gets "declines".
    """

    def keeps(method: str, record: eq.Record) -> bool:
        if method == "yours":
            return mine(record)
        if method == "redmond" and "I" not in record.leads:
            record = record.pick(record.leads[:1])  # it judges one lead, so give it the first
        return eq.assess(record, method).acceptable

    shares = {}
    for method in (*PAPERS, "yours", "combined"):
        try:
            kept = [keeps(method, record) for record in records]
        except eq.ECGError:
            shares[method] = "declines"
        else:
            shares[method] = f"{np.mean(kept):.0%}"
    return shares
