"""Where no heartbeat shows, the person comes before the electrodes. Signals are simulated."""

import numpy as np
import pytest
from test_check import save_wfdb

import ecgqlib as eq
from ecgqlib.cli import main
from ecgqlib.datasets import Fault, Heart, add_fault, simulate
from ecgqlib.methods import METHODS

WORDS = "dangerous rhythm can look the same, so someone who is unwell needs help before"


def flat_between(record, spans):
    for lead, (start, end) in spans.items():
        record = add_fault(record, Fault("flat", lead, start, end))
    return record


@pytest.mark.parametrize("method", METHODS)
def test_every_method_says_it_once_of_a_flat_line(clean, method):
    result = eq.assess(clean.with_signal(0 * clean.signal), method)
    assert str(result).count(WORDS) == result._repr_html_().count(WORDS) == 1
    assert sum(WORDS in found.message for found in result.findings) == 1


@pytest.mark.parametrize("method", METHODS)
def test_no_method_says_it_while_a_lead_still_beats(clean, method):
    dead = flat_between(clean, dict.fromkeys(clean.leads[1:], (0, 10)))
    assert WORDS not in str(eq.assess(dead, method))


@pytest.mark.parametrize(("second", "said"), [((4, 8), True), ((6, 9), False)])
def test_the_leads_must_be_flat_at_the_same_time(clean, second, said):
    record = flat_between(clean.pick(["II", "V1"]), {"II": (2, 6), "V1": second})
    assert (WORDS in str(eq.assess(record))) == said


def test_a_flat_lead_beside_one_without_samples():
    flat, empty = np.zeros(5000), np.full(5000, np.nan)
    assert WORDS in str(eq.assess([flat, empty], fs=500))
    assert WORDS not in str(eq.assess([empty, empty], fs=500))


def test_a_gap_that_begins_after_the_flat_line(clean):
    record = add_fault(clean.pick(["II", "V1"]), Fault("flat", "II", 2, 9))
    assert WORDS in str(eq.assess(add_fault(record, Fault("gap", "V1", 3, 9))))


def test_the_rules_that_look_only_at_chest_leads_say_it_of_a_nearly_flat_line(clean):
    faint = clean.with_signal(np.random.default_rng(0).normal(0, 0.005, clean.signal.shape))
    assert WORDS in str(eq.assess(faint, "kuzilek"))


@pytest.mark.parametrize("leads", [["II"], ["II", "V1"], None])
@pytest.mark.parametrize(("start_s", "end_s"), [(3, 10), (3, 17), (8, 12), (12, 16)])
def test_a_pause_is_found_even_across_windows(leads, start_s, end_s):
    record = simulate(duration_s=30)
    record = record.pick(leads or record.leads)
    silent = (record.time_s >= start_s) & (record.time_s < end_s)
    hiss = np.random.default_rng(0).normal(0, 0.01, record.signal.shape)
    result = eq.assess(record.with_signal(np.where(silent, hiss, record.signal)))
    (found,) = result.findings
    assert (found.code, found.lead) == ("not-ecg", None) and WORDS in found.message
    assert (found.start, found.end) == pytest.approx((start_s, end_s), abs=0.9)


def test_a_slow_heart_has_no_pause():
    assert eq.assess(simulate(Heart(rate_bpm=25), duration_s=60).pick(["II"])).findings == ()


def test_the_command_and_the_report_say_it(tmp_path, capsys):
    record = simulate(duration_s=200, fs=250).pick(["II"])
    for start in range(0, 200, 20):  # too many findings to give word for word
        record = add_fault(record, Fault("flat", "II", start, start + 4))
    save_wfdb(tmp_path / "pauses", record)
    noise = np.random.default_rng(0).normal(0, 0.3, record.signal.shape)
    save_wfdb(tmp_path / "noise", record.with_signal(noise))
    for name in ("pauses.hea", "noise.hea"):
        for options in ([], ["--csv"]):
            main(["check", str(tmp_path / name), *options])
            assert capsys.readouterr().out.count(WORDS) == 1
    main(["check", str(tmp_path / "pauses.hea")])
    assert f"more like it.) A {WORDS}" in capsys.readouterr().out  # beside its own finding
    main(["check", str(tmp_path), "--report", str(tmp_path / "report.html")])
    assert f"part of 2 recordings. A {WORDS}" in capsys.readouterr().out
    assert (tmp_path / "report.html").read_text("utf-8").count(WORDS) == 5  # once, and two each
