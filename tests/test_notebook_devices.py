"""Notebook 11: its cohorts, its protocol and its exercise, and what its text claims."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from lessons import ROOT, check_of_a_wrong_answer, code_cells, run, saved

import ecgqlib as eq
from ecgqlib.datasets import _catalogue
from support import devices as support

NAME = "11_other_devices"


@pytest.fixture(scope="module")
def simulated(simulated_cohort):
    """The whole notebook, with its worked answer, on small simulated sets."""
    stand_ins = [_catalogue.SIMULATED[name]() for name in ("cinc2017", "wearable")]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(support, "start", lambda: (simulated_cohort, *stand_ins))
        return run(NAME)


@pytest.fixture(scope="module")
def cohorts():
    """Only the cells that make the real cohorts. nbval runs the rest."""
    cells = code_cells(NAME)
    last = next(number for number, cell in enumerate(cells) if "cohorts = {" in cell.source)
    return run(NAME, cells[: last + 1])


def committed_table():
    """The value, low end and high end in each cell of the committed table."""
    table = pd.read_csv(ROOT / "figures" / NAME / "devices.csv", header=[0, 1], index_col=0)
    return table.map(lambda text: [float(number) for number in re.findall(r"[\d.]+", text)])


def test_an_index_keeps_its_threshold_from_set_a_on_the_other_devices(simulated):
    for name in ("template_match", "my index"):
        threshold = simulated.judged["set A"][name].threshold
        for device in ("handheld", "wearable"):
            verdicts = simulated.judged[device][name]
            assert (verdicts.accepted == (verdicts.scores >= threshold)).all()


def test_nothing_is_cross_validated_on_the_other_devices(simulated):
    assert "combined" in simulated.results["set A"].attrs["held_out"]
    assert not simulated.results["handheld"].attrs["held_out"]
    assert not simulated.results["wearable"].attrs["held_out"]


def test_the_readers_index_enters_the_table_and_the_picture(simulated):
    assert "my_index: right." in simulated.printed
    assert "–" not in set(support.device_table(simulated.results).frame.loc["my index"])
    support.plot_devices(simulated.results)
    ax = support.pictures.plt.gcf().axes[0]
    names = [label.get_text() for label in ax.get_yticklabels()]
    points = np.array([line.get_xydata()[0] for line in ax.lines if line.get_marker() == "^"])
    drawn = {names[round(height)]: value for value, height in points}
    assert drawn == simulated.results["wearable"]["auroc"].to_dict() and "my index" in drawn


def test_windows_can_be_cut_from_marks_of_any_length(simulated):
    marks = pd.DataFrame({"start_s": [0, 18, 24], "end_s": [18, 24, 47], "readable": [1, 0, 1]})
    recordings = {"a": eq.datasets.simulate(duration_s=47)}
    made = simulated.cohort_of_windows(recordings, marks.assign(record="a", person="me"))
    assert made.labels.tolist() == [True, False, False, True]


def test_the_check_accepts_another_right_answer(simulated, capsys):
    def my_index(record):
        steps_mv = np.abs(np.diff(record.signal))
        return (steps_mv.max(axis=1) / (np.median(steps_mv, axis=1) + 0.005)).min()

    support.check_my_index(my_index)
    assert capsys.readouterr().out == "my_index: right.\n"


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        (".min())", ".min()) > 3", "not a verdict"),
        ("return float(", "return steepest_mv  # ", "one number"),
        ("record.signal", "record.pick('II').signal", "assume no lead name"),
        ("record.signal", "record.signal.reshape(-1, 5000)", "300 Hz"),
        (" + 0.001", "", "gives nan"),
        ("return float(", "return -float(", "Higher must mean better"),
        (".min()", ".max()", "Take the worst lead"),
        ("return float(", "return 1.0  # ", "does not fall"),
        ("return float(", "return -usual_mv.max()  # ", "is flat"),
    ],
)
def test_the_check_says_what_is_wrong(simulated, right, wrong, says):
    assert says in check_of_a_wrong_answer(simulated, "my_index", right, wrong)


@pytest.mark.device_data
def test_the_wearables_windows_have_their_own_grades_and_people(cohorts):
    wearable, grades = cohorts.wearable, cohorts.grades
    assert (len(wearable), (~wearable.labels).sum(), wearable.groups.nunique()) == (449, 46, 5)
    unreadable = grades.query("grade == 4 and start_s < 60")
    names = unreadable["record"] + [
        f" at {start_s // 10 * 10:.0f} s" for start_s in unreadable.start_s
    ]
    assert set(wearable.labels.index[~wearable.labels]) == set(names) & set(wearable.names)
    assert (wearable.groups == wearable.groups.index.str[:2]).all()
    whole = cohorts.recordings["03_02_beh"]
    assert np.array_equal(wearable["03_02_beh at 20 s"].signal, whole.signal[:, 10_000:15_000])


@pytest.mark.device_data
def test_what_the_answers_claim(cohorts, simulated):
    scores = {
        device: pd.Series({record.name: simulated.my_index(record) for record in cohort})
        for device, cohort in cohorts.cohorts.items()
    }
    threshold = eq.compare({"mine": scores["set A"]}, cohorts.set_a)["threshold"].item()
    mine = pd.concat(
        eq.compare({device: eq.scoring.Verdicts(each >= threshold, each)}, cohorts.cohorts[device])
        for device, each in scores.items()
    )
    assert mine["auroc"].round(2).tolist() == [0.85, 0.87, 0.83]
    assert mine["sensitivity"][["handheld", "wearable"]].max() < 0.02

    judged = eq.scoring.judge_all({"ours": "combined"}, cohorts.wearable)
    no_groups = eq.Cohort.from_records(cohorts.wearable, cohorts.wearable.labels)
    narrow, wide = (eq.compare(judged, each).iloc[0] for each in (no_groups, cohorts.wearable))
    assert 0.4 < (narrow.auroc_high - narrow.auroc_low) / (wide.auroc_high - wide.auroc_low) < 0.6


@pytest.mark.device_data
@pytest.mark.parametrize(("rhythm", "count"), [("A", 59), ("N", 416)])
def test_the_rule_rejects_readable_records_for_their_intervals(cohorts, rhythm, count):
    names = cohorts.classes.index[cohorts.classes == rhythm]
    results = [eq.sqi.orphanidou(cohorts.handheld[name]) for name in names]
    codes = Counter(code for result in results for code in {each.code for each in result.findings})
    assert len(results) == count
    assert codes["intervals"] > 0.9 * sum(not result.acceptable for result in results)


@pytest.mark.device_data
def test_redmonds_marks_at_rest_lie_on_the_beats(cohorts):
    at_rest = [record for name, record in cohorts.recordings.items() if name.endswith("klud")]
    shares = np.array([eq.methods.redmond.masks(record).final.mean() for record in at_rest])
    assert np.mean((shares > 0.9) | (shares < 0.1)) > 0.8

    record = cohorts.recordings["03_02_klud"].cut(0, 20)
    marked = eq.methods.redmond.masks(record)
    _, starts, stops = eq.dsp.runs(marked.high_frequency)
    distances = np.abs((starts + stops)[:, None] / 2 - eq.dsp.find_beats(record["ECG"], 500))
    assert marked.final.all() and np.mean(distances.min(axis=1) < 0.05 * 500) > 0.9


def test_what_the_text_claims_of_the_committed_tables():
    table = committed_table()
    value = table.map(lambda numbers: numbers[0] if numbers else np.nan)
    auroc = value.xs("AUROC", axis=1, level=1).dropna()
    assert set(auroc.index[auroc.min(axis=1) >= 0.93]) == {"combined", "template_match"}
    assert auroc.loc["bassqi"].tolist() == [0.92, 0.71, 0.57]
    assert auroc.loc[["langley", "orphanidou", "bsqi"]].min(axis=None) > 0.75
    assert auroc.loc["ksqi", "handheld"] < 0.6 < 0.9 < auroc.loc["ksqi", "wearable"]
    assert auroc.loc["psqi", ["handheld", "wearable"]].max() < 0.5
    sensitivity = value.xs("sensitivity %", axis=1, level=1)
    assert sensitivity.loc["flat line"].tolist() == [69, 0, 0]
    assert sensitivity.loc["template_match"].tolist() == [84, 18, 2]
    assert sensitivity["wearable"]["combined"] < 50 < sensitivity["wearable"]["orphanidou"]
    assert (100 - value["wearable", "specificity %"][["langley", "redmond"]]).tolist() == [41, 63]

    gains = saved(NAME, "wearable")["AUROC gain"].drop("combined")
    assert list(gains.index[~gains.str.contains(r"\(−[\d.]+ to \+")]) == ["bsqi"]

    masks = saved(NAME, "mask_scores")
    assert masks.loc["all", ["sensitivity %", "specificity %"]].round().tolist() == [99, 100 - 64]
    assert round(masks["sensitivity %"]["volunteer 5"]) == 66
    assert masks["specificity %"]["volunteer 9"] == 0
    by_grade = saved(NAME, "masks_by_grade")
    assert not by_grade["rail mask, %"].any() and 45 < by_grade["final mask, %"][1] < 55

    rhythms = saved(NAME, "fibrillation")
    assert rhythms.loc["orphanidou", ["AF %", "normal %"]].tolist() == [61, 33]
    assert rhythms["AF scores lower"]["bassqi"] < 0.45 < 0.55 < rhythms["AF scores lower"]["ksqi"]
    assert (rhythms["AF %"] - rhythms["normal %"]).drop("orphanidou").abs().max() <= 2


def test_set_as_column_is_the_comparison_of_notebook_06():
    contest = pd.read_csv(ROOT / "figures/comparison.csv", index_col=0)
    contest = contest.rename({"flat line only": "flat line", "template match": "template_match"})
    aurocs = committed_table()["set A", "AUROC"]
    shared = aurocs.index.intersection(contest.index)
    assert len(shared) == 10
    for name in shared:
        expected = contest.loc[name, ["auroc", "auroc_low", "auroc_high"]].tolist()
        assert aurocs[name] == pytest.approx(expected, abs=0.0051)
