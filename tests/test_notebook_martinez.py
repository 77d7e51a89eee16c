"""Notebook 04: its simulated front end, its controls and exercise, and what its text claims."""

from dataclasses import replace

import numpy as np
import pytest
from lessons import AGREEMENT, check_of_a_wrong_answer, run, saved
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from ecgqlib.methods import martinez

NAME = "04_martinez_correlation"
IDEAL = {"high_pass_hz": 0.001, "low_pass_hz": 249, "noise_mv": 0}


@pytest.fixture(scope="module")
def lesson():
    return run(NAME, skip=[AGREEMENT, "every_reading"])


@pytest.mark.parametrize(
    ("flaw", "rho"),
    [
        ({}, 1),
        ({"noise_mv": 0.5}, (0.5 / (0.5 + 0.25)) ** 0.5),  # the sine's share of the power
        ({"mains_mv": 1}, 0.5**0.5),
        ({"high_pass_hz": 10}, np.cos(np.pi / 4)),  # ρ is the cosine of the phase shift
        ({"low_pass_hz": 10}, np.cos(np.pi / 2)),
        ({"clip_mv": 0.01}, 8**0.5 / np.pi),  # a sine against a square
    ],
)
def test_each_flaw_lowers_the_sines_rho_as_theory_says(lesson, flaw, rho):
    assert lesson.calibrate(lesson.FrontEnd(**IDEAL | flaw))[0] == pytest.approx(rho, abs=0.02)


@pytest.mark.parametrize("flaw", [{"mains_mv": 0.3}, {"noise_mv": 0.2}, {"clip_mv": 0.05}])
def test_the_heartbeat_fails_first(lesson, flaw):
    sine, square, heartbeat = lesson.calibrate(lesson.FrontEnd(**flaw))
    assert heartbeat < 0.8 < min(sine, square)


def test_each_reading_gives_the_librarys_score(lesson):
    theirs = (martinez.PRINTED, martinez.WORKING, martinez.AUTOCORRELATION)
    for reading, limits in zip(lesson.READINGS.values(), theirs, strict=True):
        assert reading.min_zeta == limits.min_zeta
        scores = [
            martinez.assess(lesson.set_a[name], limits).score for name in lesson.set_a.names[:40]
        ]
        assert lesson.scores(reading)[:40] == pytest.approx(scores)


def test_the_worked_answer_is_right(lesson):
    assert "worst_lead: right." in lesson.printed


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        (".min()", "", "one number"),
        ("axis=1", "axis=0", "With V3 dead"),
        (".mean(axis=1)", "", "One flat second"),
        ('["rotated"]', '["zero lag"]', "clean record scores badly"),
        ('["rotated"]', '["itself"]', "lowest mean"),
    ],
)
def test_the_check_says_what_is_wrong(lesson, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, "worst_lead", right, wrong)


@pytest.mark.parametrize("name", ["figure_1", "figure_2", "figure_3"])
def test_a_diagram_stays_on_its_page(lesson, name):
    figure = lesson.figures[name]
    figure.draw_without_rendering()
    for artist in [*figure.axes[0].patches, *figure.axes[0].texts]:
        assert figure.bbox.count_contains(artist.get_window_extent().corners()) == 4


@pytest.mark.real_data
def test_every_control_changes_its_picture(lesson, move_every_control):
    assert set(lesson.support.CONTROLS) == set(vars(lesson.WORKING))
    for view in ("try_calibration", "try_one_record", "try_set_a"):
        move_every_control(lesson.values[view])
    one_record = lesson.values["try_one_record"]
    one_record._picker.zoom.leads.value = "V3"
    assert one_record.figure().axes[1].images[0].get_array().shape == (1, 10)


def test_the_working_threshold_is_the_best_on_set_a():
    readings = saved(NAME, "readings").set_index(["χ", "σ across"], append=True)
    assert readings["best threshold"]["rotated", "absolute", "leads"] == martinez.WORKING.min_zeta
    assert set(readings.query("`% at 0.8` > 50").index.get_level_values("φ")) == {"itself"}


@pytest.mark.real_data
def test_what_figures_4_and_5_claim(lesson, set_a):
    def rates(reading):
        counts = eq.scoring.confusion(set_a, lesson.verdicts(reading))
        return np.array([counts.bad_caught, counts.good_passed])

    published = np.array([0.86, 0.91])
    curves = np.array(
        [
            rates(replace(each, min_zeta=cut / 100))
            for each in lesson.READINGS.values()
            for cut in range(101)
        ]
    )
    assert not (curves >= published).all(axis=1).any()
    conditions_alone = rates(replace(lesson.WORKING, min_zeta=0, conditions="reject"))
    assert np.hypot(*(conditions_alone - published)) < np.hypot(*(curves - published).T).min()
    assert rates(lesson.AUTOCORRELATION).round(3).tolist() == [0.778, 0.934]


@pytest.mark.real_data
def test_what_the_example_records_and_answers_show(lesson, set_a):
    dead, wild, bad_start = (
        lesson.assess(set_a[n]).score for n in ("2883516", "1156063", "2794498")
    )
    assert bad_start < lesson.WORKING.min_zeta < dead
    rows = eq.scoring.labelled_rows(set_a)
    assert wild > np.median(lesson.scores()[rows[set_a.labels]])
    assert lesson.assess(set_a["2883516"], replace(lesson.WORKING, sigma="seconds")).score > dead
    v4 = lesson.pattern_correlations(set_a["1156063"].pick("V4"))["rotated"].mean()
    assert v4 == pytest.approx(2 / 3, abs=0.02)
    auroc = roc_auc_score(set_a.labels, lesson.rankings["worst lead"][rows])
    assert auroc == pytest.approx(0.925, abs=0.0005)
