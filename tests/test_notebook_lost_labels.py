"""Notebook 09: its bounds and its model on lists that we know, and what its text claims."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from lessons import NOTEBOOKS, ROOT, run, saved

from support.lost_labels import least_miss

NAME = "09_lost_labels"


@pytest.fixture(scope="module")
def lesson():
    return run(NAME, skip=["three_scores", "made_up", "fall["])


def test_the_model_meets_its_seven_equations(lesson):
    assert lesson.chance @ lesson.flags.to_numpy() == pytest.approx(lesson.table_1, abs=0.01)
    flat = lesson.expected_scores(lesson.chance)["flat line"]
    assert flat == pytest.approx(lesson.langley_scores["flat line"], abs=0.001)


def test_the_prediction_does_not_see_the_score_that_it_predicts(lesson, monkeypatch):
    flat = lesson.langley_scores["flat line"]
    monkeypatch.setattr(lesson, "langley_scores", 0 * lesson.langley_scores)
    blind = lesson.predictions(flat, "literal")
    assert blind.drop(columns="printed").equals(lesson.literal.drop(columns="printed"))


@pytest.mark.real_data
def test_the_interval_holds_the_truth_of_lists_drawn_from_the_model(lesson):
    """Each list gives its own Table 1 and flat-line score, and the fit sees nothing else."""
    misses = []
    for noisy in lesson.draw_lists(lesson.chance, 20):
        truth = lesson.expected_scores(noisy.astype(float))
        fitted = lesson.fit_chances(noisy @ lesson.inputs[:, 1:], truth["flat line"])
        misses.append(lesson.expected_scores(fitted)["saturation"] - truth["saturation"])
    low, high = lesson.literal.loc["saturation", ["low", "high"]]
    assert np.mean(np.abs(misses) <= (high - low) / 2) >= 0.9


def test_the_least_miss_is_that_of_trying_every_list():
    rng = np.random.default_rng(0)
    flags, rejects = (pd.DataFrame(rng.random((10, columns)) < 0.5) for columns in (2, 3))
    table_1, scores = pd.Series([2, 3]), pd.Series([72.0, 55.0, 31.0])
    lists = np.array(list(product([False, True], repeat=10)))
    lists = lists[(lists @ flags.to_numpy(int) == table_1.to_numpy()).all(axis=1)]
    found = 100 * (lists[:, :, None] == rejects.to_numpy()).mean(axis=1)
    expected = np.abs(found - scores.to_numpy()).max(axis=1).min()
    assert least_miss(flags, table_1, rejects, scores) == pytest.approx(expected)


def test_the_controls_change_the_picture(lesson, move_every_control):
    move_every_control(lesson.values["try_model"])


@pytest.mark.real_data
def test_the_bounds_that_the_text_quotes(lesson, set_a):
    assert lesson.fewest == lesson.least(lesson.ones) == 318
    assert lesson.most < lesson.low <= lesson.chance.sum() <= lesson.high
    assert not set_a.labels["1961627"]


def test_what_the_text_claims_of_the_committed_tables():
    model = saved(NAME, "prediction").drop("flat line")
    assert list(model.query("low <= printed <= high").index) == ["saturation"]
    assert model["model"][["saturation", "baseline drift"]].tolist() == [80.9, 81.3]
    impossible = saved(NAME, "possible_scores").query(
        "not `lowest possible` <= printed <= `highest possible`"
    )
    assert list(impossible.index) == ["baseline drift", "low amplitude", "high amplitude"]
    training, same, today = saved(NAME, "kuzilek_fall").loc["raw SVM, unflagged all clear"]
    assert (training - same) / (training - today) == pytest.approx(0.25, abs=0.03)


def test_nothing_else_uses_its_labels():
    others = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.rglob("*.py"), *ROOT.glob("ecgqlib/**/*.py")]
    for path in (path for path in others if "lost_labels" not in str(path.relative_to(ROOT))):
        assert "lost_labels" not in path.read_text("utf-8").replace(f"{NAME}.ipynb", "")
