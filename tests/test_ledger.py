import pytest

import ecgqlib as eq
from ecgqlib.scoring import ledger


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        (ledger.percent("", 91.4, 90.4), "reproduced"),
        (ledger.percent("", 91.4, 90.3), "close"),
        (ledger.percent("", 91.4, 94.4), "close"),
        (ledger.percent("", 91.4, 94.5), "differs"),
        (ledger.fraction("", 0.836, 0.846), "reproduced"),
        (ledger.fraction("", 0.836, 0.847), "close"),
        (ledger.fraction("", 0.836, 0.805), "differs"),
        (ledger.count("", 100, 100), "reproduced"),
        (ledger.count("", 100, 101), "close"),
        (ledger.count("", 100, 95), "close"),
        (ledger.count("", 100, 106), "differs"),
        (ledger.percent("", 50, float("nan")), "differs"),
        (ledger.words("", "V6", "V1 V6"), "differs"),
    ],
)
def test_verdicts_follow_the_stated_tolerances(row, verdict):
    assert row.verdict == verdict


def test_a_gap_needs_a_note():
    with pytest.raises(ValueError, match="needs a note"):
        ledger.table("paper", [ledger.count("item", 1, 2)], simulated=False)


def test_simulated_rows_get_no_verdict():
    table = ledger.table("paper", [ledger.count("item", 1, 1)], simulated=True)
    assert table.loc[0, "verdict"] == ""
    assert "Simulated" in table.loc[0, "note"]


@pytest.mark.parametrize(
    ("ours", "verdict"), [(100, "reproduced"), (103, "close"), (50, "differs")]
)
def test_the_worst_part_gives_a_claims_verdict(ours, verdict):
    parts = [ledger.count("", 7, 7), ledger.count("", 100, ours), ledger.count("", 9, 9)]
    assert ledger.together("x", parts) == ledger.Row("x", "7, 100, 9", f"7, {ours}, 9", verdict)


@pytest.mark.parametrize("parts", [[], [ledger.uncheckable("", "1", "Private.")]])
def test_only_graded_rows_go_together(parts):
    with pytest.raises(eq.ECGError, match="one row or more"):
        ledger.together("x", parts)
