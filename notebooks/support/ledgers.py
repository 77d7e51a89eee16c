"""What the ledgers of all papers share."""

from collections.abc import Sequence
from dataclasses import replace

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, table

# The note for a row that is no longer reproduced, and has no note of its own.
MOVED = "It matches the paper until a cell of the method, or a label, is changed."


def folded_ledger(
    paper: str, headlines: Sequence[Row], rest: Sequence[Row], set_a: eq.Cohort
) -> object:
    """Make a paper's ledger, with the headline rows in view and the rest folded away.

    Parameters
    ----------
    paper : str
        The method's name, such as "langley".
    headlines : sequence of Row
        The rows that stay in view. `ecgq reproduce` prints the first.
    rest : sequence of Row
        The other rows.
    set_a : Cohort
        The records that gave our results. If they are simulated, no row gets a verdict.

    Returns
    -------
    object
        A folded table. End a cell with it to show it.
    """
    rows = [_with_a_note(row) for row in (*headlines, *rest)]
    ledger = table(paper, rows, simulated=set_a.simulated)
    summary = f"The other {len(rest)} rows"
    return eq.notebook.fold(ledger, summary, headlines=range(len(headlines)), hide=["paper"])


def _with_a_note(row: Row) -> Row:
    """Add a general note to a row that needs a note and has none.

    A reproduced row needs no note. But a reader's edit, or other labels, can change its verdict.
    """
    if row.note or row.verdict == "reproduced":
        return row
    return replace(row, note=MOVED)
