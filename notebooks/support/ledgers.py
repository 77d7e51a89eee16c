"""What the ledgers of all papers share."""

from collections.abc import Sequence
from dataclasses import replace

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, table

MOVED = "It matches the paper until a cell of the method, or a label, is changed."


def _with_a_note(row: Row) -> Row:
    """A reproduced row needs no note, until a reader's edit or other labels move it."""
    if row.note or row.verdict == "reproduced":
        return row
    return replace(row, note=MOVED)


def folded_ledger(
    paper: str, headlines: Sequence[Row], rest: Sequence[Row], set_a: eq.Cohort
) -> object:
    """The headline rows in view, and the rest folded away. `ecgq reproduce` prints the first."""
    whole = table(paper, map(_with_a_note, [*headlines, *rest]), simulated=set_a.simulated)
    summary = f"The other {len(rest)} rows"
    return eq.notebook.fold(whole, summary, headlines=range(len(headlines)), hide=["paper"])
