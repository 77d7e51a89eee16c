"""Tables of samples, saved as text."""

from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._readers.raw import Channel, Raw


def open_table(path: Path) -> Raw:
    import pandas as pd

    try:
        frame = pd.read_csv(path).astype(float)
    except ValueError as error:
        raise ECGError("It is not a table of numbers. Save it as CSV, a column a lead.") from error
    fs = None
    if "time" in frame and len(frame) > 1:
        fs = round(1 / float(np.median(np.diff(frame.pop("time")))), 3)
    values = frame.to_numpy().T
    headings = [str(heading).rstrip(")").partition(" (") for heading in frame.columns]
    return Raw(
        channels=tuple(Channel(name, unit or None) for name, _, unit in headings),
        fs=fs,
        samples=len(frame),
        read=lambda channels, start, stop: values[list(channels), start:stop],
    )
