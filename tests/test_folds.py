import numpy as np
import pytest
from sklearn.model_selection import StratifiedGroupKFold

from ecgqlib import ECGError, Record
from ecgqlib.datasets import Cohort
from ecgqlib.scoring import held_out, labelled_rows
from ecgqlib.scoring._folds import SEEDS, _groups, folds, identical_groups


@pytest.fixture(scope="module")
def cohort():
    """One unlabelled record, then 80 acceptable and 20 not, of which the last two are the same."""
    counts = np.random.default_rng(0).integers(-99, 99, (101, 12, 20), dtype=np.int16)
    counts[100] = counts[99]
    names = [f"r{row:03}" for row in range(101)]
    return Cohort._from_counts(
        counts, names, {name: row < 80 for row, name in enumerate(names[1:])}
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_folds_are_a_stratified_partition_that_keeps_copies_together(cohort, seed):
    pairs = folds(cohort, seed)
    assert sorted(np.concatenate([test for _, test in pairs])) == list(range(100))
    for train, test in pairs:
        assert sorted([*train, *test]) == list(range(100))
        assert (len(test), cohort.labels.iloc[test].sum()) == (10, 8)
        assert (98 in test) == (99 in test)


@pytest.mark.real_data
def test_the_folds_are_those_of_scikit_learn(set_a):
    groups, labels = _groups(set_a), set_a.labels.to_numpy()
    shuffled = np.random.default_rng(3).permutation(groups.max() + 1)[groups]
    theirs = StratifiedGroupKFold(10).split(labels, labels, shuffled)
    assert [list(test) for _, test in folds(set_a, 3)] == [list(test) for _, test in theirs]


def test_the_seed_decides_the_folds(cohort):
    first = folds(cohort, 0)[0][1].tolist()
    folds(cohort, 0)[0][1][:] = 0
    assert folds(cohort, 0)[0][1].tolist() == first != folds(cohort, 1)[0][1].tolist()


@pytest.mark.real_data
def test_the_identical_files_of_set_a_stay_together(set_a):
    tested = [set(set_a.labels.index[test]) for _, test in folds(set_a, 0)]
    spread = [
        sum(not fold.isdisjoint(names) for fold in tested) for names in identical_groups(set_a)
    ]
    assert spread == [1, 1, 1]


def test_held_out_gives_each_record_a_value_from_a_fit_without_it(simulated_cohort):
    names, labels = simulated_cohort.names, simulated_cohort.labels
    cohort = Cohort._from_counts(
        simulated_cohort._counts, names, labels.drop([names[0], names[9]]).to_dict()
    )

    def judge(train, good, test):
        assert not {0, 9, *test} & set(train)
        assert list(good) == list(labels.iloc[train])
        return np.column_stack([test, -test])

    assert held_out(cohort, judge).tolist() == [[row, -row] for row in range(len(cohort))]
    assert list(labelled_rows(cohort)) == [row for row in range(64) if row not in (0, 9)]


@pytest.mark.parametrize("answer", [True, [True] * 64])
def test_held_out_wants_a_value_for_each_test_record(simulated_cohort, answer):
    with pytest.raises(ECGError, match="one value for each position"):
        held_out(simulated_cohort, lambda *_: answer)


def test_groups_with_both_labels_get_the_folds_of_scikit_learn():
    rng = np.random.default_rng(0)
    people, good = rng.integers(0, 60, 200), rng.random(200) < 0.7
    own = Cohort.from_records([Record([number, 0], 1) for number in range(200)], good, people)
    groups = _groups(own)
    shuffled = np.random.default_rng(0).permutation(groups.max() + 1)[groups]
    theirs = StratifiedGroupKFold(10).split(good, good, shuffled)
    assert [list(test) for _, test in folds(own)] == [list(test) for _, test in theirs]
