"""A set of twelve-lead records with their labels."""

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

FS_HZ = 500
COUNTS_PER_MV = 200


class Cohort:
    """Records by name. `load_challenge` and `simulate_cohort` make one; iterating gives Records.

    `faults` holds what the simulator put into each record, and is empty for real ones.
    """

    def __init__(
        self,
        _counts: NDArray[np.int16],
        _names: Sequence[str],
        _labels: Mapping[str, bool],
        _faults: Mapping[str, tuple[Fault, ...]] | None = None,
    ) -> None:
        self._counts = _counts  # (record, lead, sample); a quarter the size of millivolts
        self._rows = {name: row for row, name in enumerate(_names)}
        self.names = tuple(_names)
        self._labels = _labels
        self.simulated = _faults is not None
        self.faults = dict(_faults or {})
        self._stand_ins: dict[str, str] = {}  # simulated records that answer to real numbers
        self._labels_note = ""  # says so, if they are not the expected ones

    @cached_property
    def labels(self) -> "pd.Series[bool]":
        """True for acceptable, by record name. Unlabelled records are left out."""
        import pandas as pd  # here, because it takes longer to import than a cohort does to load

        return pd.Series(self._labels, name="acceptable").astype(bool).rename_axis("record")

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Record]:
        return (self[name] for name in self.names)

    def __contains__(self, name: object) -> bool:
        return str(name) in self._rows

    def __getitem__(self, name: str) -> Record:
        name = self._stand_ins.get(str(name), name)
        if name not in self:
            kind = "simulated cohort" if self.simulated else "set"
            raise ECGError(
                f"This {kind} has no record {name}. "
                f"Choose a name from cohort.names, such as {self.names[0]!r}."
            )
        signal = self._counts[self._rows[str(name)]].astype(np.float64, order="C")
        signal /= COUNTS_PER_MV
        return Record._unchecked(signal, float(FS_HZ), STANDARD_LEADS, str(name))

    def __repr__(self) -> str:
        kind = "simulated records" if self.simulated else "records"
        return f"<Cohort of {len(self)} {kind}, {len(self.labels)} labelled>"
