"""Extracts of other public data, for fitting and scoring the combined detector.

They are never downloaded: docs/data.md says how to lay them out in ECGQ_DATA.
"""

import io
import tempfile
from pathlib import Path

import pandas as pd

from ecgqlib._errors import DataUnavailable
from ecgqlib.datasets import _settings, _sources
from ecgqlib.record import Record

LEAD_LABELS = "set-a-lead-labels.csv"


def load_handheld() -> tuple[list[Record], "pd.Series[str]"]:
    """CinC 2017, and each record's class: N normal, A fibrillation, O other, ~ too noisy."""
    records, labels = _load("cinc2017")
    classes = labels.set_index("record")["class"]
    return records, classes.loc[[record.name for record in records]]


def load_clinical() -> list[Record]:
    """Twelve-lead hospital ECGs from PTB-XL."""
    return _load("ptbxl")[0]


def load_lead_labels() -> pd.DataFrame:
    """ECGAssess's labels for the leads of 100 set A records; True is unacceptable."""
    folder = _settings.data_folder()
    if folder is None or not (folder / LEAD_LABELS).is_file():
        raise _absent(LEAD_LABELS)
    return pd.read_csv(folder / LEAD_LABELS, dtype={"record": str}).set_index("record") == 1


def _load(name: str) -> tuple[list[Record], pd.DataFrame]:
    import wfdb

    source = _sources.find_local(name)
    files = dict(_sources.read_files(source, r"\w+\.(hea|dat|mat)|labels\.csv")) if source else {}
    if "labels.csv" not in files:
        raise _absent(f"{name} with its labels.csv")
    records = []
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        for file_name, content in files.items():
            Path(folder, file_name).write_bytes(content)
        for header in sorted(Path(folder).glob("*.hea")):
            read = wfdb.rdrecord(str(header.with_suffix("")))
            records.append(Record(read.p_signal.T, read.fs, read.sig_name, header.stem))
    return records, pd.read_csv(io.BytesIO(files["labels.csv"]))


def _absent(what: str) -> DataUnavailable:
    return DataUnavailable(f"ECGQ_DATA does not hold {what}. docs/data.md says how to get it.")
