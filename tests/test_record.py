import numpy as np
import pytest

import ecgqlib as eq


def test_leads_are_found_by_any_usual_spelling():
    record = eq.Record(np.arange(20).reshape(4, 5), 500, ["avr", "Lead I", "MLII", "ECG V1"])
    assert record.leads == ("aVR", "I", "II", "V1")
    assert record["ii"].tolist() == [10, 11, 12, 13, 14]
    assert record.pick(["V1", "AVR"]).signal[:, 0].tolist() == [15, 0]
    assert record.duration_s == 0.01


def test_a_record_keeps_its_own_read_only_samples():
    samples = np.zeros(5)
    record = eq.Record(samples, 100)
    samples[0] = 1
    assert record.leads == ("ch1",)
    assert record.signal[0, 0] == 0
    with pytest.raises(ValueError, match="read-only"):
        record.signal[0, 0] = 1


def test_infinite_and_masked_samples_are_missing():
    record = eq.Record(np.ma.array([1, np.inf, 3], mask=[0, 0, 1]), 100)
    assert np.isnan(record.signal[0]).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("signal", "fs", "leads", "says"),
    [
        (np.zeros((5000, 12)), 500, None, "signal.T"),
        (np.zeros((2, 3, 4)), 500, None, "shape"),
        ([], 500, None, "shape"),
        ([[1, 2], [3]], 500, None, "one length"),
        (["a"], 500, None, "real numbers"),
        ([1j, 2], 500, None, "complex"),
        ([1, 2], 0, None, "sampling rate"),
        ([1, 2], None, None, "sampling rate"),
        ([1, 2], 500, ["I", "II"], "one name a row"),
        (np.zeros((2, 9)), 500, ["II", "ii"], "Two leads"),
    ],
)
def test_bad_input_names_its_cause(signal, fs, leads, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.Record(signal, fs, leads)


def test_unknown_names_list_the_choices(clean):
    with pytest.raises(eq.ECGError, match="I, II, III"):
        clean["V9"]
    with pytest.raises(eq.ECGError, match="langley"):
        eq.assess(clean, "nobody")
    with pytest.raises(eq.ECGError, match="needs a Record"):
        eq.assess(clean.signal, "langley")


def test_a_cut_keeps_its_seconds_and_all_else(clean):
    part = eq.Record(clean.signal, 500, clean.leads, "mine", notes=["a note"]).cut(2, 4.5)
    assert np.array_equal(part.signal, clean.signal[:, 1000:2250])
    assert (part.fs, part.leads, part.name, part.notes) == (500, clean.leads, "mine", ("a note",))
    assert clean.cut(end=1).duration_s == clean.cut(9).duration_s == 1


@pytest.mark.parametrize("span", [(4, 2), (2, 2), (-1, 2), (0, 11), (0, np.nan), ("1", 2)])
def test_a_stretch_that_is_not_there(clean, span):
    for work in (clean.cut, lambda start, end: clean.plot(None, start, end)):
        with pytest.raises(eq.ECGError, match="seconds from 0 to 10"):
            work(*span)


def test_a_cut_of_a_few_samples_does_not_blame_the_shape(clean):
    with pytest.raises(eq.ECGError, match="longer stretch"):
        clean.cut(0, 0.01)


def test_bare_samples_are_assessed_like_a_record(clean):
    assert eq.assess(clean["II"], fs=500) == eq.assess(eq.Record(clean["II"], 500))
    assert eq.assess(clean.signal, "maan", fs=500, leads=clean.leads) == eq.assess(clean, "maan")
    with pytest.raises(eq.ECGError, match=r"signal\.T"):
        eq.assess(clean.signal.T, fs=500)
    with pytest.raises(eq.ECGError, match="its own rate"):
        eq.assess(clean, fs=250)
    with pytest.raises(eq.ECGError, match=r"ecgqlib\.read"):
        eq.assess("ecg.csv", fs=250)


def test_findings_as_a_table(clean):
    findings = (eq.Finding("flat", "V1", 1, 2.5, "Flat."), eq.Finding("noise", None, 0, 9, "All."))
    table = eq.Assessment(method="m", acceptable=False, score=0, findings=findings).to_frame()
    assert table.iloc[0].tolist() == ["flat", "V1", 1, 2.5, "Flat."]
    assert table["lead"].isna().tolist() == [False, True]
    empty = eq.assess(clean).to_frame()
    assert (list(empty), len(empty)) == (["code", "lead", "start", "end", "message"], 0)


def test_a_repr_hides_the_digits_that_differ_between_processors():
    def result(error):
        finding = eq.Finding("flat", "I", 0.3 + error, np.float64(2), "")
        usable = ((0.0 - error, 1 / 3 + error),)
        return eq.Assessment(
            method="m", acceptable=True, score=2 / 3 + error, findings=(finding,), usable=usable
        )

    assert result(0) != result(1e-12)
    assert repr(result(0)) == repr(result(1e-12))
    assert "score=0.667" in repr(result(0))


def test_jupyter_gets_a_picture_and_a_table(clean):
    assert clean._repr_png_().startswith(b"\x89PNG")
    finding = eq.Finding("flat", "<b>", 0, 1, "<b> is flat")
    html = eq.Assessment(method="m", acceptable=False, score=0, findings=(finding,))._repr_html_()
    assert "unacceptable" in html
    assert "&lt;b&gt; is flat" in html


def test_turns_follow_a_cut_a_pick_and_new_samples(clean):
    assert clean.turns == {}
    record = eq.Record(clean.signal[:3], 500, clean.leads[:3], turns={"lead i": [(0, 2), (6, 8)]})
    assert record.turns == {"I": ((0, 2), (6, 8)), "II": ((0, 10),), "III": ((0, 10),)}
    assert record.pick("I").turns == {"I": ((0, 2), (6, 8))}
    assert record.cut(1, 7).pick(["I", "II"]).turns == {"I": ((0, 1), (5, 6)), "II": ((0, 6),)}
    assert record.cut(2, 6).turns["I"] == ()
    assert record.with_signal(-record.signal).turns == record.turns
    assert record.with_signal(record.signal[:, :100]).turns == {}


@pytest.mark.parametrize(
    ("turns", "says"),
    [
        ([(0, 2.5)], "Give a dict by lead"),
        ({"V9": [(0, 2.5)]}, "lead V9, which this ECG does not have"),
        ({"I": (0, 2.5)}, r"Give a list of \(start, end\)"),
        ({"I": [(0, 2500)]}, "in seconds from 0 to 10"),
        ({"I": [(5, 2.5)]}, "a start before the end"),
        ({"I": [(np.nan, 2.5)]}, "a start before the end"),
    ],
)
def test_wrong_turns_are_refused(clean, turns, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.Record(clean.signal, clean.fs, clean.leads, turns=turns)
