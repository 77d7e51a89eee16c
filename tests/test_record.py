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


def test_jupyter_gets_a_picture_and_a_table(clean):
    assert clean._repr_png_().startswith(b"\x89PNG")
    finding = eq.Finding("flat", "<b>", 0, 1, "<b> is flat")
    html = eq.Assessment(method="m", acceptable=False, score=0, findings=(finding,))._repr_html_()
    assert "unacceptable" in html
    assert "&lt;b&gt; is flat" in html
