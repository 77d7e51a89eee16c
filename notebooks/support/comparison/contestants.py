"""Who takes part in the comparison, and in which order they are listed."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import ecgqlib as eq
from ecgqlib.methods import kuzilek, martinez
from ecgqlib.scoring import Verdicts

PAPERS = ["langley", "redmond", "maan", "martinez", "kuzilek"]
JUDGES = [*PAPERS, "combined"]
BASELINE = "flat line only"


def fixed_reading(limits: martinez.Thresholds) -> Callable[[eq.Record], eq.Assessment]:
    """ζ at the printed threshold. It is renamed, or `compare` would take it for the fitted one."""
    return lambda record: replace(martinez.assess(record, limits), method="a fixed reading")


def kuzilek_rules_only(record: eq.Record) -> eq.Assessment:
    broken = kuzilek.broken_rules(kuzilek.measure(kuzilek.centred_counts(record)))
    points = sum(bool(leads.any()) for leads in broken.values())
    return eq.Assessment(method="six rules", acceptable=not points, score=-points)


def in_order(results: Mapping[str, Verdicts]) -> dict[str, Verdicts]:
    """The rows of one paper together. Any that you have added come last."""
    families = ["accept", "flat", *JUDGES]

    def place(name: str) -> int:
        family = name.split()[0]
        return families.index(family) if family in families else len(families)

    return {name: results[name] for name in sorted(results, key=place)}
