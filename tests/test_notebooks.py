"""What every notebook must do, and then notebooks 00 and 01 in detail."""

import ast
import re
from dataclasses import fields
from itertools import pairwise

import numpy as np
import pytest
from lessons import AGREEMENT, NOTEBOOKS, check_of_a_wrong_answer, code_cells, run, solution_of

import ecgqlib as eq
from ecgqlib.methods import langley

PAPERS = sorted(path.parent.name for path in NOTEBOOKS.parent.glob("figures/*/ledger.csv"))
EVERY = [path.stem for path in sorted(NOTEBOOKS.glob("*.ipynb"))]


@pytest.fixture(scope="module")
def data_lesson():
    return run("00_challenge_data")


@pytest.fixture(scope="module")
def rules_lesson():
    return run("01_langley_rules", skip=[AGREEMENT, "readings", "support.ledger"])


@pytest.mark.parametrize("name", [*EVERY, "support", "solutions"])
def test_nothing_private_is_used_and_no_source_is_printed(name):
    if name in EVERY:
        sources = [cell.source for cell in code_cells(name)]
    else:
        sources = [path.read_text("utf-8") for path in (NOTEBOOKS / name).rglob("*.py")]
    names = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Attribute | ast.alias | ast.ImportFrom):
            field = {ast.Attribute: "attr", ast.alias: "name", ast.ImportFrom: "module"}[type(node)]
            names |= set(getattr(node, field).split("."))
    assert names
    assert not [each for each in names if re.match("_[a-z]|inspect$|getsource$", each)]


def test_every_exercise_has_a_worked_answer_and_starts_untried():
    answers = set()
    for name in EVERY:
        cells = code_cells(name)
        for cell, check in pairwise(cells):
            if "exercise" in cell.metadata.get("tags", []):
                answers.add(solution_of(name, cell))
                assert "not tried yet" in check.outputs[0].text
    assert answers == set((NOTEBOOKS / "solutions").glob("*.py"))


def test_the_worked_answers_are_right(data_lesson, rules_lesson):
    checks = re.findall(r"^(\w+): (right|not)", data_lesson.printed + rules_lesson.printed, re.M)
    assert checks == [("no_dead_lead", "right"), ("hum_mv", "right"), ("seven_rules", "right")]


@pytest.mark.parametrize(
    ("function", "right", "wrong", "says"),
    [
        ("no_dead_lead", "bool((span_mv > 0).all())", "span_mv > 0", "one True or False"),
        ("no_dead_lead", "(span_mv > 0).all()", "(span_mv == 0).any()", "swapped"),
        ("no_dead_lead", ".all()", ".any()", "One dead lead is enough"),
        ("no_dead_lead", " - record.signal.min(axis=1)", " ** 2", "need not be at 0"),
        ("no_dead_lead", "span_mv > 0", "span_mv > 0.1", "tiny, but does change"),
        ("hum_mv", "2 / samples", "1 / samples", "That is half"),
        ("hum_mv", "2 / samples", "1", "Multiply by 2/N"),
        ("hum_mv", "np.abs", "np.array", "complex"),
        ("hum_mv", "np.abs", "np.real", "where in its cycle"),
        ("hum_mv", "(50, 60)", "(50,)", "not at 60 Hz"),
        ("hum_mv", "hz * record.duration_s", "hz", "column 500"),
        ("hum_mv", "record.signal.shape[1]", "len(record.signal)", "not of leads"),
        ("seven_rules", "<= hum_limit_mv", "<= 0.05", "ignores `hum_limit_mv`"),
        ("hum_mv", "axis=1", "axis=0", "one value a lead"),
        ("hum_mv", "[:, bins]", "[bins]", "raised IndexError"),
        ("seven_rules", "assess(record).acceptable and ", "", "flat lead"),
        ("seven_rules", ".max()", ".min()", "One such lead"),
        ("seven_rules", ".max()", "", "one True or False"),
        ("seven_rules", "<=", ">", "rejects a clean record"),
    ],
)
def test_a_check_says_what_is_wrong(data_lesson, rules_lesson, function, right, wrong, says):
    lesson = data_lesson if function == "no_dead_lead" else rules_lesson
    assert says in check_of_a_wrong_answer(lesson, function, right, wrong)


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_cells_agree_with_the_library_on_all_of_set_a(name):
    (cell,) = (cell for cell in code_cells(name) if AGREEMENT in cell.source)
    assert all(line.startswith("0 of 1000 ") for line in cell.outputs[0].text.splitlines())


def test_the_notebooks_thresholds_are_the_librarys_and_each_has_a_slider(rules_lesson):
    sliders = rules_lesson.support.RECORD_CONTROLS
    assert vars(rules_lesson.LIMITS) == vars(langley.PRINTED)
    assert {name: slider.paper for name, slider in sliders.items()} == vars(langley.PRINTED)
    assert set(rules_lesson.values["try_one_record"].controls) == {
        f.name for f in fields(langley.PRINTED)
    }


@pytest.mark.parametrize(
    ("function", "missing"), [("other_readings", "baseline_mv"), ("ledger", "readings")]
)
def test_a_name_that_is_renamed_or_not_yet_run_is_explained(rules_lesson, function, missing):
    namespace = {name: value for name, value in vars(rules_lesson).items() if name != missing}
    with pytest.raises(NameError, match=f"needs `{missing}`.* Run all.*`{missing} = your_new"):
        getattr(rules_lesson.support, function)(namespace)
    with pytest.raises(TypeError, match=r"got a Cohort\. Call it with globals"):
        getattr(rules_lesson.support, function)(rules_lesson.set_a)


@pytest.mark.real_data
def test_every_slider_changes_its_picture(data_lesson, rules_lesson, move_every_control):
    one_record = rules_lesson.values["try_one_record"]
    one_record.controls["low_mv"].value = 0.6
    one_record._picker.record.value = "1013179"  # which has no drift
    move_every_control(one_record, but=["settle_s"])
    one_record._picker.record.value = "1086219"
    move_every_control(one_record, but=set(one_record.controls) - {"settle_s"})
    for view in (rules_lesson.values["try_set_a"], data_lesson.values["try_axis"]):
        move_every_control(view)


@pytest.mark.real_data
def test_each_distribution_is_what_its_slider_cuts(rules_lesson):
    controls = rules_lesson.support.set_controls(rules_lesson.measured_a)
    limits, kept = rules_lesson.LIMITS, rules_lesson.kept
    values = {name: slider.cuts for name, slider in controls.items()}
    for name, rule in {
        "saturation_s": "saturation",
        "drift_mv": "baseline drift",
        "high_mv": "high amplitude",
        "spike_slope_mv": "steep slope",
    }.items():
        assert list(np.less_equal(values[name], getattr(limits, name))) == kept[rule]
    assert list(np.less(values["flat_s"], 1)) == kept["flat line"]
    few_small = values["low_mv"](3) >= limits.low_mv
    assert np.array_equal(few_small, values["low_leads"](limits.low_mv) < 3)
    assert list(few_small & (values["lowest_mv"] >= limits.lowest_mv)) == kept["low amplitude"]


@pytest.mark.real_data
def test_each_picture_shows_its_rule_firing(rules_lesson):
    def reach(name, line, axes=0):
        ax = rules_lesson.figures[name].axes[axes]
        x, y = ax.lines[line].get_xydata().T
        return np.abs(y[(x >= ax.get_xlim()[0]) & (x <= ax.get_xlim()[1])]).max()

    for name in ("rule_1_flat_line", "rule_2_saturation"):
        assert len(rules_lesson.figures[name].axes[0].patches) == 2
    assert reach("rule_3_drift", 1) > 2.5 and reach("rule_5_high_amplitude", 0) > 3.75
    assert rules_lesson.figures["rule_4_low_amplitude"].axes[1].patches[2].get_height() < 0.125
    assert reach("rule_6_steep_slope", 1, axes=1) > 1
    assert reach("paced_seam", 1, axes=1) > reach("paced_seam", 0, axes=1) > 1


@pytest.mark.real_data
def test_what_the_prose_of_notebook_01_claims(rules_lesson, set_a):
    def errors(**changes):
        kept = rules_lesson.verdicts(rules_lesson.Thresholds(**changes))
        return eq.scoring.confusion(set_a, kept).errors

    loose = {"high_mv": 40, "spike_slope_mv": 20}
    assert errors() == errors(flat_s=0.5) == errors(flat_s=5) == 165
    best, too_far = (errors(**loose, saturation_s=5, drift_mv=mv) for mv in (5, 20))
    assert best < too_far < errors(**loose) < 165
    hum_mv = rules_lesson.hum_mv(set_a["2239530"]).max()
    assert 0.055 < hum_mv <= 0.06 and rules_lesson.assess(set_a["2239530"]).acceptable
    assert rules_lesson.assess(
        set_a["1755721"], rules_lesson.Thresholds(saturation_mv=3)
    ).acceptable
    one_bad = [np.any(list(each.values()), axis=0).sum() <= 1 for each in rules_lesson.broken_a]
    assert eq.scoring.confusion(set_a, one_bad) == eq.scoring.Confusion(719, 54, 62, 163)
    six, seven, hum = (
        rules_lesson.scores.loc[k] for k in ("six rules", "seven rules", "hum alone")
    )
    assert (round(seven.accuracy, 3), seven.sensitivity) == (0.834, six.sensitivity)
    assert hum.sensitivity > 0.25


@pytest.mark.parametrize(("axis_deg", "lead"), [(60, "aVL"), (30, "III"), (-150, "III"), (90, "I")])
def test_the_lead_at_right_angles_to_the_axis_slider_vanishes(data_lesson, axis_deg, lead):
    traces = data_lesson.limb_leads(axis_deg).lines
    flat = [line.get_gid() for line in traces if np.ptp(line.get_ydata()) < 0.01]
    assert flat == [lead]


@pytest.mark.real_data
def test_what_the_pictures_of_notebook_00_claim(data_lesson, set_a):
    waves = {text.get_text(): text.xy for text in data_lesson.figures["one_beat"].axes[0].texts}
    assert "".join(sorted(waves, key=lambda name: waves[name][0])) == "PQRST"
    assert waves["R"][1] > waves["T"][1] > waves["P"][1] > max(waves["Q"][1], waves["S"][1]) + 0.2
    assert -30 < data_lesson.axis_deg < 90

    wander, muscle, hum = data_lesson.figures["spectra"].axes
    hz, clean = wander.lines[0].get_data()
    assert clean[(hz >= 0.75) & (hz <= 40)].sum() > 0.95 * clean.sum()
    assert hz[wander.lines[1].get_ydata().argmax()] < 1
    assert muscle.lines[1].get_ydata()[hz > 40].sum() > 10 * clean[hz > 40].sum()
    assert hz[hum.lines[1].get_ydata().argmax()] == 60
    kept = data_lesson.verdicts["no dead lead"]
    assert eq.scoring.confusion(set_a, kept) == eq.scoring.Confusion(767, 6, 96, 129)
