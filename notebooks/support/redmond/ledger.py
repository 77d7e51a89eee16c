"""Every result that the paper prints, against what the notebook's cells give."""

import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, stand_in
from support.ledgers import folded_ledger
from support.redmond.published import RECORDS, TABLE_1

TABLE_1_NOTES = {
    "sensitivity": "Ours is on 150 simulated hearts, with simulated faults and Noise Stress Test "
    "noise. It depends on the noise level that we chose.",
    "specificity": "Simulated pacing pulses count as noise, which can mask a record whole.",
    "positive predictivity": "Our simulated truth leaves out the second that dilation adds.",
    "negative predictivity": "The simulated faults that are missed count against it.",
}


def beside_table_1(ours: pd.DataFrame) -> pd.DataFrame:
    """Set the paper's table I beside ours.

    Parameters
    ----------
    ours : DataFrame
        What the notebook's `table_1` gives.

    Returns
    -------
    DataFrame
        A row for each of the four measures, with the paper's columns and then ours.
    """
    return TABLE_1.add_suffix(", paper").join(ours.round(1).add_suffix(", simulated"))


def ledger(table_1: pd.DataFrame, quality: pd.DataFrame, set_a: eq.Cohort) -> object:
    """Set every result that the paper prints beside the notebook's own.

    Parameters
    ----------
    table_1 : DataFrame
        What the notebook's `table_1` gives for the 150 simulated records.
    quality : DataFrame
        The five quality measures of lead I, with a row for each record of set A.
    set_a : Cohort
        Set A.

    Returns
    -------
    object
        A table with the headline rows in view, and the rest folded away.
    """
    lowest_mean = stand_in(
        "table I, lowest mean",
        "sensitivity",
        str(table_1["mean %"].idxmin()),
        "On the 150 simulated records.",
    )
    rest = [lowest_mean, *_useful_time_rows(quality), *_mask_rows(quality)]
    return folded_ledger("redmond", _table_1_rows(table_1), rest, set_a)


def _table_1_rows(table_1: pd.DataFrame) -> list[Row]:
    """Compare the four means of table I. Each note also compares the standard deviations."""
    rows = []
    for measure, note in TABLE_1_NOTES.items():
        printed = TABLE_1.loc[measure]
        ours = table_1.loc[measure]
        spread = (
            f"SD {ours['SD %']:.1f} over {ours['N']:.0f} records; "
            f"the paper has {printed['SD %']} over {printed['N']}."
        )
        item = f"table I, mean {measure} (%)"
        our_mean = f"{ours['mean %']:.1f}"
        rows.append(stand_in(item, str(printed["mean %"]), our_mean, f"{note} {spread}"))
    return rows


def _useful_time_rows(quality: pd.DataFrame) -> list[Row]:
    """Compare what figures 5 and 9 say about the useful part of each record."""
    useful = quality["useful, %"]
    partly_useful = useful[(useful > 0) & (useful < 100)]
    return [
        _count_row(
            "figure 5, records with no artefact",
            1344,
            useful == 100,
            f"Figures 5 to 9 are on lead I of set A: {len(quality)} records of 10 s, not {RECORDS} "
            "of 25 s. Less time holds fewer faults.",
        ),
        _count_row(
            "figure 5, records wholly unusable",
            875,
            useful == 0,
            "In set A's 10 s, one mark at the midpoint loses it all.",
        ),
        stand_in(
            "figure 5, useful share of the others (%)",
            "about even",
            f"{partly_useful.min():.0f} to {partly_useful.max():.1f}",
            "In set A's 10 s, the 5 s rule forbids anything under 50.",
        ),
        _count_row(
            "figure 9, records with 10 s or more unbroken",
            3506,
            quality["longest useful, s"] >= 10,
            "In set A that is the same as having no artefact.",
        ),
    ]


def _count_row(item: str, printed: int, counted: "pd.Series[bool]", note: str) -> Row:
    """Compare two counts of records, each with its share of its own data set."""
    ours = f"{counted.sum()} ({counted.mean():.0%})"
    return stand_in(item, f"{printed} ({printed / RECORDS:.0%})", ours, note)


def _mask_rows(quality: pd.DataFrame) -> list[Row]:
    """Compare how much of a record each of the three masks covers."""
    masks = ["rail", "high frequency", "low power"]
    mean_percent = pd.Series({mask: quality[f"{mask}, %"].mean() for mask in masks})
    all_means = ", ".join(f"{mask} {mean:.1f}%" for mask, mean in mean_percent.items())
    return [
        stand_in(
            "figure 7, mean share under the rail mask (%)",
            "19",
            f"{mean_percent['rail']:.1f}",
            "Set A's rails are far wider, so we count anything beyond the paper's.",
        ),
        stand_in(
            "commonest artefact",
            "rail",
            str(mean_percent.idxmax()),
            f"Mean cover in set A: {all_means}.",
        ),
        stand_in(
            "rarest artefact",
            "low power",
            str(mean_percent.idxmin()),
            "Set A has many constant leads, on the rail or at zero, and those have low power.",
        ),
    ]
