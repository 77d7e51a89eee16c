"""What a channel's name and unit say about it, and what to call it."""

import re
from collections.abc import Sequence

from ecgqlib._files.read.raw import Channel
from ecgqlib._leads import STANDARD_LEADS, standard_name

# All these patterns are matched against text in lower case.
_ECG_WORD = re.compile(r"ecg|ekg|electrocardio|elektrokardio|(?<![a-z])lead(?![a-z])")
_OTHER_LEAD = re.compile(
    r"v|(?:mod\.? ?)?v[1-9]r?|v\d-v\d"  # extra chest leads: V, V7, V4R, mod.V1, V1-V2
    r"|m[cv]l?\d|mcl|c[cms]\d|ml\d"  # monitor and Holter leads: MCL1, CM5, ML2
    r"|v[xyz]"  # the Frank system
    r"|e-?s|a-?[si]"  # the EASI system
)
# These are leads only beside standard ones. Elsewhere they are an EEG electrode, a pin or an axis.
_AMBIGUOUS_LEAD = re.compile(r"c[1-6]|d[1-4]|[xyz]")
_NOT_ECG_WORD = re.compile(
    r"(?<![a-z])(?:"
    # Other signals from the body
    r"e[emog]g|eda|gsr|ppg|bvp|pcg|pleth\w*|pulse|resp\w*|rsp|breath\w*|\w*flow|snore|s[ap]o2|co2"
    # Pressures. ART is arterial pressure, unless a word follows it.
    r"|abp|bp|cvp|pap|icp|pressure|art(?! [a-z]{4})"
    # Other sensors
    r"|temp\w*|skt|humid\w*|acc\w*|gyro\w*"
    # Values that are computed from an ECG
    r"|hr|bpm|r-?r|ibi|(?:heart)?rate|peaks?|quality|sqi|edr"
    # The recorder's state, marks and counters
    r"|status|off|leadoff|battery|events?|markers?|trigger|annotations?|labels?|time\w*|index|id"
    r")(?![a-z])"
    r"|-cal$"  # a calibration channel
)
_NOT_ECG_UNIT = re.compile(
    r"bpm|/min|mmhg|cmh2o|%|deg|°[cf]|ohm|mho|siemens|^(?:[muµμ]?s|sec\w*|hz|m?g)$"
)
# An EEG recorder starts every name with EEG, as in `EEG EKG1`.
_RECORDER_PREFIX = re.compile(r"^e[emo]g[\s_:.-]+(?=e[ck]g)")
# A place on the scalp, such as Fp1 or Cz. Its reference may follow, as in F7-A1.
_EEG_ELECTRODE = re.compile(r"(?:(?:fp|af|f[ct]?|[ct]p|po?|o|t)(?:\d{1,2}|z)|cz)(?:[-:]\w+)?")
_GENERIC_NAME = re.compile(
    r"(?:ch|chan|channel|col|column|sig|signal|data|val|values?|voltage|volts?|amplitude|raw|adc"
    r"|analog|samples?|[muµμ]v|record .*, signal)?[\s_#.-]*\d*"
)
_LONGEST_NAME = 64  # characters
_MOST_LISTED = 20  # names in one message


def is_named_as_ecg(channel: Channel) -> bool:
    """Tell whether a channel's name, or the file's format, says that it is an ECG."""
    if channel.is_ecg is not None:
        return channel.is_ecg
    name = _clean_name(channel).lower()
    is_standard = standard_name(name).removeprefix("-") in STANDARD_LEADS
    is_lead = is_standard or bool(_ECG_WORD.search(name) or _OTHER_LEAD.fullmatch(name))
    return is_lead and not is_something_else(channel)


def ecg_rows(channels: Sequence[Channel]) -> list[int]:
    """Find the channels that are named as an ECG.

    A name such as `C1` or `D3` counts too, if a standard lead has the same unit and the file
    has no EEG.
    """
    standard_units = {
        channel.unit
        for channel in channels
        if channel.unit and standard_name(_clean_name(channel)) in STANDARD_LEADS
    }
    has_eeg = any(is_eeg_electrode(channel) for channel in channels)
    rows = []
    for row, channel in enumerate(channels):
        is_ambiguous = bool(_AMBIGUOUS_LEAD.fullmatch(_clean_name(channel).lower()))
        is_beside_standard_leads = channel.unit in standard_units and not has_eeg
        if is_named_as_ecg(channel) or (is_ambiguous and is_beside_standard_leads):
            rows.append(row)
    return rows


def is_something_else(channel: Channel) -> bool:
    """Tell whether a channel's name or unit, or the file's format, says that it is not an ECG."""
    if channel.is_ecg is not None:
        return not channel.is_ecg
    name = _RECORDER_PREFIX.sub("", _clean_name(channel).lower())
    unit = (channel.unit or "").strip().lower()
    return bool(_NOT_ECG_WORD.search(name) or _NOT_ECG_UNIT.search(unit))


def is_eeg_electrode(channel: Channel) -> bool:
    """Tell whether a channel is named as an EEG electrode. An ECG may still use such an input."""
    return bool(_EEG_ELECTRODE.fullmatch(_clean_name(channel).lower()))


def says_nothing(channel: Channel) -> bool:
    """Tell whether a channel has no name, or one that fits any signal, such as `ch2`."""
    return bool(_GENERIC_NAME.fullmatch(_clean_name(channel).lower()))


def names_of(channels: Sequence[Channel]) -> list[str]:
    """Give each channel its own name, in the usual spelling. A second `ECG` becomes `ECG (2)`."""
    names = []
    taken = set()
    for row, channel in enumerate(channels):
        name = standard_name(_clean_name(channel) or f"ch{row + 1}")
        distinct_name = name
        number = 1
        while distinct_name.casefold() in taken:
            number += 1
            distinct_name = f"{name} ({number})"
        names.append(distinct_name)
        taken.add(distinct_name.casefold())
    return names


def listed(names: Sequence[str]) -> str:
    """Join names with commas, for a message.

    A comma inside a name is dropped, so that the user can copy any name into --leads.
    """
    shown = [" ".join(name.replace(",", " ").split()) for name in names[:_MOST_LISTED]]
    text = ", ".join(shown)
    if len(names) > _MOST_LISTED:
        text += f" and {len(names) - _MOST_LISTED} more"
    return text


def _clean_name(channel: Channel) -> str:
    """Shorten a channel's name, and replace the characters that could control a terminal."""
    name = (channel.name or "").strip()[:_LONGEST_NAME]
    return "".join(letter if letter.isprintable() else " " for letter in name).strip()
