"""Downloads over a bad network. The servers are on loopback, and their files are random bytes."""

import gzip
import os
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import requests
from loopback import Handler, Loopback

import ecgqlib as eq
from ecgqlib.datasets import _cache, _catalogue, _request, _servers, _settings, _store, _transfer
from ecgqlib.datasets._hosts import PHYSIONET
from ecgqlib.datasets._sources import DataSet, Missing, OtherContent

SIZE = 200_000
PATH = "/x/1.0.0/0.dat"


def random_bytes(seed):
    return b"\0" + np.random.default_rng(seed).bytes(SIZE - 1)


def data_set(files=1, name="x"):
    """A set that is true only if file number n holds random_bytes(n)."""

    def parse(pairs):
        if [content for _, content in pairs] != [random_bytes(n) for n in range(files)]:
            raise OtherContent("it has other bytes")
        return {"files": np.array(files)}

    downloads = {f"{name}/1.0.0/{n}.dat": SIZE for n in range(files)}
    return DataSet(name, downloads, ".*", parse, lambda arrays: int(arrays["files"]))


def serve(server, files=1, name="x"):
    server.files |= {f"/{name}/1.0.0/{n}.dat": random_bytes(n) for n in range(files)}


def leave_a_part(mirror):
    """A first run gets most of the file, and then the server fails for good."""
    mirror.faults[PATH] = [("cut", 150_000), 410]
    with pytest.raises(eq.ECGError, match=r"status 410.*ECGQ_DATA"):
        _store.load(data_set())
    mirror.sent_bytes = 0


@pytest.fixture
def pauses_s(monkeypatch, mirror):
    """The real pauses, noted and not waited for."""
    noted = []
    monkeypatch.setattr(_transfer, "FIRST_PAUSE_S", 0.5)
    monkeypatch.setattr(_transfer.StopSignal, "pause", lambda _, seconds: noted.append(seconds))
    return noted


@pytest.fixture
def two_servers(mirror, monkeypatch):
    """Loopback servers in the places of the open-data mirror and of PhysioNet."""
    physionet = Loopback()
    monkeypatch.setattr(_settings, "OPEN_DATA", mirror.address)
    monkeypatch.setattr(_settings, "PHYSIONET", physionet.address)
    monkeypatch.setattr(_settings, "WEARABLE_FILES", f"{physionet.address}/github")
    monkeypatch.delenv("ECGQ_MIRROR")
    serve(mirror, 2)
    serve(physionet, 2)
    yield mirror, physionet
    physionet.close()


def test_the_open_data_mirror_comes_first(two_servers):
    open_data, physionet = two_servers
    assert _store.load(data_set(2)) == 2
    assert (len(open_data.requests), physionet.requests) == (2, [])


@pytest.mark.parametrize("answer", [403, 404, 400, 503, b"<Error>"])
def test_one_file_falls_back_to_physionet_on_any_error(two_servers, answer):
    open_data, physionet = two_servers
    open_data.files[PATH] = answer
    assert _store.load(data_set(2)) == 2
    assert physionet.requests == [PATH]


def test_one_busy_answer_does_not_give_up_the_faster_server(two_servers):
    open_data, physionet = two_servers
    open_data.faults[PATH] = [503, ("cut", 50_000), 503]
    assert (_store.load(data_set()), physionet.requests) == (1, [])


def test_after_a_short_fault_it_returns_to_the_faster_server(two_servers, monkeypatch):
    open_data, physionet = two_servers
    monkeypatch.setattr(_transfer, "FIRST_FALLBACK_S", 0)
    monkeypatch.setattr(_request, "_CHUNK_BYTES", 4096)
    open_data.faults[PATH] = [("cut", 50_000), 503, 503]
    assert _store.load(data_set()) == 1
    assert (len(physionet.requests), len(open_data.requests)) == (1, 4)


def test_a_cut_during_the_tls_handshake_is_retried(mirror, monkeypatch, pauses_s):
    def hang_up(handler):
        handler.connection.recv(4096)

    monkeypatch.setattr(Handler, "handle", hang_up)
    monkeypatch.setenv("ECGQ_MIRROR", mirror.address.replace("http", "https"))
    with pytest.raises(eq.ECGError, match=r"cut off\. Try again.*continues where it stopped"):
        _store.load(data_set())
    assert len(pauses_s) == _transfer.MOST_TRIES - 1


def test_wrong_content_on_the_mirror_falls_back_too(two_servers):
    open_data, physionet = two_servers
    open_data.files[PATH] = random_bytes(9)
    assert (_store.load(data_set()), physionet.requests) == (1, [PATH])


def test_physionet_continues_what_the_mirror_began(two_servers):
    open_data, physionet = two_servers
    open_data.faults[PATH] = [("cut", 150_000), 403]
    assert _store.load(data_set()) == 1
    assert physionet.sent_bytes < 60_000


def test_a_mirror_that_cannot_be_reached_is_left_out(two_servers, pauses_s):
    two_servers[0].close()
    assert (_store.load(data_set(2)), pauses_s) == (2, [])


def test_ecgq_mirror_is_the_only_source(two_servers, monkeypatch):
    open_data, physionet = two_servers
    monkeypatch.setenv("ECGQ_MIRROR", f"{open_data.address}/own")
    with pytest.raises(eq.ECGError, match="status 404"):
        _store.load(data_set())
    assert not physionet.requests
    assert all(path.startswith("/own/") for path in open_data.requests)


def test_the_pauses_grow_and_start_anew_when_bytes_arrive(mirror, pauses_s):
    serve(mirror)
    mirror.faults[PATH] = [503, 500, 429, ("cut", 0), ("cut", 50_000), 503]
    assert _store.load(data_set()) == 1
    assert pauses_s == [0.5, 1, 2, 4, 0.5]


@pytest.mark.parametrize(("asked", "pause_s"), [("7", 7), ("9999", 30), ("soon", 0.5)])
def test_a_server_may_ask_for_a_longer_pause(mirror, pauses_s, asked, pause_s):
    serve(mirror)
    mirror.faults[PATH], mirror.extra_headers["Retry-After"] = [503], asked
    assert (_store.load(data_set()), pauses_s) == (1, [pause_s])


@pytest.mark.parametrize("fault", ["cut", "stall"])
def test_a_broken_connection_is_continued(mirror, monkeypatch, no_data, fault):
    monkeypatch.setattr(_request, "READ_TIMEOUT_S", 1)
    serve(mirror)
    mirror.faults[PATH] = [(fault, 50_000)] + [("cut", 10_000)] * (_transfer.MOST_TRIES + 2)
    assert _store.load(data_set()) == 1
    assert mirror.sent_bytes < 1.1 * SIZE
    assert not list(no_data.rglob("*.dat*"))


def test_the_next_run_continues(mirror):
    serve(mirror)
    leave_a_part(mirror)
    assert _store.load(data_set()) == 1
    assert mirror.sent_bytes < 60_000


@pytest.mark.parametrize("knows_range", [False, True])
def test_a_login_page_does_not_cost_the_part(mirror, knows_range):
    serve(mirror)
    leave_a_part(mirror)
    mirror.faults[PATH], mirror.knows_range = [b"<html>Log in"] * 2, knows_range
    with pytest.raises(eq.ECGError, match="HTML page"):
        _store.load(data_set())
    mirror.faults, mirror.knows_range = {}, True
    assert _store.load(data_set()) == 1
    assert mirror.sent_bytes < 60_000


def test_a_server_that_ignores_range(mirror):
    serve(mirror)
    mirror.knows_range, mirror.faults[PATH] = False, [("cut", 50_000), ("cut", 90_000)]
    assert (_store.load(data_set()), len(mirror.requests)) == (1, 3)


@pytest.mark.parametrize(
    ("old", "most_sent"),
    [
        (random_bytes(9), 1.3),
        (random_bytes(9) * 3, 1.01),
        (b"\1" + random_bytes(0)[1:], 1.3),  # only the checksum can tell
    ],
    ids=["all-of-it", "longer", "first-byte"],
)
def test_a_file_that_changed_between_two_runs(mirror, old, most_sent):
    mirror.files[PATH] = old
    mirror.faults[PATH] = [("cut", len(old) - 50_000), 410]
    with pytest.raises(eq.ECGError, match="status 410"):
        _store.load(data_set())
    serve(mirror)
    mirror.sent_bytes = 0
    assert _store.load(data_set()) == 1
    assert SIZE <= mirror.sent_bytes < most_sent * SIZE


def test_a_server_that_packs_the_file_on_the_way(mirror):
    mirror.files[PATH] = gzip.compress(random_bytes(0))
    mirror.extra_headers["Content-Encoding"] = "gzip"
    assert _store.load(data_set()) == 1


def test_sets_come_side_by_side_on_four_connections_under_one_bar(mirror, capsys):
    serve(mirror, 3, "x")
    serve(mirror, 3, "y")
    mirror.bytes_a_second = SIZE
    assert _store.load_all([data_set(3, "x"), data_set(3, "y")]) == ({"x": 3, "y": 3}, {})
    assert mirror.most_at_once == 4
    assert re.search(r"of 1\.20MB, [\d.]+[kM]B/s, \d\d:\d\d left", capsys.readouterr().err)


def test_one_missing_set_does_not_cost_the_others(mirror):
    serve(mirror, name="y")
    loaded, missing = _store.load_all([data_set(name="x"), data_set(name="y")])
    assert (list(loaded), list(missing)) == (["y"], ["x"])


def test_a_notebook_fetches_only_its_own_sets(mirror, monkeypatch):
    monkeypatch.setattr(_catalogue, "REAL", {name: data_set(name=name) for name in "xyz"})
    for name in "xyz":
        serve(mirror, name=name)
    assert eq.notebook.start("z", "x") == (1, 1)
    assert sorted(mirror.requests) == [PATH, "/z/1.0.0/0.dat"]


def test_with_no_network_no_file_is_tried(two_servers, pauses_s):
    for server in two_servers:
        server.close()
    missing = _catalogue.missing()
    assert list(missing) == list(_catalogue.REAL) and pauses_s == []
    assert all("there may be no network" in str(reason) for reason in missing.values())


def test_a_network_that_never_answers_is_not_waited_for(mirror, monkeypatch):
    never = threading.Event()
    monkeypatch.setattr(_servers, "CONNECT_TIMEOUT_S", 0.2)
    monkeypatch.setattr(requests, "head", lambda *_, **__: never.wait())
    with pytest.raises(eq.ECGError, match=r"no network.*does not answer"):
        _store.load(data_set())
    never.set()
    assert not mirror.requests


def test_a_mistyped_mirror_is_named(mirror, monkeypatch):
    monkeypatch.setenv("ECGQ_MIRROR", "my-folder")
    with pytest.raises(eq.ECGError, match="my-folder is not a web address"):
        _store.load(data_set())


def test_a_server_that_stays_down_is_not_waited_for_with_every_file(mirror):
    mirror.files |= {f"/x/1.0.0/{n}.dat": 503 for n in range(12)}
    with pytest.raises(eq.ECGError, match="status 503"):
        _store.load(data_set(12))
    assert len(mirror.requests) == 4 * _transfer.MOST_TRIES + 8 * 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_not_blamed_on_the_network(mirror, no_data):
    serve(mirror)
    (no_data / "downloads/x").mkdir(parents=True)
    (no_data / "downloads/x/0.dat.part").symlink_to("/dev/full")
    with pytest.raises(eq.ECGError, match=r"No space left.*Free some disk space") as raised:
        _store.load(data_set())
    assert "network" not in _catalogue.explanation([Missing(data_set(), raised.value)])
    assert len(mirror.requests) == 1


def another_program():
    program = (
        "import signal, test_download as test\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "test._store.load(test.data_set())"
    )
    folder = Path(__file__).parent
    return subprocess.Popen([sys.executable, "-c", program], cwd=folder, stderr=subprocess.PIPE)


@pytest.mark.parametrize("how", ["kill", "ctrl-c"] if os.name == "posix" else ["kill"])
def test_a_stopped_run_is_continued_by_one_that_waited_for_it(mirror, no_data, how):
    serve(mirror)
    mirror.faults[PATH] = [("stall", 150_000)]
    part = no_data / "downloads/x/0.dat.part"
    with another_program() as first:
        while first.poll() is None and not (part.exists() and part.stat().st_size == 150_000):
            time.sleep(0.05)
        with another_program() as second:
            said = second.stderr.read(8)
            first.kill() if how == "kill" else first.send_signal(signal.SIGINT)
            second.communicate(timeout=300)
    assert (said, second.returncode) == (b"\rWaiting", 0)
    assert _cache.read("x", "") and mirror.sent_bytes < 1.01 * SIZE


def test_nothing_is_written_after_a_stop(mirror, tmp_path):
    """A notebook's kernel lives on after Ctrl-C, and the next run may be using the file."""
    serve(mirror)
    stop = _transfer.StopSignal()
    stop.set()
    transfer = _transfer.Transfer(PATH[1:], tmp_path / "x/0.dat", SIZE, PHYSIONET)
    with pytest.raises(_transfer.Stopped):
        transfer.run([_servers.Server(mirror.address)], stop)
    assert not list(tmp_path.glob("x/*"))
