"""One's own files: `read/` opens them, and `check/` judges many of them and writes the results.

Code outside this package imports only these entry points:

- `read_record`, which is `ecgqlib.read`, gives the ECG in a file.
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

__all__ = ["CheckedFile", "check_files", "example_path", "find_recordings", "read_record"]

__getattr__ = lazy_getattr(
    __name__, {"CheckedFile": "check.checked.CheckedFile", "check_files": "check.run.check_files"}
)
