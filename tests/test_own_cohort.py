"""A cohort of one's own records or files, and everything that takes one."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import wfdb
from sklearn.neighbors import KNeighborsClassifier

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.scoring import folds, judge_all

FORMATS = [(["II"], 250, 6), (["I", "V1"], 360, 12), (["V5", "II", "I"], 500, 8)]
NAMES = [f"r{number:02}" for number in range(24)]
GOOD = np.arange(24) % 4 > 0
PEOPLE = [f"p{number // 4}" for number in range(24)]


@pytest.fixture(scope="module")
def records():
    """Simulated records in three formats. Every fourth has a flat first lead."""
    made = []
    for number, name in enumerate(NAMES):
        leads, fs, duration_s = FORMATS[number % 3]
        record = simulate(seed=number, duration_s=duration_s, fs=fs).pick(leads)
        if not GOOD[number]:
            record = add_fault(record, Fault("flat", leads[0], 1, duration_s))
        made.append(eq.Record(record.signal, fs, leads, name))
    return made


@pytest.fixture(scope="module")
def cohort(records):
    return eq.Cohort.from_records(records, GOOD, PEOPLE)


@pytest.fixture(scope="module")
def folder(records, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    for record in records:
        units, leads = ["mV"] * len(record.leads), list(record.leads)
        wfdb.wrsamp(record.name, record.fs, units, leads, record.signal.T, write_dir=str(folder))
    table = pd.DataFrame({"record": NAMES, "good": GOOD.astype(int), "person": PEOPLE})
    table.iloc[::-1].to_csv(folder / "labels.csv", index=False)
    return folder


def test_records_keep_their_samples_rates_and_leads(cohort, records):
    assert repr(cohort) == "<Cohort of 24 records, 24 labelled, in 6 groups>"
    for kept, given in zip(pickle.loads(pickle.dumps(cohort)), records, strict=True):
        assert (kept.name, kept.fs, kept.leads) == (given.name, given.fs, given.leads)
        assert np.array_equal(kept.signal, given.signal)


@pytest.mark.parametrize(
    "labels",
    [
        GOOD.tolist(),
        GOOD.astype(int),
        GOOD.astype(float),
        iter(GOOD),
        np.where(GOOD, "acceptable", "unacceptable"),
        pd.Series(GOOD, NAMES).sort_values(),
        pd.Series(GOOD, NAMES, dtype="boolean").iloc[::-1],
        dict(zip(NAMES[::-1], GOOD[::-1], strict=True)),
    ],
)
def test_every_form_of_labels_gives_the_same(records, labels):
    made = eq.Cohort.from_records(iter(records), labels)
    assert list(made.labels.items()) == list(zip(NAMES, GOOD, strict=True))
    assert made.groups is None


def test_a_record_may_lack_a_label_or_a_name():
    records = [eq.Record(np.arange(9) * size, 3) for size in (1, 2, 3)]
    made = eq.Cohort.from_records(records, {"record-2": 0}, {"record-2": 7})
    assert made.names == ("record-0", "record-1", "record-2") and records[0].name == ""
    assert made.labels.to_dict() == {"record-2": False} and made.groups.tolist() == [7]


def test_simulated_records_are_still_called_simulated(simulated_cohort):
    assert eq.Cohort.from_records(simulated_cohort, simulated_cohort.labels).simulated


@pytest.mark.parametrize(
    ("labels", "groups", "says"),
    [
        ([1, 2], None, "'r01' has the label 2"),
        (np.array([1, -1]), None, "has the label -1"),
        (["good", "bad"], None, "'r00' has the label 'good'"),
        (["1", "0"], None, "has the label '1'"),
        ([1, np.nan], None, "dropna"),
        ([True, None], None, "label None"),
        (pd.Series([True, pd.NA], NAMES[:2], dtype="boolean"), None, "label <NA>"),
        ([1], None, "2 records and 1 labels"),
        ({0, 1}, None, "labels is a set"),
        (None, None, "labels is a NoneType"),
        (pd.DataFrame({"good": [1, 0]}), None, "labels is a DataFrame"),
        ({"r00": 1, "r99": 0}, None, "label for 'r99', but no record"),
        ({"r00.csv": 1}, None, "without the folder and the suffix"),
        (pd.Series([1, 0], [7, 3]), None, "set_index"),
        (pd.Series([1, 0]), None, r"row numbers.*\.to_list\(\)"),
        (pd.Series([1, 0], pd.Index([7, 3], name="record")), None, "read them as text"),
        (pd.Series([1, 0], ["r00", "r00"]), None, "'r00' is repeated in labels"),
        ([1, 0], {"r00": "a"}, "'r01' has a label, but its group is None"),
        ([1, 0], ["a", np.nan], "its group is nan"),
        ([1, 0], ["a"], "2 records and 1 groups"),
    ],
)
def test_wrong_labels_and_groups_are_explained(records, labels, groups, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.Cohort.from_records(records[:2], labels, groups)


def test_wrong_records_are_explained(records):
    for given, says in [
        ([records[0], records[0].cut(0, 2)], "Two records are called 'r00'"),
        ([], "no records"),
        (records[0], "a list of Records"),
        (np.zeros((2, 1, 99)), "Item 0 .* not a Record"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.Cohort.from_records(given, [1, 0])


def test_the_class_itself_refuses_millivolts_and_warns_of_counts(simulated_cohort):
    counts, names = simulated_cohort._counts[:2], ["a", "b"]
    for samples in (counts / 200, counts[:, :2], list(simulated_cohort)[:2]):
        with pytest.raises(eq.ECGError, match="from_records"):
            eq.Cohort(samples, names, {"a": True})
    with pytest.warns(UserWarning, match="assumes 500 Hz, 200 counts"):
        assert np.array_equal(eq.Cohort(counts, names, {})["b"].signal, counts[1] / 200)


def test_a_folder_scores_as_its_records_do(cohort, folder):
    table = pd.read_csv(folder / "labels.csv").set_index("record")
    files = eq.read_cohort(folder, table["good"], table["person"])
    methods = {"ours": "combined", "rules": "langley"}
    assert eq.compare(methods, files)["accuracy"].equals(eq.compare(methods, cohort)["accuracy"])
    assert pickle.loads(pickle.dumps(files))["r04"].fs == 360


def test_two_columns_of_a_table_are_matched_row_by_row(folder, monkeypatch):
    table = pd.read_csv(folder / "labels.csv").query("person != 'p5'").sort_values("good")
    monkeypatch.chdir(folder)
    files = eq.read_cohort(table["record"] + ".dat", table["good"], table["person"])
    monkeypatch.chdir(folder.parent)
    assert files.labels.sort_index().tolist() == GOOD[:20].tolist()
    assert (files.groups["r07"], files["r07"].leads) == ("p1", ("I", "V1"))


def test_a_file_is_read_when_it_is_needed_and_with_the_options(tmp_path, clean):
    paths = [tmp_path / f"{name}.csv" for name in "ab"]
    for path in paths:
        np.savetxt(path, 1000 * clean["II"])
    with pytest.raises(eq.ECGError, match=r"a\.csv: .*sampling rate"):
        eq.read_cohort(paths, [1, 0])
    files = eq.read_cohort(paths, [1, 0], fs=500, unit="uV", leads=["II"])
    np.savetxt(paths[1], 1000 * clean["V2"])
    np.testing.assert_allclose(files["b"]["II"], clean["V2"])

    paths[1].write_text("no ECG")
    judged = []
    with pytest.raises(eq.ECGError, match=r"b\.csv: "):
        eq.compare({"mine": judged.append}, files)
    assert not judged


def test_wrong_paths_are_explained(folder, records, tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "r00.csv").write_text("1\n2\n")
    for paths, labels, says in [
        (folder, GOOD, "no fixed order"),
        (folder, pd.Series(GOOD), "set_index"),
        (tmp_path / "empty", {}, "holds no recordings"),
        ([folder / "r99.hea"], [1], "r99.hea: There is no such file"),
        ([folder / "r00.hea", folder / "r00.dat"], [1, 1], "repeated in paths"),
        ([folder / "r00.hea", tmp_path / "r00.csv"], [1, 1], "both give the record name 'r00'"),
        (records, GOOD, "from_records"),
        (tmp_path.glob("*.edf"), {}, "no records"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.read_cohort(paths, labels)


def test_each_person_is_in_one_fold(cohort):
    tested = [set(cohort.groups.iloc[test]) for _, test in folds(cohort)]
    assert sorted(map(sorted, tested)) == [[person] for person in sorted(set(PEOPLE))]


def test_a_model_gains_nothing_by_recognising_a_person():
    rng = np.random.default_rng(0)
    people = np.arange(200) // 5
    good = rng.permutation(np.arange(40) % 2 == 0)[people]
    records = [eq.Record(person + rng.normal(0, 0.01, 9), 3) for person in people]
    model = {"memory": (lambda record: [record.signal.mean()], KNeighborsClassifier(1))}
    assert eq.compare(model, eq.Cohort.from_records(records, good))["accuracy"].item() == 1
    assert eq.compare(model, eq.Cohort.from_records(records, good, people))["accuracy"].item() < 0.7


@pytest.mark.parametrize(("samples", "fold_count"), [(np.arange(9.0), 5), (np.zeros(9), 6)])
def test_a_copy_joins_two_people_unless_it_is_blank(records, samples, fold_count):
    copies = [eq.Record(samples, 3, name=name) for name in "xy"]
    made = eq.Cohort.from_records(records + copies, [*GOOD, 0, 0], [*PEOPLE, "p0", "p3"])
    assert len(folds(made)) == fold_count
    assert eq.scoring.identical_groups(made) == [["x", "y"]]


def test_groups_that_cannot_be_scored_are_explained(records):
    with pytest.raises(eq.ECGError, match="all in one group"):
        eq.compare({"rules": "langley"}, eq.Cohort.from_records(records, GOOD, ["me"] * 24))
    one_bad_person = eq.Cohort.from_records(records, GOOD, np.where(GOOD, PEOPLE, "p0"))
    with pytest.raises(eq.ECGError, match="unacceptable in at least two groups"):
        eq.compare({"mine": lambda record: record.fs}, one_bad_person)


def test_the_flat_line_baseline_follows_each_records_rate():
    def flat_for(seconds, fs):
        return eq.Record(np.append(np.zeros(round(seconds * fs)), np.arange(fs)), fs)

    made = eq.Cohort.from_records([flat_for(0.8, 1000), flat_for(1.2, 100)], [1, 0])
    row = eq.compare({"keep": lambda _: True}, made).iloc[0]
    assert (row["gain"], row["auroc_gain"], row["errors_made"]) == (-0.5, -0.5, 1)


@pytest.mark.parametrize("name", ["combined", "martinez", "kuzilek"])
def test_a_fitted_method_runs_as_shipped_and_without_a_warning(simulated_cohort, name):
    records = [eq.Record(each.signal, each.fs, each.leads) for each in simulated_cohort][:8]
    made = eq.Cohort.from_records(records, simulated_cohort.labels.to_numpy()[:8])
    judged = judge_all({"by name": name, "by call": lambda each: eq.assess(each, name)}, made)
    for verdicts in judged.values():
        assert verdicts.scores.tolist() == [[eq.assess(each, name).score for each in records]]


def test_set_as_own_records_in_a_cohort_of_ones_own_get_a_warning(clean):
    records = [eq.Record(clean.signal, 500, clean.leads, name) for name in ("1002867", "1005639")]
    with pytest.warns(UserWarning, match="look like set A's") as caught:
        judge_all({"ours": "combined"}, eq.Cohort.from_records(records, [1, 0]))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("change", "method", "says"),
    [
        (lambda record: record.pick(["I", "II"]), "maan", "lacks V1"),
        (lambda record: record.pick(["V1", "V2"]), "redmond", "judges lead I"),
        (lambda record: record.cut(0, 4), "combined", "at least 5 s"),
        (lambda record: eq.Record(record.signal, 90, record.leads), "langley", "100 Hz"),
        (lambda record: add_fault(record, Fault("gap", "I", 1, 2)), "kuzilek", "missing samples"),
    ],
)
def test_a_method_that_fails_on_the_last_record_is_refused_first(clean, change, method, says):
    records = [
        eq.Record(each.signal, each.fs, each.leads) for each in (clean, clean, change(clean))
    ]
    judged = []
    with pytest.raises(eq.ECGError, match=f"'theirs' cannot be scored .* record-2. .*{says}"):
        methods = {"mine": judged.append, "theirs": method}
        eq.compare(methods, eq.Cohort.from_records(records, [1, 0, 1]))
    assert not judged


def test_the_browser_follows_each_records_leads_and_length(cohort):
    view = eq.widgets.browse(cohort, eq.assess)
    picker, zoom = view._picker, view._picker.zoom
    for record in cohort:
        picker.record.value = record.name
        ax = view.figure().axes[0]
        assert not view._problem.value and ax.get_xlim() == pytest.approx((0, record.duration_s))
        assert {line.get_gid() for line in ax.lines} >= set(record.leads)
        if record.name == "r03":
            break

    picker.record.value = "r01"
    zoom.leads.value, zoom.seconds.value = "I", (7, 11)
    picker.record.value = "r02"
    assert zoom.keywords() == {"leads": "I", "start": 7, "end": 8}
    picker.record.value = "r03"
    assert zoom.keywords() == {"leads": "II", "start": 0, "end": 6}
    picker.record.value = "r04"
    assert zoom.keywords() == {"leads": "I", "start": 7, "end": 11}


def test_the_browser_can_be_limited_to_a_lead_that_only_some_records_have(cohort):
    view = eq.widgets.browse(cohort, leads=["v5"], first=["r02"])
    assert view._picker.zoom.leads.options == ("V5",)
    view._picker.record.value = "r00"
    assert "Record r00 has no lead V5" in view._problem.value
    with pytest.raises(eq.ECGError, match="no lead V6"):
        eq.widgets.browse(cohort, leads=["V6"])


def test_sliders_rescore_it_from_a_series_in_any_order(cohort, move_every_control):
    swing_mv = pd.Series(
        {each.name: np.ptp(each.cut(2).signal[0]) for each in cohort}
    ).sort_values()

    def verdicts(least_mv=0.1):
        return swing_mv > least_mv

    slider = eq.widgets.Slider("Least swing, mV", 0, 3, 0.1, cuts=swing_mv)
    view = eq.widgets.rescore(cohort, verdicts, {"least_mv": slider})
    assert view.figure().axes[1].get_title("left") == "accuracy 100.0%"
    assert view._active_cut().values.tolist() == swing_mv[NAMES].tolist()
    move_every_control(view)


def test_a_rejected_result_is_still_true_but_warns(clean):
    with pytest.warns(UserWarning, match=r"if result\.acceptable") as caught:
        assert eq.assess(np.zeros(5000), fs=500)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert eq.assess(clean)


def test_names_that_look_like_row_numbers_are_never_guessed():
    table = pd.DataFrame({"record": sorted(map(str, range(12))), "label": np.arange(12) < 6})
    records = [eq.Record([1, 2], 1, name=name) for name in table["record"]]
    for labels in (table["label"], table["label"][1:]):
        with pytest.raises(eq.ECGError, match="could hold record names or row numbers"):
            eq.Cohort.from_records(records, labels)
    by_number = table.astype({"record": int}).set_index("record")["label"].sort_index()
    made = eq.Cohort.from_records(records, by_number)
    assert made.labels.tolist() == table["label"].tolist()
    with pytest.raises(eq.ECGError, match="could hold record names or row numbers"):
        eq.scoring.confusion(made, table["label"])


def test_kept_verdicts_are_refused_once_they_are_out_of_date(records, cohort):
    no_groups = eq.Cohort.from_records(records, GOOD)
    judged = judge_all({"fitted": lambda each: np.ptp(each.cut(2).signal[0])}, no_groups)
    louder = [each.with_signal(2 * each.signal) for each in records]
    for other, says in [
        (cohort, "other groups"),
        (eq.Cohort.from_records(records, np.roll(GOOD, 1)), "other labels"),
        (eq.Cohort.from_records(louder, GOOD), "other samples"),
    ]:
        with pytest.raises(eq.ECGError, match=f"'fitted' was judged on a cohort with {says}"):
            eq.compare(judged, other)
    unfitted = judge_all({"rules": "langley"}, no_groups)
    assert eq.compare(unfitted, cohort).equals(eq.compare({"rules": "langley"}, cohort))


def test_reversed_labels_and_very_few_groups_get_a_warning(records):
    with pytest.warns(UserWarning, match="worse than guessing"):
        eq.compare({"ours": "combined"}, eq.Cohort.from_records(records, ~GOOD))
    with pytest.warns(UserWarning, match="only 3 groups"):
        eq.compare({"ours": "combined"}, eq.Cohort.from_records(records, GOOD, np.arange(24) % 3))
