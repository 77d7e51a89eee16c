"""`assess` on a DataFrame and on a record of the wfdb package."""

import numpy as np
import pandas as pd
import pytest
import wfdb

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault


@pytest.fixture(scope="module")
def record(clean):
    return add_fault(clean, Fault("flat", "V3", 0, 10))


@pytest.fixture
def frame(record):
    return pd.DataFrame(record.signal.T, columns=record.leads)


@pytest.mark.parametrize("method", ["combined", "maan"])
def test_a_frame_is_judged_with_its_lead_names(record, frame, method):
    expected = eq.assess(record, method)
    assert "V3" in expected.bad_leads
    stamps = pd.to_datetime(record.time_s, unit="s")
    with_others = frame.assign(time=record.time_s, stamp=stamps, note="x", pleth=1.0, ok=True)
    for given in (
        frame,
        frame.T,
        frame.assign(time=record.time_s).T,
        frame.rename(columns=str.lower),
        with_others,
    ):
        assert eq.assess(given, method, fs=500) == expected


def test_a_heading_may_give_the_unit_and_leads_may_choose(record, frame):
    in_microvolts = (1000 * frame).add_suffix(" (uV)")
    result = eq.assess(in_microvolts, fs=500, leads=["V3", "II"])
    assert result.score == pytest.approx(eq.assess(record.pick(["V3", "II"])).score)
    assert result.bad_leads == ("V3",)


def test_a_frame_without_names_is_judged_as_an_array(record):
    for given in (pd.DataFrame(record.signal), pd.DataFrame(record.signal.T)):
        assert eq.assess(given, fs=500) == eq.assess(record.signal, fs=500)
        assert eq.assess(given, fs=500, leads=record.leads) == eq.assess(record)


def test_a_column_that_may_be_a_lead_is_not_left_out_in_silence(frame):
    with pytest.warns(UserWarning, match="Left out as not ECG: chest"):
        eq.assess(frame.rename(columns={"V3": "chest"}), fs=500)


def test_a_wrong_frame_is_explained(frame):
    for given, options, says in [
        (frame, {}, "fs=500"),
        (frame.astype({"V3": str}), {"fs": 500}, "'V3' does not hold numbers"),
        (frame, {"fs": 500, "leads": ["V9"]}, "no lead V9"),
        (pd.DataFrame({"note": ["x"] * 9}), {"fs": 500}, "holds no numbers"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.assess(given, **options)
    with pytest.raises(eq.ECGError, match=r"leads=table\.columns"):
        eq.Record(frame, 500)


@pytest.mark.parametrize("physical", [True, False])
def test_a_wfdb_record_is_judged_as_its_file_is(record, tmp_path, physical):
    samples = np.c_[1000 * record["II"], record["V3"], np.sin(record.time_s)]
    names, units = ["MLII", "V3", "PLETH"], ["uV", "mV", "NU"]
    wfdb.wrsamp("a", 500, units, names, samples, fmt=["16"] * 3, write_dir=str(tmp_path))
    stored = wfdb.rdrecord(str(tmp_path / "a"), physical=physical)
    result, expected = eq.assess(stored), eq.assess(eq.read(tmp_path / "a"))
    assert (result.findings, result.bad_leads) == (expected.findings, ("V3",))
    assert result.score == pytest.approx(expected.score, rel=1e-3)
    assert eq.assess(stored, leads=["II"]).acceptable
    for given, options, says in [
        (stored, {"fs": 250}, "its own rate"),
        (stored, {"leads": ["PLETH"]}, "not a voltage"),
        (wfdb.rdheader(str(tmp_path / "a")), {}, "rdrecord"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.assess(given, **options)


def test_a_time_column_that_disagrees_with_the_rate_gets_a_warning(record, frame):
    with pytest.warns(UserWarning, match="'time' rises by 0.002 a row, which is not 125 Hz"):
        eq.assess(frame.assign(time=record.time_s), fs=125)
    assert eq.assess(frame.assign(time=1000 * record.time_s), fs=500) == eq.assess(record)
