"""The noise records: loading small simulated ones from loopback, and taking a stretch."""

import errno
import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest
import wfdb

import ecgqlib as eq
from ecgqlib.datasets import _catalogue, _noise

# Each kind and channel is a sine of 1 mV at its own frequency, about an offset.
HZ = np.array([[5, 6], [20, 21], [1, 2]])
COUNTS = np.round(200 * np.sin(2 * np.pi * HZ[..., None] * np.arange(3600) / 360) + 50).astype(int)
NOISE = _noise.Noise(COUNTS.astype(np.int16), _simulated=True)
ON_PHYSIONET = "/nstdb/1.0.0/"


@pytest.fixture
def folder(tmp_path, monkeypatch, no_data):
    """The small records as WFDB files, taken for the published ones."""
    digest = hashlib.sha256(COUNTS.astype("<i4").tobytes()).hexdigest()
    monkeypatch.setattr(_noise, "_SHA256", digest)
    folder = tmp_path / "data/nstdb"
    folder.mkdir(parents=True)
    layout = {"fmt": ["212"] * 2, "adc_gain": [200] * 2, "baseline": [0] * 2}
    for name, counts in zip(("em", "ma", "bw"), COUNTS, strict=True):
        wfdb.wrsamp(name, 360, ["mV"] * 2, ["a", "b"], None, counts.T, write_dir=folder, **layout)
    return folder


@pytest.fixture
def served(mirror, folder):
    mirror.files.update({ON_PHYSIONET + path.name: path.read_bytes() for path in folder.iterdir()})
    return mirror


def assert_whole(noise):
    assert not noise.simulated
    np.testing.assert_allclose(
        noise.stretch("muscle", 10, 360), (COUNTS[1, 0] - 50) / 200, atol=1e-9
    )


def test_a_mirror_may_have_a_folder_a_set(mirror, folder):
    mirror.files |= {f"/nstdb/{path.name}": path.read_bytes() for path in folder.iterdir()}
    assert_whole(_noise.load_noise())


def test_it_downloads_six_files_once(served):
    for _ in range(2):
        assert_whole(_noise.load_noise())
    assert sorted(served.requests) == sorted(served.files)


@pytest.mark.parametrize("packed", [False, True])
def test_ecgq_data_comes_before_a_download(served, folder, monkeypatch, packed):
    if packed:
        shutil.make_archive(folder, "gztar", folder.parent, "nstdb")
        shutil.rmtree(folder)
    monkeypatch.setenv("ECGQ_DATA", str(folder.parent))
    assert_whole(_noise.load_noise())
    assert not served.requests


@pytest.mark.parametrize(
    ("name", "answer", "says"),
    [
        ("bw.dat", 404, "status 404"),
        ("ma.dat", bytes(300), "cut short or damaged"),
        ("ma.hea", b"not a header", "cut short or damaged"),
        ("em.dat", bytes(10800), "digest"),
    ],
    ids=["404", "short", "header", "wrong-samples"],
)
def test_a_failed_download_says_why_and_caches_nothing(served, no_data, name, answer, says):
    served.files[ON_PHYSIONET + name] = answer
    with pytest.raises(eq.ECGError, match=f"{says}.*ECGQ_DATA"):
        _noise.load_noise()
    assert not list(no_data.rglob("*.npy"))


def test_a_full_temporary_folder_is_named_and_the_download_is_kept(served, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(eq.ECGError, match="Free some disk space"):
        patch.setattr(Path, "write_bytes", no_space)
        _noise.load_noise()
    assert_whole(_noise.load_noise())
    assert len(served.requests) == 6


def test_an_unusable_temporary_folder_names_the_setting_to_change(served, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with pytest.raises(eq.ECGError, match=r"temporary file.*TMPDIR"):
        _noise.load_noise()


def test_an_incomplete_folder_names_what_it_lacks(folder, monkeypatch):
    (folder / "bw.hea").unlink()
    monkeypatch.setenv("ECGQ_DATA", str(folder.parent))
    with pytest.raises(eq.ECGError, match=r"lacks bw\.hea"):
        _noise.load_noise()


def test_offline_it_is_missing_and_asks_no_server(served, monkeypatch):
    monkeypatch.setenv("ECGQ_OFFLINE", "1")
    assert "downloads are off" in str(_catalogue.missing()["nstdb"])
    assert not served.requests


@pytest.mark.parametrize("fs", [130, 360, 500, 512.414])
@pytest.mark.parametrize(("kind", "channel", "hz"), [("motion", 1, 6), ("muscle", 0, 20)])
def test_a_stretch_is_the_same_wave_at_any_rate(kind, channel, hz, fs):
    stretch = NOISE.stretch(kind, 4, fs, start_s=1.125, channel=channel)
    expected = np.sin(2 * np.pi * hz * (1.125 + np.arange(round(4 * fs)) / fs))
    np.testing.assert_allclose(stretch[20:-20], expected[20:-20], atol=0.02)


def test_a_stretch_can_be_scaled_and_can_reach_the_end():
    stretch = NOISE.stretch("wander", 2, 500, start_s=8, rms_mv=0.3)
    assert (len(stretch), stretch.mean(), stretch.std()) == pytest.approx((1000, 0, 0.3))


@pytest.mark.parametrize(
    ("arguments", "says"),
    [(("hum", 1, 500), "Choose from"), (("muscle", 11, 500), "10 s"), (("muscle", 1, 0), "1 Hz")],
)
def test_a_stretch_that_cannot_be_had(arguments, says):
    with pytest.raises(eq.ECGError, match=says):
        NOISE.stretch(*arguments)


@pytest.mark.real_data
def test_the_stand_in_is_about_as_long_and_as_strong_as_the_real_noise():
    real, simulated = _noise.load_noise(), _catalogue.SIMULATED["nstdb"]()
    assert (real.simulated, simulated.simulated) == (False, True)
    assert (real.duration_s, simulated.duration_s) == (650_000 / 360, 1800)
    for kind in _noise.KINDS:
        rms_mv = real.stretch(kind, 1800, 360).std()
        assert simulated.stretch(kind, 1800, 360).std() == pytest.approx(rms_mv, rel=0.1)
