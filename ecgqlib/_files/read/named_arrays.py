"""Load MATLAB and .npz files as named arrays. `arrays.py` then finds the ECG among them."""

import struct
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import arrays, limits
from ecgqlib._files.read.errors import library_errors_as
from ecgqlib._files.read.raw import Raw

_MOST_MIB = 2048
_OBJECT_DTYPE = b"'|O'"  # in the first line of a .npy file that holds a pickle
_DEEPEST_STRUCT = 4  # structs within structs
_MAT_HEADER_BYTES = 128
_MAT_TAG_BYTES = 8  # before each element: its type and its length
_MAT_COMPRESSED_TYPE = 15


def open_npz(path: Path) -> Raw:
    """Open a NumPy .npz file. Arrays of Python objects are never loaded: they could run code."""
    limits.check_bytes(path.stat().st_size, _MOST_MIB, "a .npz file")
    damaged = "It is truncated, damaged or not a .npz file. Save the arrays with numpy.savez."
    with library_errors_as(damaged):  # also a MemoryError, as a damaged member may claim any size
        variables, pickle_count = _load_npz(path)
    if pickle_count and not variables:
        raise ECGError("It holds only Python objects (a pickle, never loaded). Save plain arrays.")
    raw = arrays.to_raw(variables)
    if pickle_count:
        note = f"Left out arrays of Python objects, which are never loaded: {pickle_count}."
        raw = replace(raw, notes=(*raw.notes, note))
    return raw


def open_mat(path: Path) -> Raw:
    """Open a MATLAB file of version 4 to 7."""
    from scipy.io import loadmat  # here, because a .npz file does not need SciPy

    limits.check_bytes(path.stat().st_size, _MOST_MIB, "a MATLAB file")
    damaged = (
        f"It is truncated, damaged or not a MATLAB file, and there is no {path.stem}.hea to "
        "describe it. Copy it again, or save it in MATLAB with -v7."
    )
    with library_errors_as(damaged):
        limits.check_inflated(_compressed_variables(path), path.stat().st_size)
        with path.open("rb") as file:
            variables = loadmat(file, simplify_cells=True)
    return arrays.to_raw(dict(_flatten(variables)))


def _load_npz(path: Path) -> tuple[dict[str, Any], int]:
    """Load the plain arrays by name, and count those that hold a pickle."""
    variables = {}
    pickle_count = 0
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.check_unpacked(sum(member.file_size for member in members), path.stat().st_size)
        for member in members:
            with archive.open(member) as file:
                first_line = file.read(256).partition(b"\n")[0]
                file.seek(0)
                if _OBJECT_DTYPE in first_line:
                    pickle_count += 1
                else:
                    name = member.filename.removesuffix(".npy")
                    variables[name] = np.lib.format.read_array(file)
    return variables, pickle_count


def _flatten(fields: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Give each value with its full name: `header.freq` in a struct, `leads.0` in a cell array."""
    for name, value in fields.items():
        if _is_cell_array_without_text(value):
            value = {str(number): cell for number, cell in enumerate(value)}
        if isinstance(value, dict) and prefix.count(".") < _DEEPEST_STRUCT:
            yield from _flatten(value, f"{prefix}{name}.")
        elif not name.startswith("__"):  # SciPy adds entries such as `__header__`
            yield prefix + name, value


def _is_cell_array_without_text(value: Any) -> bool:
    """Tell whether to split a value into its cells. A list of names or units stays whole."""
    has_cells = isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object)
    return has_cells and np.iterable(value) and not any(isinstance(cell, str) for cell in value)


def _compressed_variables(path: Path) -> Iterator[bytes]:
    """Give the zlib stream of each compressed variable in a MATLAB file."""
    file_bytes = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_MAT_HEADER_BYTES)
        if 0 in header[:4]:  # version 4, which is never compressed
            return
        byte_order = "<" if header.endswith(b"IM") else ">"
        while True:
            tag = file.read(_MAT_TAG_BYTES)
            if len(tag) < _MAT_TAG_BYTES:
                return
            element_type, length = struct.unpack(f"{byte_order}II", tag)
            end = min(file.tell() + length, file_bytes)
            if element_type == _MAT_COMPRESSED_TYPE:
                yield file.read(end - file.tell())
            file.seek(end)
