"""A file of any other kind, packed with gzip."""

import gzip
import shutil
import tempfile
import weakref
import zlib
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import kinds, limits
from ecgqlib._files.read.raw import Raw

_PIECE_BYTES = 4 * limits.MIB  # unpacked at a time


def open_gz(path: Path) -> Raw:
    """Unpack a file into a private temporary folder, and open it there."""
    name = path.stem if path.suffix.lower() == ".gz" else path.name
    if name.lower().endswith(".hea"):
        raise ECGError("It is a packed WFDB header. Unpack it and its signal files.")
    folder = tempfile.mkdtemp(prefix="ecgqlib-")
    try:
        _unpack(path, Path(folder, name))
        raw = kinds.open_raw(Path(folder, name))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    # The samples may stay on disk, so delete the folder only when nothing refers to `raw.read`.
    weakref.finalize(raw.read, shutil.rmtree, folder, ignore_errors=True)
    return raw


def _unpack(path: Path, target: Path) -> None:
    """Unpack a file piece by piece, and stop if it grows too large."""
    packed_bytes = path.stat().st_size
    try:
        with gzip.open(path) as packed, target.open("wb") as unpacked:
            if packed.peek(2).startswith(kinds.GZIP_START):
                raise ECGError("It is packed twice. Unpack it first.")
            while piece := packed.read(_PIECE_BYTES):
                limits.check_unpacked(unpacked.tell() + len(piece), packed_bytes)
                unpacked.write(piece)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise ECGError("It is a truncated or damaged gzip file. Copy it again.") from None
