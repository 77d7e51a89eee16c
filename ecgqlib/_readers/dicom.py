"""DICOM waveforms. Only the waveform is taken from the file, never the patient's details."""

import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pydicom
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian
from pydicom.waveforms.numpy_handler import multiplex_array

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS
from ecgqlib._readers import limits
from ecgqlib._readers.channels import is_named_as_ecg
from ecgqlib._readers.raw import Channel, Raw
from ecgqlib._types import Floats

_MOST_MIB = 1024
_MOST_DEFLATED_MIB = 2  # pydicom inflates these whole, up to a thousandfold
# SCP-ECG ("5.6.3-9-61") and MDC ("2:61") codes number the leads alike.
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d+)")
_LEADS = dict(enumerate(("I", "II", *CHEST_LEADS), 1)) | dict(
    enumerate(("III", "aVR", "aVL", "aVF"), 61)
)
_AVERAGED = re.compile(r"median|averag|representative|template", re.IGNORECASE)


def open_dicom(path: Path) -> Raw:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pydicom's warnings and errors quote the file
        try:
            return _open(path)
        except (ECGError, MemoryError):
            raise
        except Exception:
            raise ECGError(
                "It is truncated, damaged or not a DICOM file. Export the recording again."
            ) from None


def _open(path: Path) -> Raw:
    dataset = _load(path)
    groups = list(dataset.get("WaveformSequence") or [])
    if not groups:
        raise ECGError(
            "It holds no waveform: it is an image or a report, or was cut short. "
            "Export the ECG as a DICOM waveform."
        )
    strips = [
        number
        for number, group in enumerate(groups)
        if not _AVERAGED.search(str(group.get("MultiplexGroupLabel", "")))
    ]
    if not strips:
        raise ECGError("It holds only averaged beats. Export the rhythm strip.")
    number = max(strips, key=lambda number: _merit(groups[number]))
    group = groups[number]
    definitions = list(group.ChannelDefinitionSequence)
    samples, count = int(group.NumberOfWaveformSamples), int(group.NumberOfWaveformChannels)
    held = len(group.WaveformData) // (count * group.WaveformBitsAllocated // 8)
    if held < samples:
        raise limits.cut_short("it", samples, held, "samples")
    if len(definitions) != count or group.WaveformSampleInterpretation in ("MB", "AB"):
        raise ECGError("Its channels are undefined or coded as sound. Export the ECG again.")

    counts = multiplex_array(dataset, number, as_raw=True).T
    if dataset.original_encoding[1] is False:  # big-endian, which pydicom does not swap
        counts = counts.view(counts.dtype.newbyteorder(">"))
    padding = np.frombuffer(group.get("WaveformPaddingValue") or b"", counts.dtype)[:1]
    steps = np.array([[_step(channel)] for channel in definitions])
    baselines = np.array([[float(channel.get("ChannelBaseline") or 0)] for channel in definitions])

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        part = counts[list(rows), start:stop]
        values = part * steps[list(rows)] + baselines[list(rows)]
        return np.where(np.isin(part, padding), np.nan, values)

    note = f"Read the rhythm strip, one of the file's {len(groups)} groups of waveforms."
    return Raw(
        channels=tuple(_channel(channel) for channel in definitions),
        fs=float(group.get("SamplingFrequency") or 0) or None,
        samples=samples,
        read=read,
        notes=(note,) if len(groups) > 1 else (),
    )


def _load(path: Path) -> pydicom.Dataset:
    deflated = read_file_meta_info(path).get("TransferSyntaxUID") == DeflatedExplicitVRLittleEndian
    most_mib = _MOST_DEFLATED_MIB if deflated else _MOST_MIB
    if path.stat().st_size > most_mib * 2**20:
        raise ECGError(f"It is over the limit of {most_mib} MiB for its kind. Export it as EDF.")
    # From memory, because reading from a file reserves whatever length an element claims.
    return pydicom.dcmread(io.BytesIO(path.read_bytes()), specific_tags=["WaveformSequence"])


def _merit(group: pydicom.Dataset) -> tuple[bool, bool, float]:
    """An ECG before other signals, as recorded before derived, and then the most signal."""
    leads = sum(is_named_as_ecg(_channel(channel)) for channel in group.ChannelDefinitionSequence)
    seconds = group.NumberOfWaveformSamples / float(group.get("SamplingFrequency") or 1)
    return leads > 0, group.get("WaveformOriginality") != "DERIVED", leads * seconds


def _step(channel: pydicom.Dataset) -> float:
    correction = float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
    return float(channel.get("ChannelSensitivity") or 1) * correction


def _channel(channel: pydicom.Dataset) -> Channel:
    source = (channel.get("ChannelSourceSequence") or [pydicom.Dataset()])[0]
    code = _LEAD_CODE.fullmatch(str(source.get("CodeValue", "")))
    name = (code and _LEADS.get(int(code[1]))) or source.get("CodeMeaning")
    units = channel.get("ChannelSensitivityUnitsSequence")
    unit = str(units[0].get("CodeValue") or "") if units else None
    # With no sensitivity, the standard says that the samples are in no defined unit.
    return Channel(
        str(name or channel.get("ChannelLabel") or "") or None,
        unit if channel.get("ChannelSensitivity") else "counts",
    )
