"""Matching the values of a pandas Series to records, by name and not by position."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ecgqlib._errors import ECGError, warn
from ecgqlib.datasets._own_labels import is_by_name, keyed_by_text


def matched(values: Any, names: Collection[str], what: str) -> NDArray[Any] | None:
    """Take the value of each of `names` from a Series or a dict, in the order of `names`.

    It gives None for values that have no record names, and so must be read by position.
    `what` names the values in a message.
    """
    if not is_by_name(values, names, what):
        # Older programs may pass a Series without names in the right order, so it is not an error.
        if isinstance(values, pd.Series) and not values.index.equals(pd.RangeIndex(len(values))):
            warn(
                f"The index of {what} has no record's name, so the values are read by position. "
                "Make the records' names its index, or pass .to_numpy() if the order is right."
            )
        return None
    by_name = keyed_by_text(values, what)
    missing = [name for name in names if name not in by_name]
    if missing:
        raise ECGError(
            f"Record {missing[0]!r} is missing from {what}. Give a value for each of the "
            f"{len(names)} records, under its name; {len(missing)} have none."
        )
    return np.array([by_name[name] for name in names])


def in_order(values: Any, names: Collection[str], what: str) -> NDArray[Any]:
    """Give values as an array in the order of `names`. A plain list is in that order already."""
    by_name = matched(values, names, what)
    return np.asarray(values) if by_name is None else by_name
