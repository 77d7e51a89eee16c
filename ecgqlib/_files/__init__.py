"""One's own files: `read/` opens them, and `check/` judges many of them and writes the results.

Code outside this package imports only these entry points:

- `read_record`, which is `ecgqlib.read`, gives the ECG in a file.
- `read_cohort` gives a `Cohort` of files.
- `record_from_frame` and `record_from_wfdb` give the ECG in a DataFrame or a wfdb record.
- `example_path` gives a real file to try.
- `find_recordings` lists the recordings in a folder.
- `check_files` runs `ecgq check`.
- `CheckedFile` is one file with the verdict of every method, for notebook 08.
"""

from typing import TYPE_CHECKING

from ecgqlib._files.read import example_path, find_recordings
from ecgqlib._files.read import read as read_record
from ecgqlib._lazy import lazy_getattr

if TYPE_CHECKING:
    from ecgqlib._files.check.checked import CheckedFile
    from ecgqlib._files.check.run import check_files
    from ecgqlib._files.cohort import read_cohort
    from ecgqlib._files.read.in_memory import record_from_frame, record_from_wfdb

__all__ = [
    "CheckedFile",
    "check_files",
    "example_path",
    "find_recordings",
    "read_cohort",
    "read_record",
    "record_from_frame",
    "record_from_wfdb",
]

_HOMES = {
    "CheckedFile": "check.checked.CheckedFile",
    "check_files": "check.run.check_files",
    "read_cohort": "cohort.read_cohort",
    "record_from_frame": "read.in_memory.record_from_frame",
    "record_from_wfdb": "read.in_memory.record_from_wfdb",
}
__getattr__ = lazy_getattr(__name__, _HOMES)
