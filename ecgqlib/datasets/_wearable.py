"""Single-lead ECGs from a wearable, graded every 2 s, from Veronika Kalousková's thesis.

They test methods on a device that no method has seen, so nothing may be fitted to them.
"""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib.datasets import _label_tables, _packing
from ecgqlib.datasets._hosts import GITHUB
from ecgqlib.datasets._recordings import Recordings
from ecgqlib.datasets._sources import Arrays, DataSet, Files, OtherContent
from ecgqlib.record import Record

FS_HZ = 500
LEAD = "ECG"
# The thesis gives a gain of 500 and 12 bits. We assume a 3.3 V converter, so the range is 6.6 mV.
_ZERO_COUNT = 2048
_MV_PER_COUNT = 6.6 / 4096

# The three parts of a name such as 01_02_beh. The activities are in Slovak.
VOLUNTEERS = ("01", "03", "05", "07", "09")
ELECTRODES = {"01": "gel", "02": "metal", "03": "textile"}
ACTIVITIES = {
    "klud": "rest",
    "ruky": "arm movements",
    "chodza": "walking",
    "beh": "running",
    "drepy": "squats",
}
NAMES = sorted(
    f"{volunteer}_{electrode}_{activity}"
    for volunteer in VOLUNTEERS
    for electrode in ELECTRODES
    for activity in ACTIVITIES
)

_SAMPLE_FILE_BYTES = 1_060_000  # roughly, for the progress bar
_GRADE_FILE_BYTES = 570
_SAMPLES_SHA256 = "e6f9cbb1a5154932a26c2745da01f23ee5d4a3a6f706021378912e1523287fd8"
_GRADES_SHA256 = "cabb11e21f2bdd1689a5ce26c693ba1cf972e796ec434b3d08ddc7f3f6763c1d"


def describe(name: str) -> dict[str, str]:
    """Give the volunteer, the electrode and the activity that a name such as 01_02_beh means."""
    volunteer, electrode, activity = name.split("_")
    return {
        "volunteer": volunteer,
        "electrode": ELECTRODES[electrode],
        "activity": ACTIVITIES[activity],
    }


def _downloads() -> dict[str, int]:
    """Give the path and the rough size of each recording's two files."""
    sizes_bytes = {}
    for name in NAMES:
        folder = describe(name)["volunteer"]
        sizes_bytes[f"{folder}/{name}.csv"] = _SAMPLE_FILE_BYTES
        sizes_bytes[f"{folder}/labels/{name}_2.csv"] = _GRADE_FILE_BYTES
    return sizes_bytes


def _parse(files: Files) -> Arrays:
    """Turn the files into the cached arrays, and check the samples and the grades."""
    contents = dict(files)
    counts_by_name = {name: _read_counts(f"{name}.csv", contents) for name in NAMES}
    arrays = _packing.check_and_pack(counts_by_name, _SAMPLES_SHA256)

    grades = [
        [record_number, *row]
        for record_number, name in enumerate(NAMES)
        for row in _read_grades(f"{name}_2.csv", contents)
    ]
    if _label_tables.digest(grades) != _GRADES_SHA256:
        raise OtherContent("its grades are not the published ones (their SHA-256 digest differs)")
    return arrays | {"grades": np.array(grades)}


def _content_of(file_name: str, contents: Mapping[str, bytes]) -> bytes:
    """Give a file's content, or say that it is absent or empty."""
    if file_name not in contents:
        raise OtherContent(f"it lacks {file_name}")
    if not contents[file_name].strip():
        raise OtherContent(f"its file {file_name} is empty")
    return contents[file_name]


def _read_counts(file_name: str, contents: Mapping[str, bytes]) -> NDArray[np.int16]:
    """Read one recording's samples. The timestamps jitter, so they are not used."""
    content = _content_of(file_name, contents)
    try:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig")
        return np.loadtxt(lines, np.int16, delimiter=";", usecols=1, ndmin=1, comments=None)
    except ValueError as error:
        raise OtherContent(
            f"its file {file_name} has a line that is not a timestamp, ';' and a whole number"
        ) from error


def _read_grades(file_name: str, contents: Mapping[str, bytes]) -> list[list[int]]:
    """Read one recording's grades. Each row has a start and an end, in samples, and a grade."""
    content = _content_of(file_name, contents)
    rows = _label_tables.read_columns(file_name, content, ["start", "end", "artifact"])
    try:
        return sorted([int(cell) for cell in row] for row in rows)
    except ValueError as error:
        raise OtherContent(
            f"its file {file_name} has a start, end or artifact that is not a whole number"
        ) from error


def _build(arrays: Arrays) -> Recordings:
    """Make the recordings, in millivolts, from the cached arrays."""
    records = [
        Record((counts - _ZERO_COUNT) * _MV_PER_COUNT, FS_HZ, [LEAD], name)
        for name, counts in _packing.unpack(arrays).items()
    ]
    rows: list[dict[str, Any]] = []
    for record_number, start, end, grade in arrays["grades"].tolist():
        name = records[record_number].name
        times = {"start_s": start / FS_HZ, "end_s": end / FS_HZ}
        rows.append({"record": name, **describe(name), **times, "grade": grade})
    return Recordings(records, rows, _simulated=False)


WEARABLE_SET = DataSet(
    name="wearable",
    downloads=_downloads(),
    file_pattern=rf"({'|'.join(NAMES)})(_2)?\.csv",
    parse=_parse,
    build=_build,
    host=GITHUB,
    is_optional=True,
)
