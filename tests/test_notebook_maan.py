"""Notebook 03: its search, its sliders and exercise, and what its text claims."""

import numpy as np
import pytest
from lessons import AGREEMENT, check_of_a_wrong_answer, run

import ecgqlib as eq
from ecgqlib.methods import maan
from support.maan.pictures import lead_i_is_upright

SLOW = ["matrix_fits", "support.ledger", "other_readings", "def reactions", "def judge_fold"]


@pytest.fixture(scope="module")
def lesson():
    return run("03_maan_reconstruction", skip=[AGREEMENT, *SLOW])


def test_the_matrices_and_thresholds_are_the_librarys_and_each_has_a_slider(lesson):
    assert np.array_equal(lesson.KORS, maan.KORS) and np.array_equal(lesson.DIRECT, maan.DIRECT)
    assert vars(lesson.LIMITS) == vars(maan.PRINTED)
    controls = {*lesson.values["try_swaps"].controls, *lesson.values["try_set_a"].controls}
    assert controls == {"swap", *vars(maan.PRINTED)}


def test_the_swap_tests_are_the_librarys(lesson):
    fired = set()
    for swap in lesson.support.SWAPS.values():
        record = swap(eq.datasets.simulate(seed=3))
        theirs = [
            test(record) for test in (maan.suspect_ra_la, maan.suspect_la_ll, maan.suspect_ra_rl)
        ]
        assert list(lesson.swap_tests(record).values()) == theirs
        fired |= set(np.flatnonzero(theirs))
    assert fired == {0, 1, 2}


def test_the_search_finds_two_planted_cut_offs(lesson):
    r, good = np.full((6, 8), 0.9), np.array([True, True, False, False, False, False])
    r[2, 1], r[3, 1], r[4, 7], r[5, 0] = 0.295, -0.4, -0.205, np.nan
    assert list(lesson.fit_cut_offs(r, good)) == [-1, 0.3, *[-1] * 5, -0.2]


def test_the_worked_answer_is_right(lesson):
    assert "residual_mv: right." in lesson.printed


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        ("axis=1", "axis=0", "each of the eight"),
        ("centred(residual)", "residual", "steady offset"),
        ("np.sqrt", "", "root missing"),
        ("np.sqrt((centred(residual) ** 2)", "((centred(residual))", "square them"),
        (" - reconstruct(record).signal", "", "size is off"),
    ],
)
def test_the_check_says_what_is_wrong(lesson, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, "residual_mv", right, wrong)


@pytest.mark.real_data
def test_every_control_changes_its_picture(lesson, move_every_control):
    move_every_control(lesson.values["try_set_a"])
    view = lesson.values["try_swaps"]
    move_every_control(view, but=["flat_mv"])
    view.controls["swap"].value, view._picker.record.value = "none", "1700830"
    move_every_control(view, but=["swap", "swapped_arms"])
    for leads in ("V2", "limb leads"):
        view._picker.zoom.leads.value = leads
        assert len(view.figure().axes[1].patches) == (1 if leads == "V2" else 2)


@pytest.mark.real_data
def test_tables_3_and_5_match_the_paper(lesson):
    for matrix in ("quasi-inverse", "direct"):
        printed = lesson.support.TABLE_3[matrix].tolist()
        assert lesson.table_3[matrix].tolist() == pytest.approx(printed, abs=0.002)
    printed = lesson.support.TABLE_5["paper, set A, %"].tolist()
    assert lesson.table_5["ours, %"].tolist() == pytest.approx(printed, abs=0.7)


@pytest.mark.real_data
def test_what_the_pictures_and_suggestions_claim(lesson, set_a):
    def failing(name):
        above = lesson.correlations(set_a[name]) > lesson.cut_offs()
        return " ".join(np.array(lesson.LEADS)[~above])

    names = ("1102445", "1030943", "1690426", "1595195", "1607439")
    assert [failing(name) for name in names] == ["", "", "II", "V3", "V6"]
    for name, fires in {"1102445": False, "1068169": True}.items():
        assert lesson.swap_tests(eq.electrodes.swap_la_ll(set_a[name]))["V2 test"] == fires
    assert not failing("1700830")
    assert lesson.flat_ii == ["1700830"]
    assert not lead_i_is_upright(set_a["1068169"])
    assert lesson.correlations(eq.electrodes.swap_ra_la(set_a["1068169"]))[0] > 0.9
    assert lesson.correlations(eq.electrodes.swap_la_ll(lesson.clean)).min() > 0.9
    assert lesson.correlations(lesson.reconstruct(lesson.clean)).min() > 0.999
    assert eq.scoring.confusion(set_a, lesson.verdicts(lesson.Thresholds(ii=-1))).errors < 100
    assert eq.scoring.score_table(set_a, lesson.kept)["accuracy %"].tolist()[2:] == [91.3, 92.3]
    assert "1030943, mV: 11.0" in lesson.printed
