"""Notebook 02: its stand-in records, its re-scoring, and what its figures and text claim."""

import numpy as np
import pytest

from ecgqlib._evaluation import redmond as study
from ecgqlib._evaluation import redmond_validation as validation
from ecgqlib._views import redmond as draw
from ecgqlib.datasets import Fault
from ecgqlib.datasets._noise import load_noise, simulate_noise
from ecgqlib.methods import redmond
from ecgqlib.methods.redmond import PRINTED, Thresholds
from ecgqlib.scoring._metrics import confusion


@pytest.fixture(scope="module")
def noise():
    return simulate_noise()


@pytest.fixture(scope="module")
def real(set_a):
    return study.Measured(set_a)


def test_agreement_by_hand():
    found, truth = np.array([[1, 1, 1, 1, 0, 0, 0, 0, 0, 0], [1, 1, 1, 0, 1, 1, 0, 0, 0, 0]], bool)
    assert list(validation.agreement(found, truth).values()) == pytest.approx([75, 400 / 6, 60, 80])


def test_a_record_without_faults_does_not_count_towards_sensitivity(noise):
    record = validation.showcase(noise)
    records = [validation.Marked(record, []), validation.Marked(record, [Fault("", "I", 1, 2)])]
    table = validation.table_1(records)
    assert table["N"].tolist() == [2, 2, 1, 2]
    assert table["mean %"]["sensitivity"] == 100


def test_the_truth_includes_short_clean_stretches(noise):
    faults = [Fault("muscle", "I", 6, 7), Fault("motion", "I", 11, 12)]
    truth = validation.Marked(validation.showcase(noise), faults).truth()
    assert np.flatnonzero(truth).tolist() == list(range(3000, 6000))


def test_the_stand_in_has_the_papers_format_and_faults_only_where_it_says(noise):
    records = validation.validation_set(noise)
    counts = np.array([marked.record["I"] for marked in records]) * 409.6
    assert counts.shape == (150, 12500)
    np.testing.assert_allclose(counts, counts.round(), atol=1e-9)
    assert (counts.min(), counts.max()) == pytest.approx((-2048, 2047))
    outside = ~np.array([validation.during(marked.faults) for marked in records])
    assert np.abs(counts[outside]).max() < 1000
    assert {fault.code for marked in records for fault in marked.faults} == set(validation.KINDS)


@pytest.mark.parametrize(
    "limits", [PRINTED, Thresholds(high_counts=9, min_useful_s=1), Thresholds(mains_hz=60)]
)
def test_rescoring_agrees_with_assess(simulated_cohort, limits):
    measured = study.Measured(simulated_cohort)
    results = [redmond.assess(record, limits) for record in simulated_cohort]
    assert measured.accepted(limits).tolist() == [result.acceptable for result in results]
    assert measured.scores(limits).tolist() == [result.score for result in results]


def test_every_slider_changes_the_masks(simulated_cohort, noise, move_every_control):
    showcase = validation.showcase(noise)
    hum = 0.15 * np.sin(2 * np.pi * 50 * showcase.time_s)
    humming = showcase.with_signal(showcase.signal + hum)
    move_every_control(draw.record_explorer(simulated_cohort, [humming]))


@pytest.mark.real_data
def test_every_record_of_set_a_gets_a_verdict_that_its_findings_explain(set_a, real):
    results = [redmond.assess(record) for record in set_a]
    assert [result.score for result in results] == real.scores().tolist()
    for result, final in zip(results, real.masks().final, strict=True):
        assert np.array_equal(validation.during(result.findings)[:5000], final)


@pytest.mark.real_data
def test_set_a_and_its_sliders(set_a, real, move_every_control):
    def counts(**limits):
        return confusion(set_a, real.accepted(Thresholds(**limits)))

    assert counts().errors == 167
    assert counts(high_counts=60).good_rejected < counts().good_rejected / 2
    assert counts(min_useful_s=0.5).good_rejected < counts().good_rejected / 2
    assert abs(counts(dilation_s=0).errors - counts(dilation_s=2).errors) < 10
    move_every_control(draw.cohort_explorer(real))


@pytest.mark.real_data
def test_the_histograms_hold_every_record_and_none_is_a_little_useful(real):
    for number in range(5, 10):
        heights = [bar.get_height() for bar in draw.histogram(real, number).axes[0].patches]
        assert sum(heights) == 1000
        assert number not in (5, 9) or not any(heights[1:10])


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "codes", "acceptable"),
    [
        ("1098180", {"saturated", "short"}, True),
        ("1515604", {"noise", "short"}, True),
        ("2846714", {"flat", "noise", "short"}, False),
        ("1071514", {"noise", "short"}, False),
        ("1063073", set(), True),
    ],
)
def test_each_pictured_record_shows_what_the_text_says(set_a, name, codes, acceptable):
    result = redmond.assess(set_a[name])
    assert ({finding.code for finding in result.findings}, result.acceptable) == (codes, acceptable)


@pytest.mark.real_data
def test_the_showcase_and_the_sliders_suggested_for_it():
    record = validation.showcase(load_noise())
    marked = redmond.masks(record)
    assert marked.rail[0, 1000] and marked.low_power[0, 10250]
    assert marked.high_frequency[0, 3000:4000].any()
    assert marked.final[0, 2400]
    assert not redmond.masks(record, Thresholds(min_useful_s=2)).final[0, 2400]
    assert not redmond.assess(record, Thresholds(min_low_s=0.1)).acceptable


@pytest.mark.real_data
def test_sensitivity_rises_with_noise_and_motion_is_harder_to_find():
    table = validation.sensitivity_by_level(load_noise())
    assert (table.diff().dropna() >= 0).all(axis=None)
    assert table.iloc[0].max() < 1 and table.iloc[-1].min() > 99
    assert (table["motion"] < table["muscle"]).loc[0.1:1.6].all()
