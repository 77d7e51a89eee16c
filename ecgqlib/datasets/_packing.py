"""Join recordings of different lengths into the arrays that the cache stores, and split them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ecgqlib.datasets._sources import Arrays
from ecgqlib.datasets._store import check_digest

CountsByName = Mapping[str, NDArray[np.int16]]


def check_and_pack(counts_by_name: CountsByName, samples_sha256: str) -> Arrays:
    """Check the digest of the recordings' lengths and samples, and join the samples end to end."""
    lengths = np.array([len(counts) for counts in counts_by_name.values()])
    check_digest([lengths, *counts_by_name.values()], samples_sha256)
    return {
        "counts": np.concatenate(list(counts_by_name.values())),
        "lengths": lengths,
        "names": np.array(list(counts_by_name)),
    }


def unpack(arrays: Arrays) -> CountsByName:
    """Give each recording's samples by its name."""
    ends = np.cumsum(arrays["lengths"])
    parts = np.split(arrays["counts"], ends[:-1])
    return dict(zip(arrays["names"].tolist(), parts, strict=True))
