"""The handheld and the wearable sets. Their files are small and simulated, unless marked."""

import hashlib
import io
import tarfile
import zipfile

import numpy as np
import pytest
import scipy.io
from loopback import Loopback

import ecgqlib as eq
from ecgqlib._errors import DataDiffers
from ecgqlib.datasets import (
    _catalogue,
    _download,
    _handheld,
    _settings,
    _sources,
    _store,
    _transfer,
    _wearable,
)
from ecgqlib.datasets._handheld import HANDHELD_SET
from ecgqlib.datasets._wearable import WEARABLE_SET

RNG = np.random.default_rng(0)
ZIP_PATH = "/challenge-2017/1.0.0/training2017.zip"

# Thirty records, of which the 3rd, 4th and 20th are noisy.
CLASSES = {f"A{n:05}": "~" if n in (3, 4, 20) else "NAO"[n % 3] for n in range(1, 31)}
EXTRACT = {"A00001": "A", "A00003": "~", "A00015": "N", "A00020": "~", "A00028": "A"}
HANDHELD_COUNTS = {name: RNG.integers(-900, 900, 300 + n) for n, name in enumerate(CLASSES)}
WEARABLE_COUNTS = {name: RNG.integers(0, 4096, 20 + n) for n, name in enumerate(_wearable.NAMES)}
GRADES = {name: [(0, 10, 1 + n % 4), (10, 20, 2)] for n, name in enumerate(_wearable.NAMES)}


def mat(counts):
    file = io.BytesIO()
    scipy.io.savemat(file, {"val": counts[np.newaxis].astype(np.int16)}, format="4")
    return file.getvalue()


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


TRAINING_FILES = {f"training2017/{name}.mat": mat(HANDHELD_COUNTS[name]) for name in CLASSES} | {
    "training2017/REFERENCE.csv": lines(CLASSES.items()),
    "training2017/REFERENCE-original.csv": b"A00001,~\n",
    "training2017/A00001.hea": b"the official archive holds these too",
}
EXTRACT_FILES = {f"cinc2017/{name}.mat": mat(HANDHELD_COUNTS[name]) for name in EXTRACT} | {
    "cinc2017/labels.csv": lines([("record", "class"), *EXTRACT.items()])
}
WEARABLE_FILES = {
    f"wearable/{name[:2]}/{name}.csv": lines((("2024-03-26 15:25:27.1", n) for n in counts), " ; ")
    for name, counts in WEARABLE_COUNTS.items()
} | {
    f"wearable/{name[:2]}/labels/{name}_2.csv": b"start;end;activity;artifact;electrode\n"
    + lines(((start, end, 3, grade, 1) for start, end, grade in rows), ";")
    for name, rows in GRADES.items()
}
SAMPLES = "wearable/01/01_02_beh.csv"
ITS_GRADES = "wearable/01/labels/01_02_beh_2.csv"


def samples_digest(recordings):
    numbers = np.concatenate([[len(counts) for counts in recordings], *recordings])
    return hashlib.sha256(numbers.astype("<i4").tobytes()).hexdigest()


def table_digest(rows):
    return hashlib.sha256(lines(rows).strip()).hexdigest()


def zipped(files=TRAINING_FILES):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(files):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


@pytest.fixture
def small_sets(monkeypatch, no_data):
    extract = [HANDHELD_COUNTS[name] for name in EXTRACT]
    grades = [(n, *row) for n, rows in enumerate(GRADES.values()) for row in rows]
    monkeypatch.setattr(_handheld, "_SAMPLES_SHA256", samples_digest(extract))
    monkeypatch.setattr(_handheld, "_LABELS_SHA256", table_digest(EXTRACT.items()))
    monkeypatch.setattr(_wearable, "_SAMPLES_SHA256", samples_digest(WEARABLE_COUNTS.values()))
    monkeypatch.setattr(_wearable, "_GRADES_SHA256", table_digest(grades))


@pytest.fixture
def put_in_data(small_sets, tmp_path, monkeypatch):
    """Writes files into ECGQ_DATA. A file whose content is None is left out."""
    monkeypatch.setenv("ECGQ_DATA", str(tmp_path / "data"))

    def put(files):
        for name, content in files.items():
            path = tmp_path / "data" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if content is not None:
                path.write_bytes(content)

    return put


@pytest.fixture
def hosts(small_sets, mirror, monkeypatch):
    """Loopback servers in the places of PhysioNet, with its open-data mirror, and of GitHub."""
    physionet, github = mirror, Loopback()
    monkeypatch.delenv("ECGQ_MIRROR")
    monkeypatch.setattr(_settings, "OPEN_DATA", physionet.address)
    monkeypatch.setattr(_settings, "PHYSIONET", f"{physionet.address}/files")
    monkeypatch.setattr(_settings, "WEARABLE_FILES", f"{github.address}/wearable")
    physionet.files[ZIP_PATH] = zipped()
    github.files |= {f"/{name}": content for name, content in WEARABLE_FILES.items()}
    yield physionet, github
    github.close()


def assert_handheld(handheld):
    assert not handheld.simulated
    assert list(handheld.records) == list(EXTRACT)
    assert handheld.table.to_dict("list") == {"record": [*EXTRACT], "class": [*EXTRACT.values()]}
    for name, record in handheld.records.items():
        assert (record.name, record.leads, record.fs) == (name, ("I",), 300)
        np.testing.assert_allclose(record["I"], HANDHELD_COUNTS[name] / 1000)


def assert_wearable(wearable):
    assert not wearable.simulated
    assert list(wearable.records) == sorted(WEARABLE_COUNTS) and len(wearable.table) == 150
    for name, record in wearable.records.items():
        assert (record.name, record.leads, record.fs) == (name, ("ECG",), 500)
        np.testing.assert_allclose(record["ECG"], (WEARABLE_COUNTS[name] - 2048) * 6.6 / 4096)
    assert wearable.table.query("record == '03_02_chodza'").to_dict("list") == {
        "record": ["03_02_chodza"] * 2,
        "volunteer": ["03"] * 2,
        "electrode": ["metal"] * 2,
        "activity": ["walking"] * 2,
        "start_s": [0, 0.02],
        "end_s": [0.02, 0.04],
        "grade": [grade for *_, grade in GRADES["03_02_chodza"]],
    }


def load_both():
    return _catalogue.load(["cinc2017", "wearable"])


@pytest.mark.parametrize(
    "files",
    [
        EXTRACT_FILES,
        {"cinc2017.tar.gz": tarred(EXTRACT_FILES)},
        TRAINING_FILES,
        {"training2017.zip": zipped()},
    ],
    ids=["extract", "extract-archive", "training-set", "training-set-archive"],
)
def test_every_form_of_the_handheld_set_gives_the_extract(put_in_data, monkeypatch, files):
    put_in_data(files)
    assert_handheld(_store.load(HANDHELD_SET))
    monkeypatch.delenv("ECGQ_DATA")  # so it comes from the cache
    assert_handheld(_store.load(HANDHELD_SET))


@pytest.mark.parametrize(
    "files", [WEARABLE_FILES, {"wearable.tar.gz": tarred(WEARABLE_FILES)}], ids=["folder", "tar"]
)
def test_the_wearable_set_comes_from_ecgq_data_and_then_the_cache(put_in_data, monkeypatch, files):
    put_in_data(files | {"wearable/02/02_01_beh.csv": b"another volunteer"})
    assert_wearable(_store.load(WEARABLE_SET))
    monkeypatch.delenv("ECGQ_DATA")
    assert_wearable(_store.load(WEARABLE_SET))


@pytest.mark.parametrize(
    "save_again",
    [
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b"\r"),
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: text.replace(b",", b";") + b"\n\n",
    ],
    ids=["crlf", "cr", "bom", "semicolons-and-empty-lines"],
)
def test_tables_that_were_saved_again_give_the_same(put_in_data, save_again):
    files = EXTRACT_FILES | WEARABLE_FILES
    put_in_data(files | {name: save_again(files[name]) for name in files if name.endswith(".csv")})
    loaded, _ = load_both()
    assert_handheld(loaded["cinc2017"])
    assert_wearable(loaded["wearable"])


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("cinc2017/labels.csv", None, "neither labels.csv nor REFERENCE.csv"),
        ("cinc2017/labels.csv", b"\n", "labels.csv is empty"),
        ("cinc2017/labels.csv", b"A00001,A\n", "does not name the columns record, class"),
        ("cinc2017/labels.csv", b"record,class\nA00001\n", "not 2 cells wide"),
        ("cinc2017/labels.csv", "record,class".encode("utf-16"), "not a table in UTF-8"),
        ("cinc2017/labels.csv", EXTRACT_FILES["cinc2017/labels.csv"][:-2] + b"N", "other records"),
        ("cinc2017/A00003.mat", None, "lacks A00003.mat"),
        ("cinc2017/A00003.mat", mat(HANDHELD_COUNTS["A00003"])[:-1], "A00003.mat is cut short"),
        ("cinc2017/A00003.mat", mat(HANDHELD_COUNTS["A00003"] + 1), "samples are not the publ"),
        (SAMPLES, None, "lacks 01_02_beh.csv"),
        (SAMPLES, b"\n", "01_02_beh.csv is empty"),
        (SAMPLES, b"15:25 ; 2.5\n", "01_02_beh.csv has a line that is not"),
        (SAMPLES, WEARABLE_FILES[SAMPLES] + b"15:25 ; 7\n", "samples are not the published"),
        (ITS_GRADES, b"start;end;artifact\n0;10;x\n", "not a whole number"),
        (ITS_GRADES, b"start;end;artifact\n0;10;4\n10;20;4\n", "grades are not the published"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_copy_is_named_and_makes_only_that_set_missing(put_in_data, name, content, says):
    put_in_data(EXTRACT_FILES | WEARABLE_FILES | {name: content})
    loaded, missing = load_both()
    assert list(missing) == [name.partition("/")[0]] and len(loaded) == 1
    said = _catalogue.explanation(missing.values())
    assert says in said and "is not a usable copy" in said and "network" not in said


def test_the_training_set_can_lie_beside_another_extract(put_in_data):
    put_in_data(EXTRACT_FILES | {"cinc2017/labels.csv": b"record,class\nA00003,~\n"})
    with pytest.raises(DataDiffers, match=r"1 records with 1 noisy.*2017\.zip and put it beside"):
        _store.load(HANDHELD_SET)
    put_in_data({"training2017.zip": zipped()})
    assert_handheld(_store.load(HANDHELD_SET))
    assert _sources.find_local("cinc2017").name == "cinc2017", "fitting still reads the extract"


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (zipped()[:-999], "cut short or damaged"),
        (zipped()[:200] + b"\0\0" + zipped()[202:], "cut short or damaged"),
        (zipped(TRAINING_FILES | {"A09999.mat": bytes(17 * 2**20)}), "A09999.mat is far too large"),
    ],
    ids=["short", "damaged", "large"],
)
def test_a_bad_zip_is_refused(put_in_data, content, says):
    put_in_data({"training2017.zip": content})
    with pytest.raises(eq.ECGError, match=says):
        _store.load(HANDHELD_SET)


def test_each_set_downloads_once_from_its_own_host(hosts, no_data):
    physionet, github = hosts
    for _ in range(2):
        loaded, _ = load_both()
        assert_handheld(loaded["cinc2017"])
        assert_wearable(loaded["wearable"])
    assert physionet.requests == [ZIP_PATH]
    assert sorted(github.requests) == sorted(github.files)
    kept = sorted(path.name for path in no_data.rglob("*") if path.is_file())
    assert kept == ["cinc2017.npy", "wearable.npy"]


@pytest.mark.parametrize("is_flat", [False, True])
def test_ecgq_mirror_is_the_only_server_for_both(hosts, monkeypatch, is_flat):
    own, github = hosts
    monkeypatch.setenv("ECGQ_MIRROR", f"{own.address}/own")
    for name, content in (WEARABLE_FILES | {"training2017.zip": zipped()}).items():
        own.files[f"/own/{name.rpartition('/')[2] if is_flat else name}"] = content
    loaded, _ = load_both()
    assert_handheld(loaded["cinc2017"])
    assert_wearable(loaded["wearable"])
    assert not github.requests and all(path.startswith("/own/") for path in own.requests)


@pytest.mark.parametrize("fault", ["closed", 404, 503])
@pytest.mark.parametrize("down", ["cinc2017", "wearable"])
def test_a_host_that_is_down_costs_only_its_own_set(hosts, down, fault):
    failing, working = hosts if down == "cinc2017" else reversed(hosts)
    if fault == "closed":
        failing.close()
    else:
        failing.files = dict.fromkeys(failing.files, fault)
    loaded, missing = load_both()
    assert list(missing) == [down] and len(loaded) == 1
    said = _catalogue.explanation(missing.values())
    assert failing.address in said and working.address not in said and "no network" not in said
    assert ("training2017.zip" in said) == (down == "cinc2017")
    assert ("folder wearable" in said) == (down == "wearable")
    assert "set-a" not in said


def test_the_problem_of_each_host_is_named(hosts):
    physionet, github = hosts
    physionet.files, github.files = {}, dict.fromkeys(github.files, 403)
    said = _catalogue.explanation(load_both()[1].values())
    assert "status 404" in said and "status 403" in said


def test_a_failing_host_is_not_asked_for_all_its_files_and_the_other_keeps_its_tries(hosts):
    physionet, github = hosts
    github.files = dict.fromkeys(github.files, 503)
    physionet.files["/small"], physionet.faults["/small"] = b"x", [503] * 4
    # The smallest file starts last, when GitHub has already failed.
    small = _sources.DataSet("small", {"small": 1}, ".*", lambda _: {"n": np.array(1)}, len)
    loaded, missing = _store.load_all([WEARABLE_SET, small])
    assert (list(loaded), list(missing)) == (["small"], ["wearable"])
    assert len(set(github.requests)) < _download.MOST_FAILED_FILES + _download.MOST_CONNECTIONS


def test_other_content_from_github_is_not_blamed_on_physionet(hosts):
    hosts[1].files[f"/{SAMPLES}"] += b"15:25 ; 7\n"
    with pytest.raises(DataDiffers, match="wearable came whole from GitHub, but its samples"):
        _store.load(WEARABLE_SET)


@pytest.mark.parametrize("states_length", [True, False])
def test_a_cut_zip_is_continued(hosts, states_length):
    physionet, _ = hosts
    physionet.faults[ZIP_PATH], physionet.states_length = [("cut", 15_000)], states_length
    assert_handheld(_store.load(HANDHELD_SET))
    assert physionet.sent_bytes == len(zipped()) + _transfer._OVERLAP_BYTES


def test_a_zip_with_other_labels_is_refused_and_not_downloaded_again(hosts, no_data):
    physionet, _ = hosts
    other_labels = lines((CLASSES | {"A00002": "~"}).items())
    physionet.files[ZIP_PATH] = zipped(
        TRAINING_FILES | {"training2017/REFERENCE.csv": other_labels}
    )
    for _ in range(2):
        with pytest.raises(DataDiffers, match=r"PhysioNet, but its REFERENCE\.csv gives other"):
            _store.load(HANDHELD_SET)
    assert physionet.requests == [ZIP_PATH]
    assert not (no_data / "v1").exists()


def worst_grades(wearable):
    """The worst grade of each whole 10 s, by volunteer, record and window."""
    table = wearable.table
    parts = table.groupby(["volunteer", "record", table["start_s"] // 10])["grade"]
    return parts.max()[parts.size() == 5]


def roughness(record, start=None, end=None):
    """The median step between two samples. Beats are too short to change it, but noise does."""
    return np.median(np.abs(np.diff(record.cut(start, end).signal)))


def test_the_handheld_stand_in(no_data):
    (handheld,) = eq.notebook.start("cinc2017")
    table = handheld.table
    assert handheld.simulated and "simulated records" in repr(handheld)
    assert list(table) == ["record", "class"]
    assert list(table["record"]) == list(handheld.records) == sorted(handheld.records)
    assert table["record"].str.startswith("simulated").all()
    assert table["class"].value_counts()[["N", "A", "O", "~"]].min() >= 12
    records = handheld.records.values()
    assert {(record.leads, record.fs) for record in records} == {(("I",), 300)}
    assert len({record.duration_s for record in records}) > 2
    steps = np.array([roughness(record) for record in records])
    assert np.median(steps[table["class"] == "~"]) > steps[table["class"] != "~"].max()


def test_the_wearable_stand_in(no_data):
    (wearable,) = eq.notebook.start("wearable")
    table = wearable.table
    assert wearable.simulated and table["record"].str.startswith("simulated").all()
    assert " ".join(table) == "record volunteer electrode activity start_s end_s grade"
    assert list(table["record"].unique()) == list(wearable.records) == sorted(wearable.records)
    assert table[["volunteer", "electrode", "activity"]].nunique().tolist() == [5, 3, 5]
    unreadable = (worst_grades(wearable) == 4).groupby("volunteer").sum()
    assert unreadable.sum() >= 12 and unreadable.min() >= 1
    steps = table.apply(
        lambda row: roughness(wearable.records[row.record], row.start_s, row.end_s), axis=1
    )
    by_grade = steps.groupby(table["grade"]).median()
    assert list(by_grade.index) == [1, 2, 3, 4] and by_grade.is_monotonic_increasing


@pytest.mark.device_data
def test_the_real_sets_are_as_their_sources_describe():
    handheld, wearable = eq.notebook.start("cinc2017", "wearable")
    assert (len(handheld.records), (handheld.table["class"] == "~").sum()) == (829, 142)
    assert handheld.records["A00001"]["I"][0] == -0.127  # its .hea file states the first sample
    worst = worst_grades(wearable)
    assert (len(wearable.records), len(worst), (worst == 4).sum()) == (75, 449, 46)


@pytest.mark.device_data
@pytest.mark.extra_data
def test_the_rule_chooses_the_real_extract_from_the_whole_list():
    path = _settings.data_folder() / "cinc2017-REFERENCE.csv"
    if not path.exists():
        pytest.skip(f"needs {path.name}")
    classes = _handheld._read_classes({"REFERENCE.csv": path.read_bytes()})
    table = _store.load(HANDHELD_SET).table
    assert list(classes.items()) == list(table.itertuples(index=False, name=None))
