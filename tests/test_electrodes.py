"""Swaps against a body whose electrode potentials are known, wired up by the leads' definitions."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.electrodes import swap_la_ll, swap_ra_la, swap_ra_ll, swap_ra_rl

RA, LA, LEG, *CHEST = np.random.default_rng(0).normal(size=(9, 50))
REVERSIBLE = [swap_ra_la, swap_ra_ll, swap_la_ll]


def recorded(ra=RA, la=LA, ll=LEG):
    leads = {"I": la - ra, "II": ll - ra, "III": ll - la}
    leads |= {"aVR": ra - (la + ll) / 2, "aVL": la - (ra + ll) / 2, "aVF": ll - (ra + la) / 2}
    leads |= {f"V{n}": chest - (ra + la + ll) / 3 for n, chest in enumerate(CHEST, 1)}
    return eq.Record(list(leads.values()), 500, list(leads), "body")


@pytest.mark.parametrize("leads", [recorded().leads, ("V2", "II", "aVL", "I")])
@pytest.mark.parametrize(
    ("swap", "wires"),
    [
        (swap_ra_la, {"ra": LA, "la": RA}),
        (swap_ra_ll, {"ra": LEG, "ll": RA}),
        (swap_la_ll, {"la": LEG, "ll": LA}),
        (swap_ra_rl, {"ra": LEG}),
    ],
)
def test_a_swap_equals_recording_with_the_wires_moved(swap, wires, leads):
    swapped = swap(recorded().pick(leads))
    assert (swapped.leads, swapped.fs, swapped.name) == (leads, 500, "body")
    assert swapped.signal == pytest.approx(recorded(**wires).pick(leads).signal)


@pytest.mark.parametrize("swap", REVERSIBLE)
def test_swapping_back_restores_every_sample_even_with_a_gap(swap):
    signal = recorded().signal.round(2)
    signal[0, 5] = np.nan
    record = recorded().with_signal(signal)
    assert np.array_equal(swap(swap(record)).signal, signal, equal_nan=True)


@pytest.mark.parametrize("swap", [*REVERSIBLE, swap_ra_rl])
def test_a_swap_keeps_the_turns(swap):
    record = eq.Record(recorded().signal, 500, recorded().leads, turns={"V1": [(0, 0.05)]})
    assert swap(record).turns == record.turns


def test_the_neutral_swap_leaves_lead_ii_exactly_flat():
    assert not swap_ra_rl(recorded())["II"].any()


def test_lead_i_alone_can_be_turned_over_and_other_channels_are_kept():
    swapped = swap_ra_la(eq.Record([LA, LEG], 500, ["I", "breathing"]))
    assert np.array_equal(swapped.signal, [-LA, LEG])


@pytest.mark.parametrize(
    ("leads", "says"), [(["I"], "needs leads I and II"), (None, "Name its leads")]
)
def test_a_swap_that_cannot_be_worked_out(leads, says):
    with pytest.raises(eq.ECGError, match=says):
        swap_la_ll(eq.Record(LA, 500, leads))
