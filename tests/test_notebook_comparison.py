"""Notebook 06: its protocol, its stress test and exercises, and what its text claims."""

from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd
import pytest
from lessons import ROOT, check_of_a_wrong_answer, code_cells, run, saved

import ecgqlib as eq
from ecgqlib.datasets import simulate_cohort
from fitting.examples import NOISE_FITTED_FROM_S
from support import comparison as support
from support.comparison import cut_offs, stress

NAME = "06_comparison"
QUICK = [
    "support.start",
    "def two_heights",
    "def tune(",
    "with_noise(record",
    "def electrode",
    "my_",
    "fair_verdicts",
]


@pytest.fixture(scope="module")
def lesson():
    """Without the contest itself, which nbval runs."""
    cells = [cell for cell in code_cells(NAME) if any(text in cell.source for text in QUICK)]
    return run(NAME, cells, skip=["contest ="])


def run_tuning(cohort, edits=None):
    """Run the cells that lead to `results`, on another cohort and with some texts replaced.

    Of the methods that are not tuned, only the two that the tuning reads are judged.
    """
    cells = code_cells(NAME)
    last = next(n for n, cell in enumerate(cells) if "results = " in cell.source)
    cells = cells[: last + 1]
    two_methods = '{"flat line only": flat_line, "martinez": "martinez"}'
    for old, new in {"judge_all(methods": f"judge_all({two_methods}", **(edits or {})}.items():
        (cell,) = (cell for cell in cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(support, "start", lambda: (cohort, None, None))
        return run(NAME, cells)


@pytest.fixture(scope="module")
def tuning(simulated_cohort):
    return run_tuning(simulated_cohort)


def test_a_model_that_memorises_earns_nothing(tuning, simulated_cohort):
    def memorise(train, test):
        seen = np.isin(test, train)
        return seen, seen.astype(float)

    verdicts = tuning.cross_validate(memorise)
    assert verdicts.accepted.shape == (5, len(simulated_cohort))
    assert not verdicts.accepted.any() and not verdicts.scores.any()


def test_an_inner_margin_comes_from_the_other_training_records(tuning):
    train = np.arange(10, 50)

    def svm_margins(inner_train, inner_test):
        assert sorted([*inner_train, *inner_test]) == list(train)
        return inner_test

    margins = tuning.inner_margins(svm_margins, train)
    assert list(margins[train]) == list(train) == list(np.flatnonzero(margins))


@pytest.mark.parametrize(
    ("old", "new", "row"),
    [
        ("in_paper[name] / factor", "in_paper[name]", "langley tuned"),
        (
            "= svm_margins(inner_train, inner_test)",
            "= -svm_margins(inner_train, inner_test)",
            "kuzilek tuned",
        ),
    ],
)
def test_an_edited_cell_changes_its_row_and_no_other(tuning, simulated_cohort, old, new, row):
    edited = run_tuning(simulated_cohort, {old: new})
    differ = [
        name
        for name, verdicts in tuning.results.items()
        if not np.array_equal(verdicts.accepted, edited.results[name].accepted)
    ]
    assert differ == [row]


@dataclass(frozen=True)
class Limits:
    a: int = 1
    b: int = 1
    idle: int = 1


def test_tuning_moves_only_the_thresholds_that_help(lesson):
    options = dict.fromkeys(("a", "b", "idle"), range(5))
    found = lesson.tune(Limits(), options, lambda at: abs(at.a - 3) + abs(at.b - 4))
    assert found == Limits(3, 4, 1)


def test_tuning_counts_only_the_training_records(tuning, monkeypatch):
    values = np.arange(10)
    monkeypatch.setattr(tuning, "good", (values == 2) | (values > 3))  # all ten would choose 10
    train = np.array([2, 3])
    found = tuning.choose_thresholds(lambda at: values < at.a, Limits(), {"a": range(11)}, train)
    assert found.a == 3


def test_with_no_search_a_tuned_row_is_the_method_as_it_stands(simulated_cohort):
    names = {name: name for name in ("langley", "redmond", "martinez", "kuzilek")}
    standing = eq.scoring.judge_all(names, simulated_cohort)
    idle = run_tuning(simulated_cohort, {"tune(start, options, errors)": "start"}).results
    for name, verdicts in standing.items():
        assert np.allclose(idle[f"{name} tuned"].scores, verdicts.scores)
        assert name == "martinez" or (idle[f"{name} tuned"].accepted == verdicts.accepted).all()


def test_the_fast_search_for_cut_offs_makes_the_choices_of_tune(lesson):
    rng = np.random.default_rng(0)
    correlations = rng.uniform(-1, 1, (60, 3))
    good = (correlations + rng.normal(0, 0.3, (60, 3)) > -0.6).all(axis=1)

    def errors(limits):
        return np.count_nonzero((correlations > astuple(limits)).all(axis=1) != good)

    options = dict.fromkeys(("a", "b", "idle"), cut_offs.CANDIDATES)
    found = lesson.tune(Limits(-1, -1, -1), options, errors)
    assert cut_offs.fit_cut_offs(correlations, good) == list(astuple(found)) != [-1, -1, -1]


def test_every_split_vote_is_in_one_group():
    votes = np.random.default_rng(0).random((200, 6)) < 0.4
    rejected = pd.DataFrame(votes, columns=support.JUDGES)
    grouped = [name for names in support.disputed(rejected).values() for name in names]
    assert sorted(grouped) == [n for n in range(200) if 0 < votes[n, :5].sum() < 5]


def test_a_flipped_label_is_doubted():
    cohort = simulate_cohort(32)
    rejected = pd.DataFrame(dict.fromkeys(support.JUDGES, ~cohort.labels))
    first, noisy, dead = cohort.names[0], cohort.names[23], cohort.names[31]
    cohort.labels[[first, noisy, dead]] = [False, True, True]
    doubts = support.doubtful(cohort, rejected, pd.Series({n: n == dead for n in cohort.names}))
    assert list(support.evidence(cohort, rejected, doubts).index) == [dead, noisy, first]


@pytest.mark.parametrize("kind", stress.KINDS)
def test_noise_has_the_asked_ratio_and_keeps_the_limb_identities(lesson, kind):
    clean = lesson.set_b[lesson.clean[1]]
    noisy = lesson.with_noise(clean, lesson.noise_at_0_db(clean, kind), -6)
    added = clean.with_signal(noisy.signal - clean.signal)
    measured = clean.pick(lesson.MEASURED_LEADS)
    standard = eq.datasets.add_noise(measured, lesson.electrode_noise(clean, kind), -6)
    assert np.allclose(noisy.pick(measured.leads).signal, standard.signal)
    assert np.allclose(added["aVL"], added["I"] - added["II"] / 2)
    assert np.allclose(added["III"], added["II"] - added["I"])
    assert np.allclose(added["aVR"], -(added["I"] + added["II"]) / 2)
    assert np.allclose(added["aVF"], added["II"] - added["I"] / 2)


def test_the_noise_is_none_that_the_detector_learnt_from(lesson, monkeypatch):
    ends_s = []

    def stretch(_kind, duration_s, fs, start_s):
        ends_s.append(start_s + duration_s)
        return np.zeros(round(duration_s * fs))

    monkeypatch.setattr(lesson.noise, "stretch", stretch)
    for name in lesson.clean:
        lesson.electrode_noise(lesson.set_b[name], "motion")
    assert max(ends_s) <= NOISE_FITTED_FROM_S


def test_every_control_changes_its_picture(lesson, move_every_control):
    move_every_control(lesson.values["try_noise"])


def test_the_worked_answers_are_right(lesson):
    assert "fair_verdicts: right.\nmy_rule: right.\nmy_features: right." in lesson.printed


@pytest.mark.parametrize(
    ("function", "right", "wrong", "says"),
    [
        ("fair_verdicts", ", dtype=bool", "", "True or False"),
        ("fair_verdicts", "[good[train]]", "", "too high"),
        ("fair_verdicts", "[train][good[train]]", "[good]", "its own limit"),
        ("fair_verdicts", "    return kept", "        return kept", "every fold"),
        ("my_features", "usual.max()]", "usual]", "one number"),
        ("my_rule", ".max() < 3", " < 3", "one True or False"),
        ("my_rule", "< 3", ">= 3", "rejects a clean record"),
        ("my_rule", "(span_mv < 0.05) | ", "", "V3 is dead"),
        ("my_rule", " | (span_mv > 10)", "", "swings"),
        ("my_features", " + 0.01", "", "NaN or infinity"),
        ("my_features", "return [", "return span_mv  # ", "not 120"),
        ("my_features", "return [", "return usual[:2]  # ", "V3 goes dead"),
        ("my_features", "return [", "return usual[usual > -4]  # ", "number changes"),
    ],
)
def test_a_check_says_what_is_wrong(lesson, function, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, function, right, wrong)


@pytest.mark.real_data
def test_what_the_suggestion_and_the_answers_claim(lesson, set_a):
    model = lesson.make_pipeline(lesson.StandardScaler(), lesson.LogisticRegression())
    entries = {"rule": lesson.my_rule, "model": (lesson.my_features, model)}
    for count in (1, 15):
        entries[count] = (lesson.two_heights, lesson.KNeighborsClassifier(count))
    scores = eq.compare(entries, set_a).round(3)
    assert scores["accuracy"][["rule", "model"]].tolist() == [0.922, 0.921]
    assert scores["mcnemar_p"][["rule", "model"]].min() > 0.6 and scores["auroc"]["model"] == 0.944
    assert scores["accuracy"].loc[15] > scores["accuracy"].loc[1] + 0.01


@pytest.mark.real_data
def test_tuning_on_the_test_records_too_gives_the_accuracy_that_the_text_claims(set_a):
    edits = {
        "keeps(limits)[train] != good[train]": "keeps(limits) != good",
        "in others.items()": "in []",  # to save time
    }
    leaky = run_tuning(set_a, edits)
    assert leaky.printed.endswith("On held-out records: 93.8%\n")


def test_what_the_text_claims_of_the_committed_tables():
    everything = pd.read_csv(ROOT / "figures/comparison.csv", index_col=0)
    for table in (everything, saved(NAME, "without_flat_leads")):
        assert table["auroc_low"]["langley"] > table["auroc_high"]["flat line only"]
        assert table["auroc"][support.PAPERS].idxmax() == "langley"
    better = everything.query("gain > 0 and mcnemar_p < 0.05")
    assert list(better.index) == ["combined"] and len(everything) == 19 + 1
    assert everything["accuracy"]["martinez autocorrelation"] == 0.8988

    standard = saved(NAME, "against_standard_methods")
    for accuracy, p, auroc in standard.loc[["clifford", "orphanidou"]].to_numpy():
        assert "-" not in accuracy + auroc and float(p.removeprefix("< ")) < 0.05
    accuracy, _, auroc = standard.loc["template match"]
    assert accuracy.startswith("-") and auroc.startswith("+0.00") and "(+0.00" in auroc
    assert set(everything["gain"].nlargest(2).index) == {"combined", "template match"}

    rates = saved(NAME, "stress").set_index("snr_db", append=True)
    assert rates.xs(12, level="snr_db").max(axis=None) < 50
    assert rates.loc[("muscle", 12)].idxmax() == "redmond"
    assert set(rates.loc[("wander", 6)].nlargest(2).index) == {"langley", "kuzilek"}
    drowned = rates.xs(-12, level="snr_db").loc[["muscle", "motion"]]
    assert drowned[["maan", "martinez"]].max(axis=None) < 50
