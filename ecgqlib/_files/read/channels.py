"""What a channel's name and unit say about it, and what to call it."""

import re
from collections.abc import Sequence

from ecgqlib._files.read.raw import Channel
from ecgqlib._leads import STANDARD_LEADS, standard_name

_ECG = re.compile(r"ecg|ekg|electrocardio|elektrokardio|(?<![a-z])lead(?![a-z])")
# Extra chest leads, monitor and Holter leads, and the Frank and EASI systems.
_OTHER_LEAD = re.compile(
    r"v|(?:mod\.? ?)?v[1-9]r?|v\d-v\d|v[xyz]|m[cv]l?\d|mcl|c[cms]\d|ml\d|e-?s|a-?[si]"
)
_BESIDE_STANDARD_LEADS = re.compile(r"c[1-6]|d[1-4]|[xyz]")  # elsewhere an EEG's, a pin or an axis
_NOT_ECG = re.compile(
    r"(?<![a-z])(?:e[emog]g|eda|gsr|ppg|bvp|pcg|pleth\w*|resp\w*|rsp|breath\w*|s[ap]o2|co2|abp|bp|cvp"
    r"|pap|icp|pressure|temp\w*|skt|humid\w*|acc\w*|gyro\w*|pulse|hr|bpm|r-?r|ibi|(?:heart)?rate"
    r"|peaks?|quality|status|off|events?|markers?|trigger|annotations?|labels?|time\w*|index|id"
    r"|battery|\w*flow|snore|leadoff|sqi|edr|art(?! [a-z]{4}))(?![a-z])|-cal$"
)
_NOT_ECG_UNIT = re.compile(
    r"bpm|/min|mmhg|cmh2o|%|deg|°[cf]|ohm|mho|siemens|^(?:[muµμ]?s|sec\w*|hz|m?g)$"
)
_MACHINE_PREFIX = re.compile(r"^e[emo]g[\s_:.-]+(?=e[ck]g)")  # an EEG recorder calls all EEG
_ON_THE_SCALP = re.compile(r"(?:(?:fp|af|f[ct]?|[ct]p|po?|o|t)(?:\d{1,2}|z)|cz)(?:[-:]\w+)?")
_SAYS_NOTHING = re.compile(
    r"(?:ch|chan|channel|col|column|sig|signal|data|val|values?|voltage|volts?|amplitude|raw|adc"
    r"|analog|samples?|[muµμ]v|record .*, signal)?[\s_#.-]*\d*"
)
_LONGEST_NAME = 64
_MOST_LISTED = 20


def is_named_as_ecg(channel: Channel) -> bool:
    if channel.is_ecg is not None:
        return channel.is_ecg
    name = _label(channel).lower()
    is_standard = standard_name(name).removeprefix("-") in STANDARD_LEADS
    is_lead = is_standard or _ECG.search(name) or _OTHER_LEAD.fullmatch(name)
    return bool(is_lead) and not is_something_else(channel)


def ecg_rows(channels: Sequence[Channel]) -> list[int]:
    """Those named as an ECG. `C1` or `D3` is a lead among standard ones, if it has their unit."""
    units = {c.unit for c in channels if c.unit and standard_name(_label(c)) in STANDARD_LEADS}
    is_eeg = any(map(is_on_the_scalp, channels))
    return [
        row
        for row, channel in enumerate(channels)
        if is_named_as_ecg(channel)
        or (
            channel.unit in units
            and not is_eeg
            and _BESIDE_STANDARD_LEADS.fullmatch(_label(channel).lower())
        )
    ]


def is_something_else(channel: Channel) -> bool:
    if channel.is_ecg is not None:
        return not channel.is_ecg
    name = _MACHINE_PREFIX.sub("", _label(channel).lower())
    return bool(_NOT_ECG.search(name) or _NOT_ECG_UNIT.search((channel.unit or "").strip().lower()))


def is_on_the_scalp(channel: Channel) -> bool:
    """Named as an EEG electrode, though an ECG is sometimes plugged into such an input."""
    return bool(_ON_THE_SCALP.fullmatch(_label(channel).lower()))


def says_nothing(channel: Channel) -> bool:
    return bool(_SAYS_NOTHING.fullmatch(_label(channel).lower()))


def names_of(channels: Sequence[Channel]) -> list[str]:
    """A distinct name each, in the usual spelling. A second `ECG` becomes `ECG (2)`."""
    distinct: dict[str, str] = {}
    for row, channel in enumerate(channels):
        candidate = name = standard_name(_label(channel) or f"ch{row + 1}")
        number = 1
        while candidate.casefold() in distinct:
            number += 1
            candidate = f"{name} ({number})"
        distinct[candidate.casefold()] = candidate
    return list(distinct.values())


def listed(names: Sequence[str]) -> str:
    """Without commas of their own, so that each can be given to --leads as it stands."""
    more = len(names) - _MOST_LISTED
    shown = (" ".join(name.replace(",", " ").split()) for name in names[:_MOST_LISTED])
    return ", ".join(shown) + (f" and {more} more" if more > 0 else "")


def _label(channel: Channel) -> str:
    """The channel's name, without characters that would command a terminal."""
    name = (channel.name or "").strip()[:_LONGEST_NAME]
    return "".join(letter if letter.isprintable() else " " for letter in name).strip()
