"""Every result that the paper prints, against what the notebook's cells give."""

import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, stand_in
from support.ledgers import folded_ledger

TABLE_1 = pd.DataFrame(
    {"mean %": [98, 97, 89, 98], "SD %": [10, 19, 20, 14], "N": [112, 141, 114, 143]},
    index=["positive predictivity", "negative predictivity", "sensitivity", "specificity"],
)
RECORDS = 4751

TABLE_1_NOTES = {
    "sensitivity": "Ours is on 150 simulated hearts, with simulated faults and Noise Stress Test "
    "noise. It depends on the noise level that we chose.",
    "specificity": "Simulated pacing pulses count as noise, which can mask a record whole.",
    "positive predictivity": "Our simulated truth leaves out the second that dilation adds.",
    "negative predictivity": "The simulated faults that are missed count against it.",
}


def beside_table_1(ours: pd.DataFrame) -> pd.DataFrame:
    return TABLE_1.add_suffix(", paper").join(ours.round(1).add_suffix(", simulated"))


def ledger(table_1: pd.DataFrame, quality: pd.DataFrame, set_a: eq.Cohort) -> object:
    """`quality` has the five measures for lead I of every record."""
    return folded_ledger("redmond", _table_1_rows(table_1), _other_rows(table_1, quality), set_a)


def _table_1_rows(ours: pd.DataFrame) -> list[Row]:
    rows = []
    for measure, note in TABLE_1_NOTES.items():
        printed, found = TABLE_1.loc[measure], ours.loc[measure]
        spread = (
            f"SD {found['SD %']:.1f} over {found['N']:.0f} records; "
            f"the paper has {printed['SD %']} over {printed['N']}."
        )
        item, mean = f"table I, mean {measure} (%)", f"{found['mean %']:.1f}"
        rows.append(stand_in(item, str(printed["mean %"]), mean, f"{note} {spread}"))
    return rows


def _other_rows(table_1: pd.DataFrame, quality: pd.DataFrame) -> list[Row]:
    useful = quality["useful, %"]
    between = useful[(useful > 0) & (useful < 100)]
    masks = ["rail", "high frequency", "low power"]
    means = quality.rename(columns=lambda name: name.removesuffix(", %"))[masks].mean()

    def records(item: str, printed: int, chosen: "pd.Series[bool]", note: str) -> Row:
        ours = f"{chosen.sum()} ({chosen.mean():.0%})"
        return stand_in(item, f"{printed} ({printed / RECORDS:.0%})", ours, note)

    return [
        stand_in(
            "table I, lowest mean",
            "sensitivity",
            str(table_1["mean %"].idxmin()),
            "On the 150 simulated records.",
        ),
        records(
            "figure 5, records with no artefact",
            1344,
            useful == 100,
            f"Figures 5 to 9 are on lead I of set A: {len(quality)} records of 10 s, not {RECORDS} "
            "of 25 s. Less time holds fewer faults.",
        ),
        records(
            "figure 5, records wholly unusable",
            875,
            useful == 0,
            "In set A's 10 s, one mark at the midpoint loses it all.",
        ),
        stand_in(
            "figure 5, useful share of the others (%)",
            "about even",
            f"{between.min():.0f} to {between.max():.1f}",
            "In set A's 10 s, the 5 s rule forbids anything under 50.",
        ),
        records(
            "figure 9, records with 10 s or more unbroken",
            3506,
            quality["longest useful, s"] >= 10,
            "In set A that is the same as having no artefact.",
        ),
        stand_in(
            "figure 7, mean share under the rail mask (%)",
            "19",
            f"{means['rail']:.1f}",
            "Set A's rails are far wider, so we count anything beyond the paper's.",
        ),
        stand_in(
            "commonest artefact",
            "rail",
            str(means.idxmax()),
            f"Mean cover in set A: {', '.join(f'{k} {v:.1f}%' for k, v in means.items())}.",
        ),
        stand_in(
            "rarest artefact",
            "low power",
            str(means.idxmin()),
            "Set A has many constant leads, on the rail or at zero, and those have low power.",
        ),
    ]
