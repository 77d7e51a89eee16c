"""Extracts of other public data, for fitting and scoring the combined detector.

They are read from ECGQ_DATA only, as docs/data.md describes. So fitting accepts any extract of
cinc2017, while `ecgqlib.datasets` accepts only the one whose checksum it knows.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import wfdb

from ecgqlib._errors import DataUnavailable
from ecgqlib.datasets import _settings, _sources
from ecgqlib.record import Record

LEAD_LABELS = "set-a-lead-labels.csv"


def load_handheld() -> tuple[list[Record], "pd.Series[str]"]:
    """Load CinC 2017, with each record's class: N normal, A fibrillation, O other, ~ too noisy."""
    records, labels = _load("cinc2017")
    classes = labels.set_index("record")["class"]
    return records, classes.loc[[record.name for record in records]]


def load_clinical() -> list[Record]:
    """Load twelve-lead hospital ECGs from PTB-XL."""
    return _load("ptbxl")[0]


def load_lead_labels() -> pd.DataFrame:
    """Load ECGAssess's labels for the leads of 100 set A records; True is unacceptable."""
    folder = _settings.data_folder()
    if folder is None or not (folder / LEAD_LABELS).is_file():
        raise _absent(LEAD_LABELS)
    return pd.read_csv(folder / LEAD_LABELS, dtype={"record": str}).set_index("record") == 1


def load_intensive_care() -> list[Record]:
    """Load CinC 2015: the 20 s before an alarm, with ECG, pulse, pressure and breathing."""
    return _load("cinc2015")[0]


def load_holter(name: str) -> list[tuple[Record, wfdb.Annotation]]:
    """Load the two-lead recordings of "mitdb" or "vfdb", each with its cardiologists' marks."""
    with _unpacked(name) as folder:
        return [(_read(path), wfdb.rdann(str(path), "atr")) for path in _records_in(folder)]


def _load(name: str) -> tuple[list[Record], pd.DataFrame]:
    """Load every record of an extract, and its table of labels."""
    with _unpacked(name) as folder:
        if not (folder / "labels.csv").is_file():
            raise _absent(f"{name} with its labels.csv")
        return list(map(_read, _records_in(folder))), pd.read_csv(folder / "labels.csv")


@contextmanager
def _unpacked(name: str) -> Iterator[Path]:
    """Copy an extract's files to a temporary folder, since wfdb cannot read an archive."""
    source = _sources.find_local(name)
    if source is None:
        raise _absent(name)
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        for file, content in _sources.read_files(source, r"\w+\.(hea|dat|mat|atr)|labels\.csv"):
            Path(folder, file).write_bytes(content)
        yield Path(folder)


def _records_in(folder: Path) -> list[Path]:
    """List the WFDB records in a folder, as paths without a suffix."""
    return [header.with_suffix("") for header in sorted(folder.glob("*.hea"))]


def _read(path: Path) -> Record:
    """Read one WFDB record. If two of its leads have the same name, no name is kept."""
    stored = wfdb.rdrecord(str(path))
    names = stored.sig_name if len(set(stored.sig_name)) == stored.n_sig else None
    return Record(stored.p_signal.T, stored.fs, names, path.name)


def _absent(what: str) -> DataUnavailable:
    """Make the error for an extract that is not on this machine."""
    return DataUnavailable(f"ECGQ_DATA does not hold {what}. docs/data.md says how to get it.")
