"""Handheld single-lead ECGs: an extract of the PhysioNet/CinC Challenge 2017's training set."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ecgqlib.datasets import _label_tables, _packing
from ecgqlib.datasets._recordings import Recordings
from ecgqlib.datasets._sources import Arrays, DataSet, Files, OtherContent, OtherLabels
from ecgqlib.record import Record

FS_HZ = 300
LEAD = "I"
NOISY = "~"
_COUNTS_PER_MV = 1000  # as every record's .hea file states
_MAT_HEADER_BYTES = 24  # the rest of a .mat file is little-endian 16-bit samples

_ALL_LABELS = "REFERENCE.csv"  # comes with the whole training set, and has no header
_EXTRACT_LABELS = "labels.csv"  # comes with an extract
_COLUMNS = ("record", "class")
_NOISY_STEP = 2
_OTHER_STEP = 12

_SAMPLES_SHA256 = "5b0ac4bb38802b021a5e10e1427ef58df44ab742431045fa54d660317bbcab94"
_LABELS_SHA256 = "8e2610c1b4e700d42a908ec87ea7e03661d2a8a909f156f99a068a6dfa891db9"


def choose_extract(classes: Mapping[str, str]) -> dict[str, str]:
    """Choose every second noisy record and every twelfth of the others, in order of name."""
    noisy = sorted(name for name in classes if classes[name] == NOISY)
    others = sorted(name for name in classes if classes[name] != NOISY)
    chosen = noisy[::_NOISY_STEP] + others[::_OTHER_STEP]
    return {name: classes[name] for name in sorted(chosen)}


def _parse(files: Files) -> Arrays:
    """Turn the files of the extract, or of the whole training set, into the cached arrays."""
    contents = dict(files)
    classes = _read_classes(contents)
    counts_by_name = {name: _read_counts(f"{name}.mat", contents) for name in classes}
    arrays = _packing.check_and_pack(counts_by_name, _SAMPLES_SHA256)
    return arrays | {"classes": np.array(list(classes.values()))}


def _read_classes(contents: Mapping[str, bytes]) -> dict[str, str]:
    """Give the class of each record of the extract, in order of name, and check them."""
    if _EXTRACT_LABELS in contents:
        file_name = _EXTRACT_LABELS
        rows = _label_tables.read_columns(file_name, contents[file_name], _COLUMNS)
        classes = dict(sorted(rows))
    elif _ALL_LABELS in contents:
        file_name = _ALL_LABELS
        rows = _label_tables.read_columns(
            file_name, contents[file_name], _COLUMNS, has_header=False
        )
        classes = choose_extract(dict(rows))
    else:
        raise OtherContent(f"it has neither {_EXTRACT_LABELS} nor {_ALL_LABELS}")

    # Other labels choose other records, whose samples we could not check. So we refuse them.
    if _label_tables.digest(classes.items()) != _LABELS_SHA256:
        noisy_count = list(classes.values()).count(NOISY)
        raise OtherLabels(
            f"its {file_name} gives other records or classes than those of the notebook's "
            f"extract ({len(classes)} records with {noisy_count} noisy, where the extract has 829 "
            "with 142)"
        )
    return classes


def _read_counts(file_name: str, contents: Mapping[str, bytes]) -> NDArray[np.int16]:
    """Read the samples of one record."""
    if file_name not in contents:
        raise OtherContent(f"it lacks {file_name}")
    sample_bytes = contents[file_name][_MAT_HEADER_BYTES:]
    if not sample_bytes or len(sample_bytes) % 2:
        raise OtherContent(f"its file {file_name} is cut short")
    return np.frombuffer(sample_bytes, dtype="<i2")


def _build(arrays: Arrays) -> Recordings:
    """Make the recordings, in millivolts, from the cached arrays."""
    records = [
        Record(counts / _COUNTS_PER_MV, FS_HZ, [LEAD], name)
        for name, counts in _packing.unpack(arrays).items()
    ]
    rows = [
        {"record": record.name, "class": record_class}
        for record, record_class in zip(records, arrays["classes"].tolist(), strict=True)
    ]
    return Recordings(records, rows, _simulated=False)


HANDHELD_SET = DataSet(
    name="cinc2017",
    downloads={"challenge-2017/1.0.0/training2017.zip": 95_000_000},
    file_pattern=r"A\d{5}\.mat|REFERENCE\.csv|labels\.csv",
    parse=_parse,
    build=_build,
    # They come first, so that they can lie beside another extract that is used for fitting.
    preferred_copies=("training2017.zip", "training2017"),
    is_optional=True,
)
