"""Notebook 10: its functions, its sliders, its exercise, and what its text and figures claim."""

import numpy as np
import pytest
from lessons import AGREEMENT, check_of_a_wrong_answer, code_cells, run

import ecgqlib as eq

NAME = "10_standard_indices"


@pytest.fixture(scope="module")
def lesson():
    return run(NAME, skip=[AGREEMENT])


def indices_of(lesson, number, lead):
    column = lesson.LEADS.index(lead)
    return {name: values[column] for name, values in lesson.by_record[number].items()}


def errors(lesson, lead="all", **changes):
    return eq.scoring.confusion(lesson.set_a, lesson.verdicts(lesson.Thresholds(**changes), lead))


def marked_times_s(figure, axes, detector=0):
    marks = [line for line in figure.axes[axes].lines if "detector" in line.get_label()]
    return marks[detector].get_xdata()


def test_the_committed_run_agrees_with_the_library():
    (cell,) = (cell for cell in code_cells(NAME) if AGREEMENT in cell.source)
    assert cell.outputs[0].text.splitlines() == [
        "0 of 1000 verdicts differ from the library's.",
        "0 of 8400 index values differ from the library's.",
    ]


def test_the_thresholds_are_the_librarys_and_each_has_a_slider(lesson):
    papers = {name: slider.paper for name, slider in lesson.support.RECORD_CONTROLS.items()}
    assert vars(lesson.LIMITS) == papers == vars(eq.sqi.PUBLISHED)


def test_the_classifier_gets_six_indices_of_each_lead(lesson):
    record = lesson.set_a[lesson.set_a.names[3]]
    expected = eq.sqi.table(record).drop(columns="template_match").to_numpy().T.ravel()
    assert lesson.six_indices(record) == pytest.approx(expected) and len(expected) == 72


def test_the_worked_answer_is_right(lesson):
    assert "flat_share: right." in lesson.printed


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        ("np.abs(steps_mv)", "steps_mv", "A step down"),
        ("< 0.001", "< 0.01", "one count"),
        ("< 0.001", "> 0.001", "not flat"),
        ("np.diff(record.signal)", "record.signal", "any level"),
        ("mean(axis=1)", "sum(axis=1)", "from 0 to 1"),
        ("mean(axis=1)", "mean(axis=1) * 100", "from 0 to 1"),
        ("mean(axis=1)", "mean()", "four values"),
        ("axis=1", "axis=0", "Time is axis 1"),
        ("is_flat.mean(axis=1)", "eq.dsp.longest_run(is_flat) / 4999", "only one flat stretch"),
        ("is_flat.mean(axis=1)", "is_flat.mean(axis=1) / 2", "should get 0.30"),
    ],
)
def test_the_check_says_what_is_wrong(lesson, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, "flat_share", right, wrong)


def test_the_answers_to_the_first_two_exercises(lesson):
    ten = np.arange(10) * 100
    assert lesson.agreement(ten, np.sort([*ten, *(ten[:5] + 50)])) == 10 / 15
    noise = lesson.measure(eq.Record(np.random.default_rng(0).normal(size=5000), fs=500))
    assert noise["psqi"] == pytest.approx(10 / 35, abs=0.04)
    assert noise["bassqi"] == pytest.approx(39 / 40, abs=0.02)


@pytest.mark.real_data
def test_every_control_changes_its_picture(lesson, move_every_control):
    move_every_control(lesson.values["try_one_record"])
    move_every_control(lesson.values["try_set_a"])


@pytest.mark.parametrize("lead", ["all", "V6"])
def test_each_distribution_is_what_its_slider_cuts(lesson, lead):
    controls = lesson.support.set_controls(lesson.measured_a, lesson.LEADS)
    cut = {name: controls[name].cuts(lead) for name in vars(lesson.LIMITS)}
    kept = (cut["lowest_bpm"] >= 40) & (cut["highest_bpm"] <= 180) & (cut["longest_pause_s"] <= 3)
    kept &= (cut["interval_ratio"] < 2.2) & (cut["lowest_match"] >= 0.66)
    assert kept.tolist() == lesson.verdicts(lead=lead).tolist()


@pytest.mark.real_data
def test_what_the_pictures_of_the_steps_claim(lesson):
    assert lesson.set_a.labels[["1029390", "2386741"]].tolist() == [True, False]
    clean, noisy, wandering = (
        indices_of(lesson, number, "II") for number in ("1029390", "2386741", "2180861")
    )
    assert all(noisy[name] < clean[name] for name in lesson.INDICES)
    assert wandering["bassqi"] < 0.4 < 0.8 < noisy["bassqi"]
    assert noisy["psqi"] < 0.5 < 0.7 < wandering["psqi"]
    assert noisy["template_match"] > 0.5

    curve = lesson.slope_curve(lesson.pair.signal)
    shares = lesson.slope_threshold(curve) / lesson.usual_peak(curve)
    assert shares == pytest.approx([0.2, 0.6])
    bsqi = lesson.figures["bsqi"]
    assert marked_times_s(bsqi, 0, 0) == pytest.approx(marked_times_s(bsqi, 0, 1), abs=0.05)
    assert len(marked_times_s(bsqi, 1, 1)) > len(marked_times_s(bsqi, 1, 0)) + 4

    in_ii, in_v1, in_v4 = (marked_times_s(lesson.figures["isqi"], axes) for axes in range(3))
    assert in_v1 == pytest.approx(in_v4, abs=0.05)
    is_close = np.abs(in_ii[:, None] - in_v4) < 0.15
    assert ((~is_close.any(axis=1)).sum(), (~is_close.any(axis=0)).sum()) == (2, 1)


@pytest.mark.real_data
def test_what_the_text_says_of_the_tables(lesson):
    alone, scores, set_a = lesson.alone, lesson.scores, lesson.set_a
    six = alone.drop("template_match")
    assert round(alone.auroc["template_match"], 3) == 0.973
    assert six.auroc.max() < alone.auroc_low["template_match"]
    assert six.accuracy.between(0.89, 0.91).all()
    no_flat_lead = [np.ptp(record.signal, axis=1).min() > 0 for record in set_a]
    flat = eq.scoring.confusion(set_a, no_flat_lead)
    assert round(flat.accuracy, 3) == 0.898 and flat.bad_rejected > flat.bad_kept

    svm = scores.accuracy["SVM on six indices"]
    assert round(svm, 3) == 0.914 and six.accuracy.max() < svm < scores.accuracy["template match"]
    assert errors(lesson) == eq.scoring.Confusion(488, 285, 2, 223)
    assert errors(lesson, "II") == eq.scoring.Confusion(698, 75, 83, 142)
    assert errors(lesson, interval_ratio=np.inf).good_rejected < 285 - 100
    assert lesson.mine.accuracy.round(3).tolist() == [0.934, 0.919]
    assert lesson.mine.auroc.round(2).tolist() == [0.97, 0.80]


@pytest.mark.real_data
def test_what_the_text_says_of_the_sliders(lesson):
    def failing(number, **changes):
        result = lesson.assess(lesson.set_a[number], lesson.Thresholds(**changes))
        return {finding.lead for finding in result.findings}

    assert lesson.set_a.labels["2424388"] and failing("2424388") == {"III", "V1", "V2", "V4"}
    assert failing("2424388", interval_ratio=11) == {"III", "V1", "V4"}
    assert not failing("2424388", interval_ratio=11, lowest_match=0.4)
    assert round(indices_of(lesson, "1029390", "II")["rate_bpm"]) == 55
    assert not failing("1029390") and len(failing("1029390", lowest_bpm=60)) == 12
    assert (lesson.verdicts(lesson.Thresholds(lowest_match=0.35)) != lesson.verdicts()).sum() == 30
    assert round(errors(lesson, lowest_match=0.35, interval_ratio=12).accuracy, 3) == 0.915


@pytest.mark.real_data
def test_each_index_fails_as_its_picture_claims(lesson):
    set_a, clean = lesson.set_a, indices_of(lesson, "1029390", "II")
    for lead in ("II", "III"):
        bursts = indices_of(lesson, "1377539", lead)
        assert bursts["bsqi"] == bursts["isqi"] == 1 and np.ptp(set_a["1377539"][lead]) > 40
    assert indices_of(lesson, "1377539", "I")["template_match"] > 0.8

    spike = indices_of(lesson, "1052879", "V1")
    assert round(spike["ksqi"] / clean["ksqi"]) == 4 and spike["ssqi"] > clean["ssqi"]
    after_spike = lesson.measure(set_a["1052879"].pick("V1").cut(2, 10))
    assert after_spike["ksqi"] < spike["ksqi"] / 3 and after_spike["template_match"] > 0.95

    symmetric = indices_of(lesson, "1146503", "V2")
    assert abs(symmetric["ssqi"]) < 0.05 and symmetric["template_match"] > 0.98
    motion = indices_of(lesson, "1004502", "V2")
    assert motion["psqi"] > clean["psqi"] and motion["bassqi"] > 0.8

    failed = lesson.failed_checks(indices_of(lesson, "1708868", "III"))
    assert [check for check in failed if failed[check]] == ["pause", "intervals"]
    assert indices_of(lesson, "1708868", "III")["template_match"] > 0.9
    assert (abs(lesson.set_a["1708868"].cut(1.5, 3)["I"]) > 70).all()


@pytest.mark.real_data
def test_premature_beats_are_all_found_and_still_rejected(lesson):
    # Twelve beats, of which four are premature, as in the cardiologists' marks.
    figure = lesson.figures["fails_premature_beats"]
    assert [len(marked_times_s(figure, 0, detector)) for detector in (0, 1)] == [12, 12]
    measured = lesson.measure(lesson.holter.pick("II").cut(30, 40))
    assert measured["template_match"] < 0.85 and measured["interval_ratio"] > 2.2
    assert lesson.rejected > 0.8 * len(lesson.windows)
