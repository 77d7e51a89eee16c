"""Join the notebooks' ledgers into one table, and print its summary."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from ecgqlib.scoring import ledger


def read_ledger(source: Path | BinaryIO) -> pd.DataFrame:
    """Read a ledger from CSV. Every cell stays text, so each number keeps its digits."""
    return pd.read_csv(source, dtype=str, keep_default_na=False)


def join_ledgers(figures: Mapping[str, bytes]) -> pd.DataFrame:
    """Join each notebook's ledger.csv. `figures` has the saved files, by their path in figures/."""
    paths = sorted(path for path in figures if path.endswith("/ledger.csv"))
    tables = [read_ledger(io.BytesIO(figures[path])) for path in paths]
    empty = pd.DataFrame(columns=ledger._COLUMNS)  # gives the columns even if there is no ledger
    return pd.concat([empty, *tables])[ledger._COLUMNS]


def has_verdicts(table: pd.DataFrame) -> bool:
    """Tell whether any row has a verdict. Rows from simulated data have none."""
    return bool((table["verdict"] != "").any())


def print_ledger(table: pd.DataFrame) -> None:
    """Sum up the ledger on one screen."""
    _print_headlines(table)
    if has_verdicts(table):
        _print_verdict_counts(table)


def _print_headlines(table: pd.DataFrame) -> None:
    """Print each paper's main result, which is its first row."""
    print(f"\n{'Headline':<54}{'published':>10}{'ours':>7}  verdict")
    for row in table.drop_duplicates("paper").itertuples():
        verdict = row.verdict or "(none)"
        print(f"{row.paper!s:<10}{row.item!s:<44}{row.published!s:>10}{row.ours!s:>7}  {verdict!s}")


def _print_verdict_counts(table: pd.DataFrame) -> None:
    """Print how many of each paper's rows got each verdict."""
    print(f"\n{'All rows':<10}" + "".join(f"{verdict:>13}" for verdict in ledger._VERDICTS))
    for paper, rows in table.groupby("paper", sort=False):
        counts = [(rows["verdict"] == verdict).sum() for verdict in ledger._VERDICTS]
        print(f"{paper!s:<10}" + "".join(f"{count:>13}" for count in counts))
