"""What holds for every paper's method."""

import copy
from dataclasses import fields

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.methods import kuzilek, langley, maan, martinez, redmond


@pytest.mark.parametrize("method", [langley, redmond, maan, martinez, kuzilek])
@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf, "1"])
def test_any_threshold_is_refused_or_gives_an_explained_verdict(clean, method, value):
    for field in fields(method.Thresholds):
        try:
            result = method.assess(clean, method.Thresholds(**{field.name: value}))
        except eq.ECGError as error:
            assert field.name in str(error)
        else:
            assert np.isfinite(result.score), field.name
            assert result.acceptable or result.findings, field.name


@pytest.mark.parametrize("method", ["redmond", "maan", "martinez", "kuzilek"])
def test_a_gap_in_a_channel_that_the_method_never_reads_is_ignored(clean, method):
    signal = np.vstack([clean.signal, np.full(5000, np.nan)])
    record = eq.Record(signal, clean.fs, [*clean.leads, "breath"])
    assert eq.assess(record, method) == eq.assess(clean, method)


@pytest.mark.parametrize("method", ["langley", "martinez"])
def test_work_that_is_shared_follows_a_change_of_the_record(clean, method):
    drift = eq.datasets.Fault("drift", "V1", 2, 8)
    record = eq.datasets.add_fault(clean, drift)
    before = eq.assess(record, method)
    record.fs = 250
    after = eq.assess(record, method)
    assert before.findings != after.findings
    assert after == eq.assess(eq.Record(record.signal, 250, record.leads), method)


def test_work_is_not_shared_for_samples_that_can_be_changed(clean):
    record = copy.deepcopy(clean)
    record.signal[7] += 8 * np.sin(record.time_s)
    assert not eq.assess(record, "langley").acceptable
    record.signal[7] = clean.signal[7]
    assert eq.assess(record, "langley") == eq.assess(clean, "langley")
