"""Single-lead recordings from one device, with a table of their labels."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ecgqlib.record import Record


class Recordings:
    """Single-lead recordings from one device, with a table of their labels.

    ``ecgqlib.notebook.start("cinc2017")`` gives those of a handheld device, and
    ``ecgqlib.notebook.start("wearable")`` those of a wearable one.

    Attributes
    ----------
    records : dict of str to Record
        The recordings by name, in order of name. They differ in length.
    table : pandas.DataFrame
        The labels. The column "record" has the names.

        For "cinc2017", there is a row for each record. Its "class" is "N" for a normal rhythm,
        "A" for atrial fibrillation, "O" for another rhythm, or "~" for too noisy to read.

        For "wearable", there is a row for each 2 s of a record, with the columns "volunteer",
        "electrode", "activity", "start_s", "end_s" and "grade". At grade 1 all waves can be read,
        at grade 2 some, and at grade 3 only the beats. At grade 4 even a beat is hidden.
    simulated : bool
        Whether the recordings are simulated, because the real ones are not available.

    Examples
    --------
    >>> from ecgqlib.notebook import start
    >>> (handheld,) = start("cinc2017")
    >>> sorted(set(handheld.table["class"]))
    ['A', 'N', 'O', '~']
    >>> record = handheld.records[handheld.table["record"][0]]
    >>> record.leads, record.fs
    (('I',), 300.0)
    """

    def __init__(
        self, _records: Iterable[Record], _rows: Sequence[Mapping[str, Any]], _simulated: bool
    ) -> None:
        import pandas as pd  # here, because importing it would double the time to load a cohort

        self.records = {record.name: record for record in _records}
        self.table = pd.DataFrame(_rows)
        self.simulated = _simulated

    def __repr__(self) -> str:
        kind = "simulated records" if self.simulated else "records"
        minutes = sum(record.duration_s for record in self.records.values()) / 60
        return f"<Recordings: {len(self.records)} {kind}, {minutes:.0f} minutes in all>"
