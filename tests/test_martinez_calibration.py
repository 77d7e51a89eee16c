"""The simulated front end against what theory gives for a sine of 1 mV at 10 Hz."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib._evaluation.martinez_calibration import FrontEnd, calibrate, passes
from ecgqlib._views.martinez_calibration import calibration_explorer

IDEAL = {"high_pass_hz": 0.001, "low_pass_hz": 249, "noise_mv": 0}


@pytest.mark.parametrize(
    ("flaw", "rho"),
    [
        ({}, 1),
        ({"noise_mv": 0.5}, (0.5 / (0.5 + 0.25)) ** 0.5),  # the sine's share of the power
        ({"mains_mv": 1}, 0.5**0.5),
        ({"high_pass_hz": 10}, np.cos(np.pi / 4)),  # ρ is the cosine of the phase shift
        ({"low_pass_hz": 10}, np.cos(np.pi / 2)),
        ({"clip_mv": 0.01}, 8**0.5 / np.pi),  # a sine against a square
    ],
)
def test_each_flaw_lowers_rho_as_theory_says(flaw, rho):
    assert calibrate(FrontEnd(**IDEAL | flaw))["sine"] == pytest.approx(rho, abs=0.02)


def test_every_wave_must_reach_the_papers_threshold():
    assert passes({"sine": 0.8, "square": 1})
    assert not passes({"sine": 0.799, "square": 1})
    assert passes(calibrate(FrontEnd()))


@pytest.mark.parametrize("flaw", [{"mains_mv": 0.3}, {"noise_mv": 0.2}, {"clip_mv": 0.05}])
def test_the_heartbeat_fails_first(flaw):
    rho = calibrate(FrontEnd(**flaw))
    assert rho["heartbeat"] < 0.8 < min(rho["sine"], rho["square"])


@pytest.mark.parametrize("band", [{"low_pass_hz": 250}, {"high_pass_hz": 0}, {"high_pass_hz": 200}])
def test_an_impossible_band(band):
    with pytest.raises(eq.ECGError, match="high-pass below the low-pass"):
        calibrate(FrontEnd(**band))


def test_every_slider_changes_the_picture(move_every_control):
    move_every_control(calibration_explorer())
