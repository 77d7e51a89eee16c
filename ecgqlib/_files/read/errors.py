"""Errors that say which file could not be read, and why."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecgqlib._errors import ECGError


@contextmanager
def file_name_in_errors(path: Path) -> Iterator[None]:
    """Turn a failure to read a file into an `ECGError` that starts with the file's name."""
    name = path.name or str(path)
    try:
        yield
    except ECGError as error:
        raise ECGError(f"{name}: {error}") from None
    except OSError as error:
        cause = error.strerror or "input error"
        raise ECGError(
            f"{name}: It cannot be read ({cause}). Check its path and permissions."
        ) from None
    except MemoryError:
        raise ECGError(f"{name}: It does not fit in memory. Split it into shorter files.") from None


@contextmanager
def library_errors_as(message: str, *also_kept: type[Exception]) -> Iterator[None]:
    """Hide a library's warnings, and replace its errors by an `ECGError` with this message.

    A damaged file makes a library fail in many ways, and its words may quote the file.
    Our own errors, a `PermissionError` and the types in `also_kept` are raised unchanged.
    """
    kept: tuple[type[Exception], ...] = (ECGError, PermissionError, *also_kept)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except kept:
            raise
        except Exception:
            raise ECGError(message) from None
