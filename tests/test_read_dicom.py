import struct

import numpy as np
import pydicom
import pytest
from numpy.testing import assert_allclose
from pydicom import uid

import ecgqlib as eq
from ecgqlib._files.check.judge import Judge
from ecgqlib._files.read import example_path, find_recordings
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.datasets import Fault, add_fault, simulate


def item(**elements):
    dataset = pydicom.Dataset()
    dataset.update(elements)
    return dataset


def group(
    counts,
    label="RHYTHM",
    order="<",
    sensitivity=2.5,
    codes=("5.6.3-9-61", "2:3"),
    padding=-32768,
    **changes,
):
    """Leads III and V1, unless other codes are given. A count is 2.5 µV × 2, from 100 µV."""
    channels = [
        item(
            ChannelSourceSequence=[item(CodeValue=code, CodeMeaning="Ableitung")],
            ChannelSensitivity=sensitivity,
            ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
            ChannelSensitivityCorrectionFactor=2,
            ChannelBaseline=100,
        )
        for code in codes
    ]
    elements = {
        "MultiplexGroupLabel": label,
        "NumberOfWaveformChannels": len(codes),
        "NumberOfWaveformSamples": len(counts) // len(codes),
        "SamplingFrequency": 500,
        "ChannelDefinitionSequence": channels,
        "WaveformBitsAllocated": 16,
        "WaveformSampleInterpretation": "SS",
    }
    dataset = item(**elements | changes)
    dataset.add_new("WaveformPaddingValue", "OW", struct.pack(f"{order}h", padding))
    dataset.add_new("WaveformData", "OW", struct.pack(f"{order}{len(counts)}h", *counts))
    return dataset


def save(path, groups, syntax=uid.ExplicitVRLittleEndian):
    dataset = item(
        SOPClassUID=uid.GeneralECGWaveformStorage,
        SOPInstanceUID="1.2.3",
        PatientName="Example^Ada",
        PatientBirthDate="19610502",
        WaveformSequence=groups,
    )
    dataset.file_meta = pydicom.FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.save_as(path, enforce_file_format=True)
    return path


@pytest.mark.parametrize("syntax", uid.UncompressedTransferSyntaxes)
def test_the_rhythm_strip_is_read_in_millivolts(tmp_path, syntax):
    order = "<" if syntax.is_little_endian else ">"
    groups = [group([0] * 20, "MEDIAN BEAT"), group([180, -20, -220, -32768], order=order)]
    path = save(tmp_path / "IM0001", groups, syntax)
    record = eq.read(path)
    assert (record.name, record.fs, record.leads) == ("IM0001", 500, ("III", "V1"))
    assert_allclose(record.signal, [[1, -1], [0, np.nan]])
    assert list(find_recordings(tmp_path)) == [path]
    assert "Ada" not in str(vars(record))


def test_the_example_matches_its_bytes():
    content = example_path().read_bytes()
    start = content.index(b"\x00\x54\x10\x10OW") + 12  # the first Waveform Data element
    counts = np.frombuffer(content, "<i2", 120_000, start).reshape(-1, 12).T
    record = eq.read(example_path())
    assert (record.fs, record.leads) == (1000, STANDARD_LEADS)
    assert_allclose(record.signal, counts * 0.00125)
    assert_allclose(record["III"], record["II"] - record["I"], atol=0.003)


@pytest.mark.parametrize(
    ("groups", "says"),
    [
        ([], "no waveform"),
        ([group([1, 2, 3, 4], "Median beat")], "only averaged beats"),
        ([group([1, 2, 3, 4], NumberOfWaveformSamples=4_000_000_000)], "claims 4,000,000,000"),
        ([group([1, 2, 3, 4], NumberOfWaveformChannels=0)], "damaged"),
        ([group([1, 2, 3, 4], SamplingFrequency=None)], "--fs"),
        ([group([1, 2, 3, 4], sensitivity=None)], "--unit"),
    ],
)
def test_damaged_waveforms(tmp_path, groups, says):
    with pytest.raises(eq.ECGError, match=rf"r\.dcm: .*{says}"):
        eq.read(save(tmp_path / "r.dcm", groups))


@pytest.mark.parametrize("kept", [100, 1000, 100_000])
def test_a_truncated_file(tmp_path, kept):
    (tmp_path / "r.dcm").write_bytes(example_path().read_bytes()[:kept])
    with pytest.raises(eq.ECGError, match=r"truncated|cut short"):
        eq.read(tmp_path / "r.dcm")


CODES = dict(zip(STANDARD_LEADS, (1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), strict=True))


def strip(record, leads, start_s, end_s, **changes):
    counts = np.round((record.pick(leads).cut(start_s, end_s).signal - 0.1) * 200).astype(int)
    codes = [f"2:{CODES[lead]}" for lead in leads]
    return group(counts.T.ravel(), codes=codes, MultiplexGroupTimeOffset=1000 * start_s, **changes)


def in_turn(record, turn_s=2.5, every_s=2.5):
    leads = np.reshape(STANDARD_LEADS, (4, 3)).tolist()
    return [strip(record, own, n * every_s, n * every_s + turn_s) for n, own in enumerate(leads)]


@pytest.mark.parametrize(("turn_s", "every_s"), [(2.5, 2.5), (2.5, 4), (10, 10), (5, 20)])
@pytest.mark.parametrize("rhythm", [False, True])
def test_leads_recorded_in_turn_are_judged_at_their_own_times(tmp_path, turn_s, every_s, rhythm):
    whole = simulate(duration_s=3 * every_s + turn_s)
    for dead in (False, True):
        saved = add_fault(whole, Fault("flat", "V2", 0, whole.duration_s)) if dead else whole
        groups = (
            in_turn(saved, turn_s, every_s) + [strip(saved, ["II"], 0, saved.duration_s)] * rhythm
        )
        record = eq.read(save(tmp_path / "r.dcm", groups))
        known = ~np.isnan(record.signal)
        assert record.leads == STANDARD_LEADS
        assert known[[0, 2, 11]].sum() == 3 * turn_s * 500 and known[1].all() == rhythm
        assert_allclose(record.signal[known], saved.signal[known], atol=0.0026)
        result = eq.assess(record)
        assert {(f.code, f.lead) for f in result.findings} == ({("flat", "V2")} if dead else set())
        assert result.acceptable or dead
        assert ("V2" in result.bad_leads) == dead
        assert Judge()(str(tmp_path / "r.dcm"))["score"] == result.score


def test_turns_outlast_a_cut_and_a_pick_and_hide_no_true_gap(tmp_path, clean):
    record = eq.read(save(tmp_path / "r.dcm", in_turn(clean)))
    assert not eq.assess(record.cut(2.5, 10).pick(["I", "aVL", "V1", "V5"])).findings
    signal = record.signal.copy()
    signal[7, 2700:2900] = np.nan
    (found,) = eq.assess(record.with_signal(signal)).findings
    assert (found.code, found.lead, found.start, found.end) == ("gap", "V2", 5.4, 5.8)


def test_a_record_rebuilt_from_its_public_fields_is_judged_the_same(tmp_path, clean):
    whole = eq.read(save(tmp_path / "r.dcm", in_turn(clean)))
    for record in (whole, whole.cut(2.5, 10), whole.pick(["I", "aVL", "V1", "V5"])):
        assert not [name for name in vars(record) if name.startswith("_")]
        assert eq.assess(eq.Record(**vars(record))) == eq.assess(record)
        assert eq.assess(record).score > 0.9
    assert not eq.assess(eq.Record(whole.signal, whole.fs, whole.leads)).acceptable


def test_flat_lines_in_turn_get_the_caution(tmp_path, clean):
    record = eq.read(save(tmp_path / "r.dcm", in_turn(clean.with_signal(0 * clean.signal))))
    assert "needs help" in str(eq.assess(record))


def test_a_stump_of_a_lead_and_a_pause_in_all_are_gaps_and_no_turns(tmp_path, clean):
    for groups, lost in [
        ([strip(clean, ["I", "II"], 0, 10), strip(clean, ["V2"], 0, 0.2)], {"V2"}),
        ([strip(clean, ["I", "II"], 0, 3), strip(clean, ["I", "II"], 7, 10)], {"I", "II"}),
    ]:
        result = eq.assess(eq.read(save(tmp_path / "r.dcm", groups)))
        assert {found.lead for found in result.findings if found.code == "gap"} == lost
    groups[1].MultiplexGroupTimeOffset = 9e7
    with pytest.raises(eq.ECGError, match="25 hours apart"):
        eq.read(save(tmp_path / "r.dcm", groups))


def test_derived_groups_add_leads_but_replace_none(tmp_path, clean):
    groups = [
        strip(
            clean.with_signal(clean.signal / 2), ["II", "III"], 0, 10, WaveformOriginality="DERIVED"
        ),
        strip(clean, ["V1"], 0, 1.2, WaveformOriginality="DERIVED"),
        strip(clean, ["I", "II"], 0, 10),
    ]
    record = eq.read(save(tmp_path / "r.dcm", groups))
    assert_allclose(record.signal, clean.signal[:3] / [[1], [1], [2]], atol=0.0026)
    assert record.notes == ("Left out the averaged beats.", "Left out the derived copy of II.")


def test_only_long_runs_of_zero_are_padding(tmp_path):
    counts = np.tile([[0, 7], [-5, 0], [0, 0], [9, -3]], (500, 1))
    counts[-101], counts[-100:, 0] = 1, 0
    record = eq.read(save(tmp_path / "r.dcm", [group(counts.ravel(), padding=0)]))
    expected = counts.T / 200 + 0.1
    expected[0, -100:] = np.nan
    assert_allclose(record.signal, expected)


def test_as_older_devices_write_it(tmp_path):
    old = group([180, -20, -220, 180], codes=("5.6.3-9-1", "5.6.3-9-65"))
    del old.WaveformSampleInterpretation, old.NumberOfWaveformChannels, old.MultiplexGroupLabel
    for channel in old.ChannelDefinitionSequence:
        channel.ChannelSensitivityUnitsSequence = [item(CodeValue="1", CodeMeaning="microvolt")]
    dataset = item(SOPClassUID=uid.TwelveLeadECGWaveformStorage, WaveformSequence=[old])
    dataset.save_as(path := tmp_path / "ECG001", implicit_vr=True)  # with no preamble
    path.write_bytes(path.read_bytes().replace(b"2.5 ", b"2,5 "))
    assert list(find_recordings(tmp_path)) == [path]
    record = eq.read(path)
    assert record.leads == ("I", "aVR")
    assert_allclose(record.signal, [[1, -1], [0, -1]])
