"""What notebook 00 says and draws."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib._evaluation import challenge as facts
from ecgqlib._views import challenge as draw
from ecgqlib._views import ecg
from ecgqlib.datasets import Fault, add_fault


@pytest.mark.real_data
def test_the_sets_and_labels(set_a):
    assert (len(set_a), len(eq.load_challenge("b"))) == (1000, 500)
    assert set_a.labels.value_counts().to_dict() == {True: 773, False: 225}
    assert set(set_a.names) - set(set_a.labels.index) == {"1054357", "1262439"}
    assert [len(group) for group in facts.identical_groups(set_a)] == [50, 10, 2]


@pytest.mark.real_data
def test_column_order_and_unit(set_a):
    record = set_a["1005639"]
    np.testing.assert_allclose(record["aVF"], record["II"] - record["I"] / 2, atol=0.006)
    np.testing.assert_allclose(record["aVL"], record["I"] - record["II"] / 2, atol=0.006)
    assert 150 < facts.beat_height_counts(set_a, "II").median() < 300


def test_a_railed_lead_leaves_the_scale_alone(clean):
    railed = add_fault(clean, Fault("saturated", "V1", 2, 4))
    finding = eq.Finding("saturated", "V1", 2, 4, "")
    backwards = railed.pick(railed.leads[::-1])
    (plain,), (spoiled,) = (
        ecg.record_figure(clean).axes,
        ecg.record_figure(backwards, [finding]).axes,
    )
    assert spoiled.get_ylim() == plain.get_ylim()
    assert tuple(label.get_text() for label in spoiled.get_yticklabels()) == clean.leads
    assert [text.get_text() for text in spoiled.texts] == ["saturated"]


def test_the_browser(simulated_cohort, move_every_control):
    browser = draw.browser(simulated_cohort)
    move_every_control(browser)
    browser.controls["group"].value = "acceptable"
    browser.controls["place"].value = 48
    browser.controls["group"].value = "unacceptable"
    assert browser.figure().axes[0].get_title("left").endswith("unacceptable (16 of 16)")
