"""Thin adapters over the libraries of the `formats` extra: ecgdatakit and bioread.

Their records hold the patient's details and their messages may quote them, so neither is kept.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ecgqlib._errors import ECGError


@contextmanager
def in_our_words(kind: str) -> Iterator[None]:
    """Silence the library, and word whatever it raises."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (ECGError, PermissionError):
            raise
        except Exception as error:  # memory too: sizes are checked first, so a count is damaged
            raise ECGError(_explained(error, kind)) from None


def _explained(error: Exception, kind: str) -> str:
    said = str(error).lower()
    if "entity declarations" in said:
        return (
            "It declares XML entities, which are never expanded, since they can fill the memory "
            "or open other files. Remove the declarations from its DOCTYPE."
        )
    if "no rhythm" in said or "rhythm data) is missing" in said:
        return f"It is {kind} with no rhythm strip. Export it with the strip included."
    if type(error).__name__ == "UnsupportedFormatError":
        return (
            f"It is {kind} in a version or a compression that is not read. "
            "Export the ECG uncompressed, or as DICOM or EDF."
        )
    return f"It is truncated, damaged or not {kind}. Copy or export the recording again."
