"""Notebook 02: its stand-in records, its sliders and exercise, and what its text claims."""

import numpy as np
import pytest
from lessons import AGREEMENT, check_of_a_wrong_answer, run

import ecgqlib as eq
from ecgqlib.datasets import Fault
from ecgqlib.methods import redmond
from support.redmond import stand_in


@pytest.fixture(scope="module")
def lesson():
    return run("02_redmond_masks", skip=[AGREEMENT, "other_readings", "never reject", "ladder"])


def test_the_thresholds_are_the_librarys_and_each_has_a_slider(lesson):
    papers = {name: each.paper for name, each in lesson.support.RECORD_CONTROLS.items()}
    assert vars(lesson.LIMITS) == vars(redmond.PRINTED) == papers


def test_the_masks_are_the_librarys_sample_by_sample(lesson):
    theirs = redmond.masks(lesson.showcase)
    for name, mask in lesson.masks(lesson.measure(lesson.showcase)).items():
        if name != "combined":
            assert mask.any() and np.array_equal(mask, getattr(theirs, name.replace(" ", "_")))


def test_agreement_by_hand(lesson):
    found, truth = np.array([[1, 1, 1, 1, 0, 0, 0, 0, 0, 0], [1, 1, 1, 0, 1, 1, 0, 0, 0, 0]], bool)
    assert list(lesson.agreement(found, truth).values()) == pytest.approx([75, 400 / 6, 60, 80])


def test_a_record_without_faults_does_not_count_towards_sensitivity(lesson):
    cases = [stand_in.Case(lesson.showcase, faults) for faults in ([], [Fault("", "I", 1, 2)])]
    table = lesson.table_1(cases)
    assert table["N"].tolist() == [2, 2, 1, 2]
    assert table["mean %"]["sensitivity"] == 100


def test_the_truth_includes_short_clean_stretches(lesson):
    faults = [Fault("muscle", "I", 6, 7), Fault("motion", "I", 11, 12)]
    truth = stand_in.Case(lesson.showcase, faults).truth
    assert np.flatnonzero(truth).tolist() == list(range(3000, 6000))


def test_the_stand_in_has_the_papers_format_and_faults_only_where_it_says(lesson):
    counts = np.array([case.record["I"] for case in lesson.cases]) * 409.6
    assert counts.shape == (150, 12500)
    np.testing.assert_allclose(counts, counts.round(), atol=1e-9)
    assert (counts.min(), counts.max()) == pytest.approx((-2048, 2047))
    outside = ~np.array([stand_in.during(case.faults) for case in lesson.cases])
    assert np.abs(counts[outside]).max() < 1000
    assert {fault.code for case in lesson.cases for fault in case.faults} == set(stand_in.KINDS)


def test_the_worked_answer_is_right(lesson):
    assert "swing_mask: right." in lesson.printed


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        ("> limit_mv", "", "True or False"),
        ("np.ones(250) / 250", "np.ones(1)", "marks a clean record"),
        (", axis=1, keepdims=True", "", "steady offset"),
        ("np.ones(250) / 250)", "np.ones(250) / 250).__abs__()", "no square or root"),
        ("np.abs", "np.array", "downwards"),
        ("np.median", "np.mean", "use the median"),
        ("> limit_mv", "> 0.5", "ignores `limit_mv`"),
        ("> limit_mv", "> limit_mv / COUNT_MV", "missed"),
    ],
)
def test_the_check_says_what_is_wrong(lesson, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, "swing_mask", right, wrong)


@pytest.mark.real_data
def test_every_slider_changes_its_picture(lesson, move_every_control):
    view = lesson.values["try_one_record"]
    view._picker.record.value = "1098180"
    move_every_control(view, but=["mains_hz"])
    view._picker.record.value = "1515604"
    move_every_control(view, but=set(view.controls) - {"mains_hz"})
    move_every_control(lesson.values["try_set_a"])


@pytest.mark.real_data
def test_each_distribution_is_what_its_slider_cuts(lesson):
    controls = lesson.support.set_controls(lesson.measured_a, lesson.masks, lesson.LIMITS)
    settings = {name: getattr(lesson.LIMITS, name) for name in controls}
    assert np.array_equal(controls["min_useful_s"].cuts(**settings) >= 5, lesson.verdicts())
    dead = lesson.marked_a["low power"].any(axis=1)
    assert np.array_equal(controls["min_low_s"].cuts(10) >= 3, dead)
    assert np.array_equal(controls["low_counts"].cuts(3) < 10, dead)
    calm = eq.dsp.longest_run(~lesson.marked_a["high frequency"]) >= 2500
    assert np.array_equal(controls["high_counts"].cuts(5) <= 30, calm)


@pytest.mark.real_data
def test_what_the_suggestions_claim(lesson, set_a):
    def counts(**limits):
        return eq.scoring.confusion(set_a, lesson.verdicts(lesson.Thresholds(**limits)))

    assert counts(high_counts=60).good_rejected < counts().good_rejected / 2
    assert counts(min_useful_s=0.5).good_rejected < counts().good_rejected / 2
    assert abs(counts(dilation_s=0).errors - counts(dilation_s=2).errors) < 10
    assert lesson.assess(set_a["1071514"], lesson.Thresholds(high_counts=150))
    assert lesson.assess(set_a["1515604"], lesson.Thresholds(low_counts=30))
    assert not lesson.assess(set_a["1515604"], lesson.Thresholds(low_counts=30, min_low_s=0.1))
    assert lesson.means["four masks"]["sensitivity"] == pytest.approx(85.7, abs=0.05)
    assert 0.5 < (~lesson.four_masks(lesson.swinging)).mean() < 0.8
    three, four = (
        lesson.support.masked_by_kind(lesson.cases, find)["masked %"]
        for find in (lesson.final_mask, lesson.four_masks)
    )
    assert (four - three).idxmax() == "motion"


@pytest.mark.real_data
def test_the_histograms_hold_every_record_and_none_is_a_little_useful(lesson):
    for number in range(5, 10):
        heights = [bar.get_height() for bar in lesson.figures[f"figure_{number}"].axes[0].patches]
        assert sum(heights) == 1000
        assert number not in (5, 9) or not any(heights[1:10])


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "codes", "acceptable"),
    [
        ("1098180", {"rail"}, True),
        ("1515604", {"high frequency"}, True),
        ("2846714", {"low power", "high frequency"}, False),
        ("1071514", {"high frequency"}, False),
        ("1063073", set(), True),
    ],
)
def test_each_pictured_record_shows_what_the_text_says(lesson, set_a, name, codes, acceptable):
    marked = lesson.masks(lesson.measure(set_a[name].pick("I")))
    assert {name for name, mask in marked.items() if mask.any()} - {"combined", "final"} == codes
    assert lesson.assess(set_a[name]) == acceptable


@pytest.mark.real_data
def test_the_librarys_findings_cover_the_final_mask_on_all_of_set_a(lesson, set_a):
    for record, final in zip(set_a, lesson.marked_a["final"], strict=True):
        assert np.array_equal(stand_in.during(redmond.assess(record).findings)[:5000], final)
