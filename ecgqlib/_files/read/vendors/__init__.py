"""Vendors' formats, read through the libraries of the `formats` extra: ecgdatakit and bioread.

Their records hold the patient's details and their messages may quote them, so neither is kept.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ecgqlib._errors import ECGError


@contextmanager
def own_error_messages(format_name: str) -> Iterator[None]:
    """Hide a library's warnings, and replace each of its errors with an `ECGError`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (ECGError, PermissionError):
            raise
        except Exception as error:
            # This includes MemoryError. Sizes are checked first, so it means a damaged count.
            raise ECGError(_message_for(error, format_name)) from None


def _message_for(error: Exception, format_name: str) -> str:
    """Explain a library's error without quoting it."""
    library_message = str(error).lower()
    if "entity declarations" in library_message:
        return (
            "It declares XML entities, which are never expanded, since they can fill the memory "
            "or open other files. Remove the declarations from its DOCTYPE."
        )
    if "no rhythm" in library_message or "rhythm data) is missing" in library_message:
        return f"It is {format_name} with no rhythm strip. Export it with the strip included."
    if type(error).__name__ == "UnsupportedFormatError":
        return (
            f"It is {format_name} in a version or a compression that is not read. "
            "Export the ECG uncompressed, or as DICOM or EDF."
        )
    return f"It is truncated, damaged or not {format_name}. Copy or export the recording again."
