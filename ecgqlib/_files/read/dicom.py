"""DICOM waveforms. Only the waveform is taken from the file, never the patient's details."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pydicom
from numpy.typing import NDArray
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.channels import listed, names_of
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import BEATS_NOTE, Strip, to_raw
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib.dsp import runs

_MOST_MIB = 1024
_MOST_DEFLATED_MIB = 2  # pydicom inflates these whole, up to a thousandfold
_CURVE_DATA = 0x50003000
# SCP-ECG ("5.6.3-9-61") and MDC ("2:61") codes number the leads alike.
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d+)")
_LEADS = dict(enumerate(EIGHT_LEADS, 1)) | dict(enumerate(("III", "aVR", "aVL", "aVF", "-aVR"), 61))
_AVERAGED = re.compile(r"median|averag|representative|template", re.IGNORECASE)
_LONGEST_BEAT_S = 2
_PADDING_AT_AN_END_S, _PADDING_WITHIN_S = 0.1, 1.0  # the least, where a true sample could equal it


def open_dicom(path: Path) -> Raw:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pydicom's warnings and errors quote the file
        try:
            return _open(path)
        except (ECGError, MemoryError, PermissionError):
            raise
        except Exception:
            raise ECGError(
                "It is truncated, damaged or not a DICOM file. Export the recording again."
            ) from None


def _open(path: Path) -> Raw:
    dataset = _load(path)
    groups = list(dataset.get("WaveformSequence") or [])
    if not groups:
        kind = "a curve, as before 2004" if _CURVE_DATA in dataset else "an image or a report"
        raise ECGError(
            f"It holds no waveform: it is {kind}, or was cut short. "
            "Export the ECG as a DICOM waveform."
        )
    rhythms = [group for group in groups if not _is_averaged(group)]
    if not rhythms:
        raise ECGError("It holds only averaged beats. Export the rhythm strip.")
    notes = [BEATS_NOTE] * (len(rhythms) < len(groups))
    order = ">" if dataset.original_encoding[1] is False else "<"
    strips: list[Strip] = []
    recorded: set[str] = set()
    copies = []
    for number, group in enumerate(sorted(rhythms, key=_is_derived)):
        own = _strips(group, number, order)
        for name, strip in zip(names_of([strip.channel for strip in own]), own, strict=True):
            if _is_derived(group) and name in recorded:
                copies.append(name)
                continue
            strips.append(strip)
            if not _is_derived(group):
                recorded.add(name)
    if copies:
        notes.append(f"Left out the derived copy of {listed(list(dict.fromkeys(copies)))}.")
    return replace(to_raw(strips, notes), keeps_order=len(rhythms) == 1)


def _load(path: Path) -> pydicom.Dataset:
    with path.open("rb") as file:
        has_preamble = file.read(132).endswith(b"DICM")  # older devices write the bare data set
    syntax = read_file_meta_info(path).get("TransferSyntaxUID") if has_preamble else None
    size = path.stat().st_size
    if syntax == DeflatedExplicitVRLittleEndian:
        limits.check_bytes(size, _MOST_DEFLATED_MIB, "deflated DICOM")
    limits.check_bytes(size, _MOST_MIB, "DICOM")
    # From memory, because reading from a file reserves whatever length an element claims.
    content = path.read_bytes()
    if not has_preamble:
        if content[:2] not in (b"\x08\x00", b"\x00\x08", b"\x02\x00"):
            raise ValueError("no data set starts so")
        if DeflatedExplicitVRLittleEndian.encode() in content:
            limits.check_bytes(size, _MOST_DEFLATED_MIB, "deflated DICOM")
    wanted: list[Any] = ["WaveformSequence", _CURVE_DATA]
    return pydicom.dcmread(io.BytesIO(content), force=True, specific_tags=wanted)


def _is_derived(group: pydicom.Dataset) -> bool:
    return bool(group.get("WaveformOriginality") == "DERIVED")


def _is_averaged(group: pydicom.Dataset) -> bool:
    samples, fs = _number(group, "NumberOfWaveformSamples"), _number(group, "SamplingFrequency")
    is_one_beat = _is_derived(group) and 0 < samples < _LONGEST_BEAT_S * fs
    return is_one_beat or bool(_AVERAGED.search(str(group.get("MultiplexGroupLabel", ""))))


def _strips(group: pydicom.Dataset, number: int, order: str) -> list[Strip]:
    definitions = list(group.get("ChannelDefinitionSequence") or [])
    count = int(group.get("NumberOfWaveformChannels", len(definitions)))
    limits.check_channels(count)
    coding = group.get("WaveformSampleInterpretation") or "SS"
    size = int(group.get("WaveformBitsAllocated") or (8 if coding.endswith("B") else 16)) // 8
    kind = np.dtype(f"{order}{'u' if coding.startswith('U') else 'i'}{size}")
    held = len(group.WaveformData) // (count * size)
    samples = int(group.get("NumberOfWaveformSamples") or held)
    if held < samples:
        raise limits.cut_short("it", samples, held, "samples")
    if len(definitions) not in (0, count):
        raise ValueError("it is not known which definition is whose")
    counts = np.frombuffer(group.WaveformData, kind, samples * count).reshape(-1, count).T
    fs = _number(group, "SamplingFrequency") or None
    if (padding := group.get("WaveformPaddingValue")) not in (None, b""):
        value = padding if isinstance(padding, int) else np.frombuffer(padding, kind, 1)[0]
        counts = _without_padding(counts, int(value), fs or limits.HIGHEST_HZ)
    is_sound = coding in ("MB", "AB")
    return [
        Strip(
            replace(_channel(channel), fs=fs, is_ecg=False if is_sound else None),
            own,
            step=_number(channel, "ChannelSensitivity", 1)
            * _number(channel, "ChannelSensitivityCorrectionFactor", 1),
            zero=_number(channel, "ChannelBaseline"),
            start_s=_number(group, "MultiplexGroupTimeOffset") / 1000,
            group=number,
        )
        for channel, own in zip(definitions or [pydicom.Dataset()] * count, counts, strict=True)
    ]


def _without_padding(counts: NDArray[Any], value: int, fs: float) -> NDArray[Any]:
    """A padding value such as 0 is also a true sample, so then only a long run of it is padding."""
    padded = counts == value
    others = counts[~padded]
    if others.size and int(others.min()) - 1 <= value <= int(others.max()) + 1:
        rows, firsts, stops = runs(padded)
        at_an_end = (firsts == 0) | (stops == counts.shape[1])
        long = stops - firsts >= np.where(at_an_end, _PADDING_AT_AN_END_S, _PADDING_WITHIN_S) * fs
        padded[:] = False
        for row, first, stop in zip(rows[long], firsts[long], stops[long], strict=True):
            padded[row, first:stop] = True
    return np.where(padded, np.nan, counts) if padded.any() else counts


def _channel(channel: pydicom.Dataset) -> Channel:
    source = (channel.get("ChannelSourceSequence") or [pydicom.Dataset()])[0]
    code = _LEAD_CODE.fullmatch(str(source.get("CodeValue", "")))
    meaning, label = str(source.get("CodeMeaning") or ""), str(channel.get("ChannelLabel") or "")
    if "unspecified" in meaning.lower():
        meaning = label or meaning
    name = (code and _LEADS.get(int(code[1]))) or meaning or label
    coded = (channel.get("ChannelSensitivityUnitsSequence") or [pydicom.Dataset()])[0]
    spellings = [str(coded.get(key) or "") for key in ("CodeValue", "CodeMeaning")]
    unit = next(filter(millivolts_in, spellings), spellings[0]) or None
    # With no sensitivity, the standard says that the samples are in no defined unit.
    return Channel(name or None, unit if _number(channel, "ChannelSensitivity") else "counts")


def _number(dataset: pydicom.Dataset, keyword: str, default: float = 0) -> float:
    """From the element's own bytes if need be, since some devices write a decimal comma."""
    element = dataset.get_item(keyword)
    if element is not None and isinstance(element.value, bytes) and "Number" not in keyword:
        return float(element.value.strip(b" \0").replace(b",", b".") or 0) or default
    return float(dataset.get(keyword) or 0) or default
