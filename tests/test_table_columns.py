"""Columns and rows that stand beside a simulated ECG in a table, and must not change it."""

import numpy as np
import pandas as pd
import pytest

import ecgqlib as eq

ROWS = np.arange(5000)


@pytest.fixture
def read(tmp_path):
    def read(columns, title="", **arguments):
        path = tmp_path / "ecg.csv"
        path.write_text(title + pd.DataFrame(columns).to_csv(index=False), encoding="utf-8")
        return eq.read(path, **arguments)

    return read


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("segment", ROWS // 250),
        ("beat", ROWS // 400),
        ("epoch", ROWS // 1000),
        ("ECG_R_Peaks", (ROWS % 400 == 200) * 1),
        ("i", ROWS),
    ],
)
@pytest.mark.parametrize("timed", [False, True])
def test_marks_and_counters_are_neither_clocks_nor_leads(read, clean, heading, cells, timed):
    columns = {heading: cells, "II (mV)": clean["II"]}
    record = read(columns | {"time": ROWS / 500}) if timed else read(columns, fs=500)
    assert (record.fs, record.leads) == (500, ("II",))
    np.testing.assert_allclose(record["II"], clean["II"], atol=1e-9)


@pytest.mark.parametrize(("where", "rows"), [("before", slice(500)), ("after", slice(4500, None))])
def test_empty_rows_at_an_end_are_noted(read, clean, where, rows):
    table = pd.DataFrame({"I (mV)": clean["I"], "II (mV)": clean["II"]})
    assert read(table, fs=500).notes == ()
    table.iloc[rows] = np.nan
    assert read(table, fs=500).notes == (f"Rows of empty cells {where} the samples were left out.",)


@pytest.mark.parametrize("word", ["Ableitung", "Dérivation"])
def test_lead_in_other_languages(read, clean, word):
    assert read({f"{word} II (µV)": 1000 * clean["II"]}, fs=500).leads == ("II",)


def test_the_size_of_a_count_in_a_title(read, clean):
    counts = np.round(clean["II"] / 0.00488)
    record = read({"II": counts.astype(int)}, title="Unit: 4.88 uV\n", fs=500)
    np.testing.assert_allclose(record["II"], counts * 0.00488)
