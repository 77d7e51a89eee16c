"""A set of twelve-lead records with their labels."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.datasets._faults import Fault
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd

# The format of the Challenge's records.
FS_HZ = 500
SAMPLES_PER_LEAD = 5000
COUNTS_PER_MV = 200


class Cohort:
    """A set of twelve-lead records with their labels.

    `load_challenge` and `simulate_cohort` make one. ``cohort[name]`` gives a `Record`, and a loop
    over the cohort gives every record.

    Attributes
    ----------
    names : tuple of str
        The names of the records, in order.
    simulated : bool
        Whether the records are simulated.
    faults : dict of str to tuple of Fault
        What the simulator put into each record, by name. It is empty for real records.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> cohort = simulate_cohort(4)
    >>> cohort
    <Cohort of 4 simulated records, 4 labelled>
    >>> cohort["simulated-0-002"].duration_s
    10.0
    >>> [record.name for record in cohort if not cohort.labels[record.name]]
    ['simulated-0-003']
    """

    def __init__(
        self,
        _counts: NDArray[np.int16],
        _names: Sequence[str],
        _labels: Mapping[str, bool],
        _faults: Mapping[str, tuple[Fault, ...]] | None = None,
    ) -> None:
        self.names = tuple(_names)
        self.simulated = _faults is not None
        self.faults = dict(_faults or {})
        # Shaped (records, leads, samples). Counts need a quarter of the memory of millivolts.
        self._counts = _counts
        self._rows = {name: row for row, name in enumerate(_names)}
        self._labels = _labels
        self._stand_ins: dict[str, str] = {}  # a simulated record's name for each real name
        self._labels_note = ""  # a warning, if the labels are not the expected ones

    @cached_property
    def labels(self) -> pd.Series[bool]:
        """A pandas Series by record name: True for acceptable. Unlabelled records are left out."""
        import pandas as pd  # here, because importing it would double the time to load a cohort

        return pd.Series(self._labels, name="acceptable").astype(bool).rename_axis("record")

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Record]:
        return (self[name] for name in self.names)

    def __contains__(self, name: object) -> bool:
        return str(name) in self._rows

    def __getitem__(self, name: str) -> Record:
        """Give the record of this name, in millivolts."""
        name = self._stand_ins.get(str(name), name)
        if name not in self:
            kind = "simulated cohort" if self.simulated else "set"
            raise ECGError(
                f"This {kind} has no record {name}. "
                f"Choose a name from cohort.names, such as {self.names[0]!r}."
            )
        row = self._rows[str(name)]
        # The counts are known to be valid, so Record need not check and copy the samples.
        # That saves about 40% of the time of a simple loop over a cohort.
        signal = self._counts[row].astype(np.float64, order="C")
        signal /= COUNTS_PER_MV
        return Record._unchecked(signal, float(FS_HZ), STANDARD_LEADS, str(name))

    def __repr__(self) -> str:
        kind = "simulated records" if self.simulated else "records"
        return f"<Cohort of {len(self)} {kind}, {len(self.labels)} labelled>"
