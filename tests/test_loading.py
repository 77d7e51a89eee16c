"""The loader, on a small simulated set A served from loopback."""

import hashlib
import io
import pickle
import re
import subprocess
import sys
import tarfile
import zlib
from pathlib import Path

import nbformat
import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.cli import main
from ecgqlib.datasets import _cache, _catalogue, _challenge

PATH = "/challenge-2011/1.0.0/set-a.tar.gz"
COUNTS = np.random.default_rng(0).integers(-16000, 16000, (3, 12, 5000))
SMALL = _challenge.Published(
    3,
    (1, 1),
    hashlib.sha256(COUNTS.astype("<i4").tobytes()).hexdigest(),
    hashlib.sha256(b"0000000\n0000002").hexdigest(),
)


def text(counts):
    file = io.BytesIO()
    np.savetxt(file, np.vstack([np.arange(5000), counts]).T, fmt="%d", delimiter=",")
    return file.getvalue()


FILES = {f"set-a/000000{index}.txt": text(COUNTS[index]) for index in (2, 0, 1)} | {
    "set-a/RECORDS-acceptable": b"0000000\r\n",
    "set-a/RECORDS-unacceptable": b"0000002\n",
    "set-a/0000000.hea": b"the official archives hold these too",
    "set-a/0000000.dat": b"\0\1",
    "set-a/HEADER.txt": b"not a record",
}


def archive(files=FILES, links=()):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz", compresslevel=1) as tar:
        for name, target in links:
            link = tarfile.TarInfo(name)
            link.type, link.linkname = tarfile.SYMTYPE, target
            tar.addfile(link)
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return file.getvalue()


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.fixture(autouse=True)
def small_set(monkeypatch, no_data):
    monkeypatch.setitem(_challenge.PUBLISHED, "a", SMALL)


@pytest.fixture
def data(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    monkeypatch.setenv("ECGQ_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def unpack(folder, files=FILES):
    (folder / "set-a").mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def assert_whole(cohort):
    assert not cohort.simulated
    assert cohort.names == ("0000000", "0000001", "0000002")
    assert cohort.labels.to_dict() == {"0000000": True, "0000002": False}
    np.testing.assert_allclose(cohort["0000001"]["aVF"], COUNTS[1, 4] * 0.005)
    np.testing.assert_allclose(cohort["0000001"]["aVL"], COUNTS[1, 5] * 0.005)


def files_in(folder):
    return [path.name for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("path", [PATH, "/set-a.tar.gz"])
def test_it_downloads_once_with_a_progress_bar(mirror, capsys, path):
    mirror.files[path] = archive()
    assert_whole(eq.load_challenge("a"))
    assert "100%" in capsys.readouterr().err
    mirror.requests.clear()
    assert_whole(eq.load_challenge("a"))
    assert not mirror.requests


@pytest.mark.parametrize("unpacked", [False, True])
def test_ecgq_data_comes_before_a_download(mirror, data, unpacked):
    unpack(data) if unpacked else (data / "set-a.tar.gz").write_bytes(archive())
    assert_whole(eq.load_challenge("a"))
    assert not mirror.requests


def test_a_source_is_parsed_once_and_again_when_it_changes(data, monkeypatch):
    unpack(data)
    eq.load_challenge("a")
    with monkeypatch.context() as patch:
        patch.setattr(_challenge, "_parse", None)
        assert_whole(eq.load_challenge("a"))
    (data / "set-a/0000001.txt").write_bytes(text(COUNTS[1] + 1))
    with pytest.raises(eq.ECGError, match="digest"):
        eq.load_challenge("a")


@pytest.mark.parametrize(
    ("answer", "server", "says"),
    [
        (archive(), {"cuts_off": True, "knows_range": False}, "cut off"),
        (archive(), {"cuts_off": True, "knows_range": False, "states_length": False}, "cut off"),
        (archive()[:-9999], {}, "cut short"),
        (flipped(archive()), {}, "damaged on the way"),
        (403, {}, "refused it with status 403"),
        (404, {}, "status 404"),
        (b"\n<!DOCTYPE html><p>Sign in", {}, "HTML page"),
    ],
    ids=["cut", "cut-without-length", "short", "flipped", "403", "404", "html"],
)
def test_a_failed_download_says_why_and_caches_nothing(mirror, no_data, answer, server, says):
    mirror.files[PATH] = answer
    vars(mirror).update(server)
    with pytest.raises(eq.ECGError, match=f"{says}.*ECGQ_DATA"):
        eq.load_challenge("a")
    assert files_in(no_data) == (["set-a.tar.gz.part"] if mirror.cuts_off else [])


def test_an_archive_of_no_stated_size_is_continued_after_a_cut(mirror):
    mirror.files[PATH], mirror.faults[PATH] = archive(), [("cut", 300_000)]
    mirror.states_length, mirror.extra_headers["Content-Encoding"] = False, "gzip"
    assert_whole(eq.load_challenge("a"))
    assert mirror.sent_bytes < 1.01 * len(mirror.files[PATH])


LISTS = {name: content for name, content in FILES.items() if "RECORDS" in name}
UNLABELLED = {name: content for name, content in FILES.items() if name not in LISTS}


def reproduce(tmp_path):
    """Gives the banners of the one notebook."""
    assert main(["reproduce", "--out", str(tmp_path / "out")]) == 0
    (cell,) = nbformat.read(tmp_path / "out/notebooks/00_x.ipynb", 4).cells
    return [out["data"]["text/markdown"] for out in cell.outputs]


@pytest.fixture
def only_set_a(one_cell, monkeypatch):
    monkeypatch.setattr(_catalogue, "REAL", {"set-a": _catalogue.REAL["set-a"]})
    one_cell(
        "from ecgqlib.datasets._challenge import PUBLISHED, Published\n"
        f"PUBLISHED['a'] = {SMALL!r}\n"
        "loaded = eq.notebook.start('set-a')"
    )


@pytest.mark.parametrize("folder", ["/challenge-2011/1.0.0/set-a/", "/set-a/", "/"])
def test_lists_that_the_archive_lacks_are_fetched_loose_and_once(mirror, folder):
    mirror.files[PATH] = archive(UNLABELLED)
    mirror.files |= {name.replace("set-a/", folder): content for name, content in LISTS.items()}
    assert_whole(eq.load_challenge("a"))
    mirror.requests.clear()
    assert_whole(eq.load_challenge("a"))
    assert not mirror.requests


def test_a_local_archive_gets_its_lists_from_the_server_or_from_beside_it(mirror, data):
    (data / "set-a.tar.gz").write_bytes(archive(UNLABELLED))
    mirror.files |= {f"/challenge-2011/1.0.0/{name}": content for name, content in LISTS.items()}
    assert_whole(eq.load_challenge("a"))
    assert len(mirror.requests) == 2
    (data / "RECORDS-acceptable").write_text("0000000\n0000001\n")
    with pytest.warns(UserWarning, match="other labels: 2 acceptable and 1 unacceptable"):
        assert eq.load_challenge("a").labels.tolist() == [True, True, False]


def test_lists_that_are_nowhere_are_not_blamed_on_the_network(mirror):
    mirror.files[PATH] = archive(UNLABELLED)
    with pytest.raises(eq.ECGError, match=r"no labels.*nor on the server.*ECGQ_DATA") as raised:
        eq.load_challenge("a")
    assert "Try again" not in str(raised.value)
    mirror.files["/challenge-2011/1.0.0/set-a/RECORDS-acceptable"] = 503
    with pytest.raises(eq.ECGError, match=r"status 503, which may pass\. Put RECORDS"):
        eq.load_challenge("a")
    assert mirror.requests.count(PATH) == 1, "the archive is kept for the next try"


def test_a_failed_download_can_leave_a_worker_process(mirror):
    with pytest.raises(eq.ECGError, match="status 404") as raised:
        eq.load_challenge("a")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_other_labels_are_run_on_and_said_every_time(mirror, only_set_a, tmp_path, capsys):
    mirror.files[PATH] = archive(FILES | {"set-a/RECORDS-acceptable": b"0000001"})  # as many
    (banner,) = reproduce(tmp_path)
    assert "This run uses other labels" in banner
    printed = capsys.readouterr().out
    assert "other labels" in printed.splitlines()[-1] and "imulated" not in printed
    with pytest.warns(UserWarning, match="published samples but other labels"):
        assert eq.load_challenge("a").labels.to_dict() == {"0000001": True, "0000002": False}


def test_other_samples_are_not_blamed_on_the_network(mirror, only_set_a, tmp_path, capsys):
    mirror.files[PATH] = archive(FILES | {"set-a/0000001.txt": text(COUNTS[0])})
    (banner,) = reproduce(tmp_path)
    printed = capsys.readouterr().out
    for words in (banner, printed.splitlines()[-1]):
        assert "came whole from ECGQ_MIRROR, but its samples are not the published ones" in words
    assert not re.search("Could not download|Try again|with a network", banner + printed)
    assert files_in(tmp_path / "cache") == []


def test_a_refused_connection(mirror):
    mirror.close()
    with pytest.raises(eq.ECGError, match="connection failed"):
        eq.load_challenge("a")


def test_an_archive_writes_nothing_of_its_own(mirror, tmp_path):
    strays = {"../../stray": b"x", f"{tmp_path}/stray": b"x", "out/stray": b"x"}
    mirror.files[PATH] = archive(FILES | strays, links=[("out", str(tmp_path))])
    assert_whole(eq.load_challenge("a"))
    assert files_in(tmp_path) == ["set-a.npy"]


def test_two_processes_at_once(mirror, no_data):
    mirror.files[PATH] = archive()
    program = (
        "from ecgqlib.datasets._challenge import *\n"
        f"PUBLISHED['a'] = {SMALL!r}\n"
        "assert len(load_challenge('a')) == 3"
    )
    processes = [subprocess.Popen([sys.executable, "-c", program]) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert files_in(no_data) == ["set-a.npy"] and mirror.requests == [PATH]


@pytest.mark.parametrize("inner", ["", "absent"])
def test_a_wrong_ecgq_data_says_what_was_expected(data, monkeypatch, inner):
    monkeypatch.setenv("ECGQ_DATA", str(data / inner))
    with pytest.raises(eq.ECGError, match=r"Expected a folder that holds set-a\.tar\.gz"):
        eq.load_challenge("a")


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"set-a/0000001.txt": b""}, "0000001.txt is not 5000 rows"),
        ({"set-a/0000001.txt": b"0,1,x"}, "0000001.txt is not 5000 rows"),
        ({"set-a/0000009.txt": text(COUNTS[0])}, "has 4"),
        ({"set-a/RECORDS-acceptable": b""}, "no labels: RECORDS-acceptable is not with them"),
        ({"set-a/RECORDS-acceptable": b"0000002"}, "two lists name the same records"),
    ],
)
def test_a_damaged_copy_is_named(data, change, says):
    unpack(data, FILES | change)
    with pytest.raises(eq.ECGError, match=says):
        eq.load_challenge("a")


@pytest.mark.parametrize("damage", ["emptied", "cut", "flipped"])
def test_a_damaged_cache_is_rebuilt(mirror, no_data, damage):
    mirror.files[PATH] = archive()
    eq.load_challenge("a")
    path = no_data / "v1/set-a.npy"
    content = bytearray(path.read_bytes())
    content[165_000] ^= 1
    path.write_bytes(content[: {"emptied": 0, "cut": 1000, "flipped": None}[damage]])
    assert_whole(eq.load_challenge("a"))
    assert len(mirror.requests) == 2


def test_an_unwritable_cache_only_warns(data, no_data):
    unpack(data)
    no_data.write_text("a file where the folder should be")
    with pytest.warns(UserWarning, match="ECGQ_CACHE"):
        assert_whole(eq.load_challenge("a"))


@pytest.mark.skipif(sys.platform != "linux", reason="asks Linux which files are mapped")
@pytest.mark.parametrize("is_mapped", [False, True])
def test_windows_can_replace_the_cache_while_a_cohort_is_in_use(data, monkeypatch, is_mapped):
    def replace_as_windows_does(source, target, real=Path.replace):
        if str(target) in Path("/proc/self/maps").read_text():
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace_as_windows_does)
    monkeypatch.setattr(_cache, "_MAP_INTO_MEMORY", is_mapped)  # as an older release would
    unpack(data)
    eq.load_challenge("a")
    in_use = eq.load_challenge("a")
    (data / "set-a/notes").touch()
    if is_mapped:
        with pytest.warns(UserWarning, match="open in another program.*other notebooks") as said:
            eq.load_challenge("a")
        assert "ECGQ_CACHE" not in str(said[0].message)
    else:
        eq.load_challenge("a")
        monkeypatch.setattr(_challenge, "_parse", None)
        assert_whole(eq.load_challenge("a"))
    assert_whole(in_use)


def test_reproduce_stops_if_the_notebooks_could_not_find_a_download(
    mirror, only_set_a, no_data, tmp_path, capsys
):
    mirror.files[PATH] = archive()
    no_data.write_text("a file where the folder should be")
    with pytest.warns(UserWarning, match="Could not write the cache"):
        assert main(["reproduce", "--out", str(tmp_path / "out")]) == 2
    assert "Point ECGQ_CACHE at" in capsys.readouterr().err
    assert files_in(tmp_path / "out") == []


def test_cache_format_1_opens(no_data):
    """Written out here by hand, so that a change to the writer cannot change this too."""
    fields = {
        "counts": COUNTS[:, [0, 1, 2, 3, 5, 4, 6, 7, 8, 9, 10, 11]].astype("<i2"),
        "names": np.array(["0000000", "0000001", "0000002"]),
        "acceptable": np.array(["0000000"]),
        "unacceptable": np.array(["0000002"]),
    }
    checksum = zlib.crc32(b"".join(array.tobytes() for array in fields.values()))
    fields |= {"stamp": np.array(""), "crc32": np.array(checksum, "<u4")}
    dtype = [(key, array.dtype, array.shape) for key, array in fields.items()]
    (no_data / "v1").mkdir(parents=True)
    np.save(no_data / "v1/set-a.npy", np.array(tuple(fields.values()), dtype))
    assert_whole(eq.load_challenge("a"))


def test_offline_without_data_gives_the_stand_in_and_asks_no_server(mirror, monkeypatch):
    monkeypatch.setenv("ECGQ_OFFLINE", "1")
    with pytest.warns(UserWarning, match="simulated"):
        cohort = eq.load_challenge("b")
    assert cohort.simulated
    assert cohort.labels.empty
    assert not mirror.requests
    with pytest.raises(eq.ECGError, match="simulated cohort has no record 1013179"):
        cohort["1013179"]
