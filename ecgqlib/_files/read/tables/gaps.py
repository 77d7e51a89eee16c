"""A table's rows laid out in time, with the samples that were dropped put back as gaps."""

from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables.body import Table
from ecgqlib._types import Floats

_MOST_SPACING_ROWS = 3  # more empty rows than this together are missing samples
_LOOK_BACK_BYTES = 2**20
_MOST_FILLED_VALUES = 10_000_000  # gaps may always add this many, or ten times the samples


def assemble(
    table: Table,
    channels: dict[int, Channel],
    fs: float | None,
    dropped: Floats | None = None,
    notes: Sequence[str] = (),
) -> Raw:
    """`dropped` counts the samples missing before each row. Without it, empty rows tell."""
    notes = [*table.notes, *notes]
    if dropped is None:
        empty = np.diff(table.slots, prepend=table.slots[0] - 1) - 1.0
        dropped = np.where(empty > _MOST_SPACING_ROWS, empty, 0)
        if skipped := int(empty.sum() - dropped.sum()):
            notes.append(f"Empty rows among the samples were skipped: {skipped:,}.")
    notes += _empty_ends(table)
    missing = dropped.sum()
    if not missing <= max(10 * len(dropped), _MOST_FILLED_VALUES / len(channels)):
        raise ECGError(
            f"Its time jumps by {dropped.max():.3g} samples at "
            f"{table.layout.place(table.lines[dropped.argmax()])}, far more than the table "
            "holds. Correct that time, or split the file there."
        )
    if missing:
        notes.append(
            f"Missing samples became gaps: {missing:,.0f} in all, the first before "
            f"{table.layout.place(table.lines[np.argmax(dropped > 0)])}."
        )
    places = np.arange(len(dropped)) + np.cumsum(dropped.astype(np.intp))
    columns = [table.columns[column] for column in channels]

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        first, last = np.searchsorted(places, [start, stop])
        signal = np.full((len(rows), stop - start), np.nan)
        signal[:, places[first:last] - start] = [columns[row][first:last] for row in rows]
        return signal

    named, samples = tuple(channels.values()), int(places[-1]) + 1
    return Raw(channels=named, fs=fs, samples=samples, read=read, notes=tuple(notes))


def _empty_ends(table: Table) -> list[str]:
    """Rows of empty cells at either end may be lost samples, or only a spreadsheet's padding."""
    content, start = table.layout.text.content, table.layout.start.offset
    notes = []
    for where, part in (("before", content[:start]), ("after", content[-_LOOK_BACK_BYTES:])):
        blank = part[len(part.rstrip(b' \t\n,;|"')) :].split(b"\n")[1:]
        if sum(map(bool, blank)) > _MOST_SPACING_ROWS:
            notes.append(f"Rows of empty cells {where} the samples were left out.")
    return notes
