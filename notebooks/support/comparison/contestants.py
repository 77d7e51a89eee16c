"""Which methods take part in the comparison, and in which order they are listed."""

from collections.abc import Mapping

import ecgqlib as eq
from ecgqlib.methods import kuzilek
from ecgqlib.scoring import Verdicts

PAPERS = ["langley", "redmond", "maan", "martinez", "kuzilek"]
JUDGES = [*PAPERS, "combined"]
STANDARD = ["clifford", "orphanidou", "template"]  # the methods of notebook 10
BASELINE = "flat line only"


def kuzilek_rules_only(record: eq.Record) -> eq.Assessment:
    """Judge a record by Kužílek's six rules, without the SVM.

    Parameters
    ----------
    record : Record
        A twelve-lead ECG.

    Returns
    -------
    Assessment
        It is acceptable if no rule is broken. The score is minus the number of broken rules.
    """
    measured = kuzilek.measure(kuzilek.centred_counts(record))
    broken = kuzilek.broken_rules(measured)
    points = sum(bool(leads.any()) for leads in broken.values())
    return eq.Assessment(method="six rules", acceptable=points == 0, score=-points)


def in_order(results: Mapping[str, Verdicts]) -> dict[str, Verdicts]:
    """Sort the rows of the comparison, so that those of one paper are together.

    Parameters
    ----------
    results : mapping of str to Verdicts
        The rows. The first word of a row's name says which method it belongs to.

    Returns
    -------
    dict of str to Verdicts
        The baselines, the five papers, the standard methods, the combined detector, and then any
        rows of your own.
    """
    first_words = ["accept", "flat", *PAPERS, *STANDARD, "combined"]

    def position(name: str) -> int:
        first_word = name.split()[0]
        return first_words.index(first_word) if first_word in first_words else len(first_words)

    return {name: results[name] for name in sorted(results, key=position)}
