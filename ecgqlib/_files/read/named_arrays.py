"""MATLAB and .npz files as named arrays. `arrays` finds the ECG among them."""

import struct
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import arrays, limits
from ecgqlib._files.read.raw import Raw

_MOST_MIB = 2048
_COMPRESSED = 15  # MATLAB's code for such an element
_DEEPEST = 4  # structs within structs


def open_npz(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, _MOST_MIB, "a .npz file")
    found, pickled = {}, 0
    try:
        with zipfile.ZipFile(path) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            members = archive.infolist()
            limits.check_unpacked(sum(each.file_size for each in members), path.stat().st_size)
            for member in members:
                with archive.open(member) as file:
                    has_objects = b"'|O'" in file.read(256).partition(b"\n")[0]
                    file.seek(0)
                    if has_objects:
                        pickled += 1
                    else:
                        found[member.filename.removesuffix(".npy")] = np.lib.format.read_array(file)
    except (ECGError, PermissionError):
        raise
    except Exception:  # a damaged member fails in many ways, and may claim any size
        raise ECGError(
            "It is truncated, damaged or not a .npz file. Save the arrays with numpy.savez."
        ) from None
    if pickled and not found:
        raise ECGError("It holds only Python objects (a pickle, never loaded). Save plain arrays.")
    raw = arrays.to_raw(found)
    note = f"Left out arrays of Python objects, which are never loaded: {pickled}."
    return replace(raw, notes=raw.notes + (note,) * bool(pickled))


def open_mat(path: Path) -> Raw:
    from scipy.io import loadmat

    limits.check_bytes(path.stat().st_size, _MOST_MIB, "a MATLAB file")
    try:
        limits.check_inflated(_compressed_variables(path), path.stat().st_size)
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            variables = loadmat(file, simplify_cells=True)
    except (ECGError, PermissionError):
        raise
    except Exception:  # SciPy's messages may quote a variable's name
        raise ECGError(
            f"It is truncated, damaged or not a MATLAB file, and there is no {path.stem}.hea to "
            "describe it. Copy it again, or save it in MATLAB with -v7."
        ) from None
    return arrays.to_raw(dict(_flattened(variables)))


def _flattened(struct: dict[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """`header.freq`, for the field of a struct, and `leads.0` for a cell."""
    for name, value in struct.items():
        is_list = isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object)
        if is_list and np.iterable(value) and not any(isinstance(each, str) for each in value):
            value = {str(number): each for number, each in enumerate(value)}
        if isinstance(value, dict) and above.count(".") < _DEEPEST:
            yield from _flattened(value, f"{above}{name}.")
        elif not name.startswith("__"):
            yield above + name, value


def _compressed_variables(path: Path) -> Iterator[bytes]:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(128)
        if 0 in header[:4]:  # version 4, which is never compressed
            return
        while len(tag := file.read(8)) == 8:
            kind, length = struct.unpack("<II" if header.endswith(b"IM") else ">II", tag)
            end = min(file.tell() + length, size)
            if kind == _COMPRESSED:
                yield file.read(end - file.tell())
            file.seek(end)
