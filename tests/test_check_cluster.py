"""`ecgq check --scheduler`, on a Dask cluster on loopback whose workers are real processes."""

import socket
import subprocess
import sys

import numpy as np
import pytest
from distributed import Client, LocalCluster

from ecgqlib._files.check import cluster
from ecgqlib.cli import main
from ecgqlib.datasets import simulate

ARGUMENTS = ["check", "ecgs", "--json", "--fs", "500", "--unit", "mV"]


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with LocalCluster(n_workers=0, **options) as local:
        yield local.scheduler_address


@pytest.fixture
def workers(scheduler, tmp_path_factory):
    """Two, started in another folder than the command, and with no nanny to revive them."""
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler, "--nthreads=1"]
    command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
    elsewhere = tmp_path_factory.mktemp("workers")
    started = [subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL) for _ in "ab"]
    with Client(scheduler, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    yield started
    for worker in started:
        worker.kill()
        worker.wait()


@pytest.fixture(autouse=True)
def recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ecgs").mkdir()
    (tmp_path / "ecgs/broken.edf").write_bytes(b"not an EDF file")
    for seed in range(40):
        np.save(f"ecgs/{seed:02}.npy", simulate(seed=seed).signal * (seed % 5 > 0))


@pytest.mark.parametrize("one_dies", [False, True])
def test_the_rows_equal_the_serial_runs(scheduler, workers, capsys, monkeypatch, one_dies):
    serial = main(ARGUMENTS), capsys.readouterr().out
    assert len(serial[1].splitlines()) == 41
    collected, result = [], cluster._wait_for

    def kill_a_worker_midway(client, future):
        collected.append(future.key)
        if one_dies and len(collected) == 10:
            workers[0].kill()
            workers[0].wait()
        return result(client, future)

    monkeypatch.setattr(cluster, "_wait_for", kill_a_worker_midway)
    monkeypatch.setattr(cluster, "LOOK_AHEAD", 16)  # so that work is out, and more is to come
    assert (main([*ARGUMENTS, "--scheduler", scheduler]), capsys.readouterr().out) == serial
    assert (workers[0].poll() is not None) == one_dies


def test_a_path_that_kills_every_worker_it_meets_costs_only_its_own_result(scheduler, workers):
    with Client(scheduler, set_as_default=False) as client:
        client.run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
        )
    paths = ["__import__('os')._exit(9)"]
    assert list(cluster.run_on_cluster(eval, paths, lambda _: "died", scheduler)) == ["died"]


def test_a_cluster_without_workers_does_not_hang(scheduler, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_TIMEOUT_S", 0.2)
    assert main([*ARGUMENTS, "--scheduler", scheduler]) == 2
    assert "Check that it has workers" in capsys.readouterr().err


def test_no_scheduler_at_the_address(capsys, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as ours:  # bound, so nobody else has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        assert main([*ARGUMENTS, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_an_address_that_dask_cannot_use_is_refused_before_connecting(capsys, monkeypatch):
    monkeypatch.setattr("distributed.Client", lambda *_, **__: pytest.fail("It tried to connect."))
    assert main([*ARGUMENTS, "--scheduler", "http://127.0.0.1:0"]) == 2
    assert "is not the address of a Dask scheduler" in capsys.readouterr().err


def test_without_the_extra(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*ARGUMENTS, "--scheduler", "tcp://127.0.0.1:0"]) == 2
    assert ".[dask]" in capsys.readouterr().err
