"""A set of records with their labels."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError, kind_of, warn
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.datasets._faults import Fault
from ecgqlib.datasets._own_labels import ByRecord, checked_groups, checked_labels, checked_names
from ecgqlib.datasets._summary import Summary, summarise
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd

# The format of the Challenge's records.
FS_HZ = 500
SAMPLES_PER_LEAD = 5000
COUNTS_PER_MV = 200

_USE_FROM_RECORDS = (
    "Make an eq.Record(millivolts, fs, leads, name) of each ECG, and give them to "
    "eq.Cohort.from_records(records, labels). For files, use eq.read_cohort(paths, labels)."
)


class Cohort:
    """A set of records with their labels.

    Do not call the class itself. `Cohort.from_records` and `read_cohort` make a cohort of your own
    ECGs, and `load_challenge` and `simulate_cohort` give ours. ``cohort[name]`` gives a `Record`,
    and a loop over the cohort gives every record.

    Attributes
    ----------
    names : tuple of str
        The names of the records, in order.
    simulated : bool
        Whether the records are simulated, which the start of their names says.
    faults : dict of str to tuple of Fault
        What `simulate_cohort` put into each record, by name. It is empty for any other cohort.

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
        # An array says nothing of its unit or its rate. Whole numbers may be in the Challenge's
        # format, and older programs that pass those must keep working.
        if not (isinstance(_counts, np.ndarray | Sequence) and all(map(_is_counts, _counts))):
            raise ECGError(f"eq.Cohort(...) does not take your own ECGs. {_USE_FROM_RECORDS}")
        warn(
            f"eq.Cohort(...) assumes {FS_HZ} Hz, {COUNTS_PER_MV} counts a millivolt and the "
            f"standard order of the leads. {_USE_FROM_RECORDS}"
        )
        self._hold_counts(_counts, _names, _labels, _faults)

    @classmethod
    def from_records(
        cls, records: Iterable[Record], labels: ByRecord, groups: ByRecord | None = None
    ) -> Cohort:
        """Make a cohort of your own records, with any leads, sampling rates and lengths.

        Parameters
        ----------
        records : iterable of Record
            The records, each with its own name. One without a name is called after its position:
            "record-0", "record-1" and so on.
        labels : mapping, pandas.Series or sequence
            A mapping or Series by record name, or a list in the records' order. A label is
            True, 1 or "acceptable" for a readable ECG, and otherwise False, 0 or "unacceptable".
            A record that a mapping or Series leaves out has no label, and is not scored.
        groups : mapping, pandas.Series or sequence, optional
            The person that each labelled record comes from, given in the same way. Cross-validation
            then keeps a person's records in one fold, and the bootstrap draws whole people.

        Returns
        -------
        Cohort
            The records, in the order given.

        Raises
        ------
        ECGError
            If a name is repeated, a label is not as described or has no record, or a labelled
            record has no group.

        Examples
        --------
        >>> rest = Record(np.zeros(2500), fs=250, name="rest")
        >>> walk = Record(np.zeros(9000), fs=300, name="walk")
        >>> cohort = Cohort.from_records([rest, walk], {"walk": 0, "rest": 1})
        >>> cohort.labels.to_dict()
        {'rest': True, 'walk': False}
        """
        named = _named_records(records)
        names = [record.name for record in named]
        return cls._from_reader(named.__getitem__, names, labels, groups)

    @cached_property
    def labels(self) -> pd.Series[bool]:
        """A pandas Series by record name: True for acceptable. Unlabelled records are left out."""
        import pandas as pd  # here, because importing it would double the time to load a cohort

        return pd.Series(self._labels, name="acceptable").astype(bool).rename_axis("record")

    @cached_property
    def groups(self) -> pd.Series[Any] | None:
        """A pandas Series like `labels`, with each record's group. None if no groups were given."""
        import pandas as pd

        if self._groups is None:
            return None
        return pd.Series(self._groups, name="group").rename_axis("record")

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
        return self._read(self._rows[str(name)])

    def __repr__(self) -> str:
        kind = "simulated records" if self.simulated else "records"
        contents = f"{len(self)} {kind}, {len(self.labels)} labelled"
        if self.groups is not None:
            contents += f", in {self.groups.nunique()} groups"
        return f"<Cohort of {contents}>"

    @classmethod
    def _from_reader(
        cls,
        read: Callable[[int], Record],
        names: Sequence[str],
        labels: ByRecord,
        groups: ByRecord | None,
    ) -> Cohort:
        """Make a user's own cohort. `read` gives the record at a position."""
        cohort = cls.__new__(cls)
        cohort._hold(read, checked_names(names), checked_labels(labels, names))
        if groups is not None:
            cohort._groups = checked_groups(groups, names, labelled=cohort._labels)
        cohort.simulated = all(name.startswith("simulated") for name in names)
        return cohort

    @classmethod
    def _from_counts(
        cls,
        counts: NDArray[np.int16],
        names: Sequence[str],
        labels: Mapping[str, bool],
        faults: Mapping[str, tuple[Fault, ...]] | None = None,
    ) -> Cohort:
        """Make a cohort in the Challenge's format. Only a simulated one has `faults`."""
        cohort = cls.__new__(cls)
        cohort._hold_counts(counts, names, labels, faults)
        return cohort

    def _hold(
        self, read: Callable[[int], Record], names: Sequence[str], labels: Mapping[str, bool]
    ) -> None:
        """Set the attributes that every cohort has."""
        self.names = tuple(names)
        self.simulated = False
        self.faults: dict[str, tuple[Fault, ...]] = {}
        self._read = read
        self._rows = {name: row for row, name in enumerate(names)}
        self._labels = labels
        self._groups: Mapping[str, Any] | None = None
        self._counts: NDArray[np.int16] | None = None  # only in the Challenge's format
        self._summaries: dict[str, Summary] = {}
        self._stand_ins: dict[str, str] = {}  # a simulated record's name for each real name
        self._labels_note = ""  # a warning, if the labels are not the expected ones

    def _hold_counts(
        self,
        counts: NDArray[np.int16],
        names: Sequence[str],
        labels: Mapping[str, bool],
        faults: Mapping[str, tuple[Fault, ...]] | None,
    ) -> None:
        """Keep the samples as counts, which need a quarter of the memory of millivolts."""
        self._hold(partial(_record_from_counts, counts, tuple(names)), names, labels)
        self._counts = counts  # shaped (records, leads, samples)
        self.simulated = faults is not None
        self.faults = dict(faults or {})

    @property
    def _is_own(self) -> bool:
        """Whether these are a user's own records, and not the Challenge's or their stand-ins."""
        return self._counts is None

    def _summary(self, name: str) -> Summary:
        """Give what scoring needs to know about a record. It is read for this only once."""
        if name not in self._summaries:
            if self._counts is None:
                record = self[name]
                summary = summarise(record.signal, record.fs, record.leads)
            else:  # the counts take a quarter of the time of millivolts
                summary = summarise(self._counts[self._rows[name]], FS_HZ, STANDARD_LEADS)
            self._summaries[name] = summary
        return self._summaries[name]


def _is_counts(samples: object) -> bool:
    """Tell whether these are twelve leads of whole numbers, as in a Challenge record."""
    if not isinstance(samples, np.ndarray) or not np.issubdtype(samples.dtype, np.integer):
        return False
    return samples.ndim == 2 and len(samples) == len(STANDARD_LEADS)


def _record_from_counts(counts: NDArray[np.int16], names: Sequence[str], row: int) -> Record:
    """Make the record at one position of a cohort in the Challenge's format."""
    # The counts are known to be valid, so Record need not check and copy the samples.
    # That saves about 40% of the time of a simple loop over a cohort.
    signal = counts[row].astype(np.float64, order="C")
    signal /= COUNTS_PER_MV
    return Record._unchecked(signal, float(FS_HZ), STANDARD_LEADS, names[row])


def _named_records(records: Iterable[Record]) -> list[Record]:
    """Check that these are records, and give a copy of each with a name. The samples are shared."""
    if isinstance(records, Record | str | Mapping) or not isinstance(records, Iterable):
        raise ECGError(f"records is a {kind_of(records)}. Give a list of Records.")
    named = []
    for position, record in enumerate(records):
        if not isinstance(record, Record):
            raise ECGError(
                f"Item {position} of records is a {kind_of(record)}, and not a Record of ours. "
                f"{_USE_FROM_RECORDS}"
            )
        own_copy = copy(record)
        own_copy.name = str(record.name) or f"record-{position}"
        named.append(own_copy)
    return named
