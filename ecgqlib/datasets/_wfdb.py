"""Parse the data sets that come as WFDB records: a .hea header and a .dat file of samples each."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._drafts import TMPDIR_REMEDY, CannotWrite
from ecgqlib._errors import ECGError
from ecgqlib.datasets._sources import Arrays, Files
from ecgqlib.datasets._store import check_digest

HEADER_BYTES = 100  # roughly, for the progress bar


def parse_wfdb(record_names: Sequence[str], sha256: str, files: Files) -> Arrays:
    """Read and check records of one size. Their counts are shaped (records, channels, samples)."""
    contents = dict(files)
    needed = [f"{name}.{suffix}" for name in record_names for suffix in ("hea", "dat")]
    absent = [file_name for file_name in needed if file_name not in contents]
    if absent:
        raise ECGError(f"it lacks {', '.join(absent)}")
    with ExitStack() as stack:
        # The wfdb library reads from a folder, and these files are in memory.
        try:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ecgqlib-")))
            for file_name in needed:
                (folder / file_name).write_bytes(contents[file_name])
        except OSError as error:
            raise CannotWrite("a temporary file", error, TMPDIR_REMEDY) from error
        counts = _read_counts(folder, record_names)
    check_digest(counts, sha256)
    return {"counts": counts.astype(np.int16)}


def _read_counts(folder: Path, record_names: Sequence[str]) -> NDArray[Any]:
    import wfdb  # here, because importing it would double the time of a load from the cache

    try:
        records = [wfdb.rdrecord(str(folder / name), physical=False) for name in record_names]
        return np.stack([record.d_signal.T for record in records])
    except Exception as error:  # wfdb raises many kinds of error for a damaged record
        raise ECGError("its .hea and .dat files are cut short or damaged") from error
