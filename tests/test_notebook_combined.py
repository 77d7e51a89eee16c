"""Notebooks 07 and 08: their exercises, their sliders, and what their prose claims."""

import numpy as np
import pytest
from lessons import check_of_a_wrong_answer, run, saved
from scipy.special import expit

import ecgqlib as eq

NAME = "07_combined_detector"
SLOW = ["judged", "chances", "plot_ramps", "twelve = ", "chance_a"]  # nbval runs these


@pytest.fixture(scope="module")
def lesson():
    return run(NAME, skip=SLOW)


@pytest.fixture(scope="module")
def own_file():
    return run("08_check_your_ecg", skip=["file_checker"])


def test_the_worked_answers_are_right(lesson, own_file):
    assert "hiss_mv: right" in lesson.printed and "best_stretch: right" in own_file.printed


@pytest.mark.parametrize(
    ("function", "right", "wrong", "says"),
    [
        ("hiss_mv", "axis=1", "axis=0", "one value a lead"),
        ("hiss_mv", "highpass", "lowpass", "above 40 Hz"),
        ("hiss_mv", "np.sqrt", "np.array", "then the root"),
        ("best_stretch", "record.cut(*longest)", "longest", "Give a Record"),
        ("best_stretch", "record.cut(*longest)", "record", "last 30 s"),
        ("best_stretch", " if longest else None", "", "Give None"),
    ],
)
def test_a_check_says_what_is_wrong(lesson, own_file, function, right, wrong, says):
    assert says in check_of_a_wrong_answer(
        lesson if function == "hiss_mv" else own_file, function, right, wrong
    )


def test_every_feature_is_explained(lesson, clean):
    names = eq.methods.combined.explain(clean).loc["I"].index.drop("constant")
    assert set(names) == set(lesson.support.features.MEANINGS)


def test_every_control_changes_its_picture(lesson, own_file, move_every_control):
    move_every_control(lesson.values["try_one_record"])
    move_every_control(own_file.values["try_zoom"])


@pytest.mark.real_data
def test_what_the_prose_of_the_small_detector_claims(lesson):
    assert (lesson.weights[1:] > 0).all()
    assert np.array(lesson.faulty.leads)[lesson.risk > 0.5].tolist() == ["V1", "V2", "V6"]
    floors = [lesson.features(lesson.set_a[name])["floor"]["II"] for name in ("1005639", "1707186")]
    assert floors[1] > 2 * floors[0]

    damage = lesson.support.Damage
    short = lesson.support.add_damage(lesson.clean, damage("flat", "V3", from_s=0, for_s=1))
    long = lesson.support.add_damage(lesson.clean, damage("flat", "V3", from_s=0, for_s=7))
    assert eq.assess(short).acceptable and eq.assess(short).findings
    assert lesson.my_verdict(long) and not eq.assess(long).acceptable
    swaps = [damage(strength=0, swap=swap) for swap in list(lesson.support.faults.SWAPS)[1:]]
    assert sum(not lesson.judge(lesson.clean, swap).findings for swap in swaps) == 1


@pytest.mark.real_data
def test_the_answers_that_edit_the_small_detector(lesson, monkeypatch):
    def accuracy_percent(table):
        """On the records that it was fitted to: five weights cannot memorise any."""
        labelled = table[lesson.rows]
        chance = lesson.pooled(lesson.risks(labelled, lesson.fit(labelled, lesson.good)))
        return 100 * np.mean((chance >= 0.5) == lesson.good)

    hiss = np.log10(1 + 100 * np.array([lesson.hiss_mv(record) for record in lesson.set_a]))
    assert accuracy_percent(np.dstack([lesson.features_a, hiss])) == pytest.approx(91.8, abs=0.4)
    with monkeypatch.context() as edit:
        edit.setattr(lesson, "pooled", lambda risk: np.mean(1 - risk, axis=-1))
        assert accuracy_percent(lesson.features_a) == pytest.approx(88.6, abs=0.4)
    monkeypatch.setattr(lesson, "PENALTY", 1000)
    constant, *weights = lesson.fit(lesson.features_a[lesson.rows], lesson.good)
    assert np.abs(weights).max() < 0.1 and 0.75 < (1 - expit(constant)) ** 12 < 0.8


@pytest.mark.real_data
def test_why_the_papers_reject_what_they_do(lesson):
    def codes(record, method):
        return {finding.code for finding in eq.assess(record, method).findings}

    assert codes(lesson.premature, "langley") == {"spikes"}
    assert codes(lesson.premature.pick(["II"]), "redmond") == {"noise", "short"}
    pulses = lesson.support.as_twelve_leads(lesson.stretches["a pulse wave"][0], lesson.clean)
    assert (codes(pulses, "langley"), codes(pulses, "maan")) == ({"amplitude"}, {"mismatch"})


def test_the_committed_scores_keep_their_order():
    scores = saved(NAME, "scores").map(lambda cell: float(cell.split()[0]))
    for column in ("accuracy %", "AUROC"):
        assert scores[column]["kuzilek"] < scores[column]["yours"] < scores[column]["combined"]
    assert scores["accuracy %"]["combined"] >= 93 and scores["AUROC"]["combined"] >= 0.98


def test_the_faulty_example_gets_the_right_advice(own_file):
    advice = {finding.lead: finding.message for finding in own_file.result.findings}
    assert advice.pop("V3").endswith("check that electrode.")
    assert len(advice) == 5 and all("left arm" in message for message in advice.values())
    wrong = own_file.record.with_signal(1000 * own_file.record.signal)
    verdicts = own_file.support.all_verdicts({"wrong": wrong})["wrong"]
    assert list(verdicts.index[verdicts == "acceptable"]) == ["maan", "martinez"]
