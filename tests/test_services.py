"""The files for GitHub and Binder. Neither service can be run here, so their rules are checked."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent
JOBS = yaml.safe_load((ROOT / ".github/workflows/test.yml").read_text("utf-8"))["jobs"]


def commands(job):
    return [step["run"] for step in JOBS[job]["steps"] if "run" in step]


def test_binder_is_given_one_version_of_python():
    needs = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    oldest = re.search(r'requires-python = ">=(.+)"', (ROOT / "pyproject.toml").read_text("utf-8"))
    assert f"python={oldest[1]}" in needs


@pytest.mark.skipif(sys.platform != "linux", reason="that job runs make on Linux")
def test_the_workflow_leaves_out_the_slow_tests():
    (make_test,) = (command for command in commands("test") if command.startswith("make test"))
    dry_run = [*shlex.split(make_test), "--dry-run"]
    planned = subprocess.check_output(dry_run, cwd=ROOT, text=True).replace("\\\n", " ")
    runs = [line for line in planned.splitlines() if "/pytest " in line]
    marks = [re.findall(r'-m "(.+?)"', run) for run in runs]
    assert marks == [["not thorough and not extra_data"]] * 2


def test_the_workflow_saves_the_data_even_if_the_download_times_out():
    *_, download, save = JOBS["data"]["steps"]
    assert download["run"] == "make data"
    assert download["timeout-minutes"] < JOBS["data"]["timeout-minutes"]
    assert save["uses"].startswith("actions/cache/save") and save["if"].startswith("always()")


@pytest.mark.parametrize("job", sorted(set(JOBS) - {"data"}))
def test_every_job_asks_for_the_real_data_before_it_tests(job):
    after_install = [command for command in commands(job) if not command.startswith("pip ")]
    assert after_install[0] in ("make data", "python .ci/get_data.py")


def test_asking_for_the_real_data_fails_without_it(no_data):
    done = subprocess.run([sys.executable, ROOT / ".ci/get_data.py"], capture_output=True)
    assert done.returncode == 1 and b"To get the real data" in done.stderr
