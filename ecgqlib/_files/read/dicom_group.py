"""Decode one group of a DICOM waveform: channels that share a rate, a start and a length."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydicom import Dataset

from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib.dsp import runs

# SCP-ECG codes ("5.6.3-9-61") and MDC codes ("2:61") give a lead the same number.
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d+)")
_LEAD_BY_NUMBER = {
    **dict(enumerate(EIGHT_LEADS, start=1)),
    **dict(enumerate(("III", "aVR", "aVL", "aVF", "-aVR"), start=61)),
}
_AVERAGED_LABEL = re.compile(r"median|averag|representative|template", re.IGNORECASE)
_LONGEST_BEAT_S = 2
_SOUND_CODINGS = ("MB", "AB")  # µ-law and A-law
# If a true sample could equal the padding value, only a run of at least this length is padding.
_SHORTEST_PADDING_AT_AN_END_S = 0.1
_SHORTEST_PADDING_WITHIN_S = 1.0


def is_derived(group: Dataset) -> bool:
    """Tell whether a group was computed from other signals, and not recorded."""
    return bool(group.get("WaveformOriginality") == "DERIVED")


def is_averaged(group: Dataset) -> bool:
    """Tell whether a group holds an averaged beat, by its label or by its length."""
    samples = float(group.get("NumberOfWaveformSamples") or 0)
    fs = _decimal(group, "SamplingFrequency")
    if is_derived(group) and 0 < samples < _LONGEST_BEAT_S * fs:
        return True
    return bool(_AVERAGED_LABEL.search(str(group.get("MultiplexGroupLabel", ""))))


def strips_of(group: Dataset, group_number: int, byte_order: str) -> list[Strip]:
    """Make a strip of each channel of a group. `byte_order` is "<" or ">", as in NumPy."""
    definitions = list(group.get("ChannelDefinitionSequence") or [])
    channel_count = int(group.get("NumberOfWaveformChannels", len(definitions)))
    limits.check_channels(channel_count)
    coding = group.get("WaveformSampleInterpretation") or "SS"
    dtype = _sample_dtype(group, coding, byte_order)
    counts = _read_counts(group, channel_count, dtype)
    if not definitions:
        definitions = [Dataset()] * channel_count
    if len(definitions) != channel_count:
        raise ValueError("the channels and their definitions differ in number")

    fs = _decimal(group, "SamplingFrequency") or None
    padding = _padding_value(group, dtype)
    if padding is not None:
        counts = _padding_to_nan(counts, padding, fs or limits.HIGHEST_HZ)
    is_ecg = False if coding in _SOUND_CODINGS else None
    start_s = _decimal(group, "MultiplexGroupTimeOffset") / 1000

    strips = []
    for definition, channel_counts in zip(definitions, counts, strict=True):
        channel = Channel(_lead_name(definition), _unit(definition), fs, is_ecg)
        sensitivity = _decimal(definition, "ChannelSensitivity") or 1
        correction = _decimal(definition, "ChannelSensitivityCorrectionFactor") or 1
        strip = Strip(
            channel,
            channel_counts,
            step=sensitivity * correction,
            zero=_decimal(definition, "ChannelBaseline"),
            start_s=start_s,
            group=group_number,
        )
        strips.append(strip)
    return strips


def _sample_dtype(group: Dataset, coding: str, byte_order: str) -> np.dtype[Any]:
    """Give the type of a sample. A coding such as `UB` means unsigned, in one byte."""
    default_bits = 8 if coding.endswith("B") else 16
    bits = int(group.get("WaveformBitsAllocated") or default_bits)
    kind = "u" if coding.startswith("U") else "i"
    return np.dtype(f"{byte_order}{kind}{bits // 8}")


def _read_counts(group: Dataset, channel_count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Give the counts of a group, in the shape (channels, samples)."""
    held = len(group.WaveformData) // (channel_count * dtype.itemsize)
    samples = int(group.get("NumberOfWaveformSamples") or held)
    if held < samples:
        raise limits.truncation_error("it", samples, held, "samples")
    interleaved = np.frombuffer(group.WaveformData, dtype, count=samples * channel_count)
    return interleaved.reshape(-1, channel_count).T


def _padding_value(group: Dataset, dtype: np.dtype[Any]) -> int | None:
    """Give the count that the device writes where it has no sample, if it states one."""
    padding = group.get("WaveformPaddingValue")
    if padding in (None, b""):
        return None
    if isinstance(padding, int):
        return padding
    return int(np.frombuffer(padding, dtype, count=1)[0])


def _padding_to_nan(counts: NDArray[Any], padding: int, fs: float) -> NDArray[Any]:
    """Replace the padding with NaN.

    A padding value such as 0 can also be a true sample. Then only its long runs are replaced.
    """
    is_padding = counts == padding
    others = counts[~is_padding]
    if others.size and int(others.min()) - 1 <= padding <= int(others.max()) + 1:
        rows, starts, stops = runs(is_padding)
        at_an_end = (starts == 0) | (stops == counts.shape[1])
        shortest_s = np.where(at_an_end, _SHORTEST_PADDING_AT_AN_END_S, _SHORTEST_PADDING_WITHIN_S)
        is_long = stops - starts >= shortest_s * fs
        is_padding[:] = False
        for row, start, stop in zip(rows[is_long], starts[is_long], stops[is_long], strict=True):
            is_padding[row, start:stop] = True
    return np.where(is_padding, np.nan, counts) if is_padding.any() else counts


def _lead_name(definition: Dataset) -> str | None:
    """Name a channel by its code, or else by the code's text, or else by its label."""
    source = _first_item(definition, "ChannelSourceSequence")
    code = _LEAD_CODE.fullmatch(str(source.get("CodeValue", "")))
    meaning = str(source.get("CodeMeaning") or "")
    label = str(definition.get("ChannelLabel") or "")
    if code and int(code[1]) in _LEAD_BY_NUMBER:
        return _LEAD_BY_NUMBER[int(code[1])]
    if label and "unspecified" in meaning.lower():
        return label
    return meaning or label or None


def _unit(definition: Dataset) -> str | None:
    """Give a channel's unit. Its code counts first, unless only the code's text is a voltage."""
    coded_unit = _first_item(definition, "ChannelSensitivityUnitsSequence")
    code = str(coded_unit.get("CodeValue") or "")
    meaning = str(coded_unit.get("CodeMeaning") or "")
    if not _decimal(definition, "ChannelSensitivity"):
        return "counts"  # the standard says that such samples are in no defined unit
    if millivolts_in(meaning) and not millivolts_in(code):
        return meaning
    return code or None


def _first_item(dataset: Dataset, keyword: str) -> Dataset:
    """Give the first item of a sequence, or an empty item if there is none."""
    items = dataset.get(keyword)
    first: Dataset = items[0] if items else Dataset()
    return first


def _decimal(dataset: Dataset, keyword: str) -> float:
    """Read a number that is stored as text, or give 0 if it is missing.

    Some devices write a decimal comma, so the element's own bytes are parsed if it still has them.
    """
    element = dataset.get_item(keyword)
    if element is not None and isinstance(element.value, bytes):
        text = element.value.strip(b" \0").replace(b",", b".")
        return float(text or 0)
    return float(dataset.get(keyword) or 0)
