"""Which of a file's channels are ECG leads, and what to call them."""

import re
from collections.abc import Sequence

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS, standard_name
from ecgqlib._readers.raw import Channel
from ecgqlib._readers.units import millivolts_in

_ECG = re.compile(r"ecg|ekg|electrocardio|elektrokardio|(?<![a-z])lead(?![a-z])")
# Extra chest leads, monitor and Holter leads, and the Frank and EASI systems.
_OTHER_LEAD = re.compile(r"v|v[1-9]r?|v[xyz]|m[cv]l?\d|mcl|c[cms]\d|ml\d|-avr|es|as|ai")
_NOT_ECG = re.compile(
    r"(?<![a-z])(?:e[emog]g|eda|gsr|ppg|pleth\w*|resp\w*|s[ap]o2|co2|abp|art|bp|cvp|pap|icp"
    r"|pressure|temp\w*|acc\w*|gyro\w*|pulse|hr|bpm|rr|rate|peaks?|quality|status|off|events?"
    r"|markers?|trigger|annotations?|labels?|time\w*|index|id|battery|\w*flow|snore)(?![a-z])"
)
_NOT_ECG_UNIT = re.compile(r"bpm|/min|mmhg|cmh2o|%|deg|°[cf]|ohm|^(?:m?s|hz|m?g)$")
SAYS_NOTHING = re.compile(
    r"(?:ch|chan|channel|col|column|sig|signal|data|val|values?|voltage|volts?|amplitude|raw|adc"
    r"|analog|samples?|[muµμ]v|record .*, signal)?[\s_#.-]*\d*"
)
_LONGEST_NAME = 64
_MOST_LISTED = 20


def is_named_as_ecg(channel: Channel) -> bool:
    name = _label(channel).lower()
    if is_something_else(channel):
        return False
    return bool(
        standard_name(name) in STANDARD_LEADS or _ECG.search(name) or _OTHER_LEAD.fullmatch(name)
    )


def choose(
    channels: Sequence[Channel], leads: Sequence[str] | None
) -> tuple[list[int], tuple[str, ...], list[str]]:
    """The rows to read, their lead names, and notes on the choice."""
    labels = [_label(channel) or f"ch{row + 1}" for row, channel in enumerate(channels)]
    names = _distinct([standard_name(label) for label in labels])
    rows = _likely_rows(channels)
    notes = []
    if leads is not None:
        rows, chosen = _as_asked(leads, names, rows)
    elif not rows:
        raise ECGError(
            f"It has no ECG channel. Its channels are: {_listed(labels)}. "
            "If one of them is an ECG, choose it with --leads (leads= in Python)."
        )
    else:
        chosen = [names[row] for row in rows]
        if not is_named_as_ecg(channels[rows[0]]):
            notes.append(f"No channel is named as an ECG; took {_listed(chosen)} to be ECG.")
    left_out = [label for row, label in enumerate(labels) if row not in rows]
    if left_out:
        why = "not ECG" if leads is None else "not asked for"
        notes.append(f"Left out as {why}: {_listed(left_out)}.")
    return rows, tuple(chosen), notes


def _likely_rows(channels: Sequence[Channel]) -> list[int]:
    """Channels named as ECG. Failing that, those whose name says nothing or whose unit is mV."""
    named = [row for row, channel in enumerate(channels) if is_named_as_ecg(channel)]
    return named or [
        row
        for row, channel in enumerate(channels)
        if not is_something_else(channel)
        and (SAYS_NOTHING.fullmatch(_label(channel).lower()) or millivolts_in(channel.unit) == 1)
    ]


def _as_asked(
    leads: Sequence[str], names: list[str], likely: list[int]
) -> tuple[list[int], list[str]]:
    given = leads.split(",") if isinstance(leads, str) else leads
    wanted = [standard_name(str(lead)) for lead in given]
    folded = [name.casefold() for name in wanted]
    if not wanted or not all(wanted) or len(set(folded)) < len(wanted):
        raise ECGError("A name in --leads is empty or repeated. Give each once, as --leads I,II.")
    row_of = {name.casefold(): row for row, name in enumerate(names)}
    if all(name in row_of for name in folded):
        rows = [row_of[name] for name in folded]
        return rows, [names[row] for row in rows]
    if likely and not any(names[row] in STANDARD_LEADS for row in likely):
        if len(wanted) == len(likely):
            return likely, wanted
        raise ECGError(
            f"--leads gives {len(wanted)} names for {len(likely)} unnamed leads. "
            f"Give one name a lead, or choose from {_listed(names)}."
        )
    absent = [name for name in wanted if name.casefold() not in row_of]
    raise ECGError(f"It has no lead {_listed(absent)}. Choose from {_listed(names)} with --leads.")


def is_something_else(channel: Channel) -> bool:
    unit = (channel.unit or "").strip().lower()
    return bool(_NOT_ECG.search(_label(channel).lower()) or _NOT_ECG_UNIT.search(unit))


def _label(channel: Channel) -> str:
    """The channel's name, without characters that would command a terminal."""
    name = (channel.name or "").strip()[:_LONGEST_NAME]
    return "".join(letter if letter.isprintable() else " " for letter in name).strip()


def _distinct(names: list[str]) -> list[str]:
    """A second `ECG` becomes `ECG (2)`."""
    distinct: dict[str, str] = {}
    for name in names:
        candidate, number = name, 1
        while candidate.casefold() in distinct:
            number += 1
            candidate = f"{name} ({number})"
        distinct[candidate.casefold()] = candidate
    return list(distinct.values())


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
