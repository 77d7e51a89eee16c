import struct

import numpy as np
import pydicom
import pytest
from numpy.testing import assert_allclose
from pydicom import uid

import ecgqlib as eq
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._readers import example_path, find_recordings


def item(**elements):
    dataset = pydicom.Dataset()
    dataset.update(elements)
    return dataset


def group(counts, label="RHYTHM", order="<", sensitivity=2.5, **changes):
    """Leads III and V1. A count is 2.5 µV × 2, from 100 µV."""
    channels = [
        item(
            ChannelSourceSequence=[item(CodeValue=code, CodeMeaning="Ableitung")],
            ChannelSensitivity=sensitivity,
            ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
            ChannelSensitivityCorrectionFactor=2,
            ChannelBaseline=100,
        )
        for code in ("5.6.3-9-61", "2:3")
    ]
    elements = {
        "MultiplexGroupLabel": label,
        "NumberOfWaveformChannels": 2,
        "NumberOfWaveformSamples": len(counts) // 2,
        "SamplingFrequency": 500,
        "ChannelDefinitionSequence": channels,
        "WaveformBitsAllocated": 16,
        "WaveformSampleInterpretation": "SS",
    }
    dataset = item(**elements | changes)
    dataset.add_new("WaveformPaddingValue", "OW", struct.pack(f"{order}h", -32768))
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
