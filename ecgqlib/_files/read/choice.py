"""Which of a file's channels to read: as asked, by their names, or by what they hold."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ecgqlib._errors import ECGError
from ecgqlib._files.read import channels as named
from ecgqlib._files.read.channels import listed
from ecgqlib._files.read.content import Holds
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import STANDARD_LEADS, standard_name

_Look = Callable[[int], Holds]  # into the channel of that row


@dataclass(frozen=True)
class Choice:
    rows: list[int]
    names: list[str]
    notes: list[str]
    is_all: bool = True  # of the file's ECG, and not a selection from it


def choose(channels: Sequence[Channel], leads: Sequence[str] | None, look: _Look) -> Choice:
    names = named.names_of(channels)
    wanted = None if leads is None else _checked(leads)
    if wanted and (rows := _find(wanted, names)):
        notes = _left_out(names, rows, "not asked for")
        return Choice(rows, [names[row] for row in rows], notes, is_all=False)
    rows = named.ecg_rows(channels)
    if is_guess := not rows:
        rows = _by_content(channels, look)
        likely = [row for row, channel in enumerate(channels) if _may_be_a_lead(channel)]
        if wanted and len(rows) != len(wanted) == len(likely):
            rows = likely
    if wanted:
        _check_can_name(wanted, [names[row] for row in rows], names)
    elif not rows:
        raise ECGError(
            f"It has no ECG channel. Its channels are: {listed(names)}. By name or by heartbeat, "
            "no ECG found. If one of them is an ECG, choose it with --leads (leads= in Python)."
        )
    chosen = wanted or [names[row] for row in rows]
    notes = [f"No channel is named as an ECG; took {listed(chosen)} to be ECG."]
    notes *= is_guess and not wanted
    return Choice(rows, chosen, notes + _left_out(names, rows, "not ECG"))


def _by_content(channels: Sequence[Channel], look: _Look) -> list[int]:
    """Those with a heartbeat, and those beside them that may be leads which came off."""
    open_rows = [row for row, channel in enumerate(channels) if _is_worth_a_look(channel)]
    likely = [row for row in open_rows if _may_be_a_lead(channels[row])]
    is_blank = all(map(named.says_nothing, channels)) and len(likely) == len(channels)
    if is_blank and len(likely) in (1, 12):  # nothing that they hold could change it
        return likely
    holds = {row: look(row) for row in likely}
    beating = [row for row in likely if holds[row] is Holds.HEARTBEAT]
    if not beating:
        found = [row for row in open_rows if row not in likely and look(row) is Holds.HEARTBEAT]
        # A bad ECG is still judged, unless the file is about other things.
        may_be_bad = len(likely) == len(channels) and (is_blank or Holds.UNCLEAR in holds.values())
        return found or likely * may_be_bad
    # A lead that only drifts looks like breathing, so the leads of a standard ECG stay together.
    if len(likely) == 12 or (len(likely) == 8 and len(beating) >= 4):
        return likely
    units = {channels[row].unit for row in beating}
    return [r for r in likely if holds[r] is not Holds.OTHER_SIGNAL and channels[r].unit in units]


def _may_be_a_lead(channel: Channel) -> bool:
    """Its name says nothing, or it is in millivolts under a name that rules nothing out."""
    if named.is_something_else(channel) or named.is_on_the_scalp(channel):
        return False
    return named.says_nothing(channel) or millivolts_in(channel.unit) == 1


def _is_worth_a_look(channel: Channel) -> bool:
    if named.is_something_else(channel):
        is_mixed = re.search("(?i)e[ck]g", channel.name or "")  # an input called EMG/ECG
        return bool(is_mixed and millivolts_in(channel.unit))
    if named.is_on_the_scalp(channel):
        return millivolts_in(channel.unit) == 1  # an EEG is in microvolts
    return named.says_nothing(channel) or not channel.unit or bool(millivolts_in(channel.unit))


def _checked(leads: Sequence[str]) -> list[str]:
    given = leads.split(",") if isinstance(leads, str) else leads
    wanted = [standard_name(str(lead)) for lead in given]
    if not wanted or not all(wanted) or len(set(map(_key, wanted))) < len(wanted):
        raise ECGError("A name in --leads is empty or repeated. Give each once, as --leads I,II.")
    return wanted


def _find(wanted: list[str], names: list[str]) -> list[int]:
    """The row of each, or nothing. `A2` will do for `A2 (RAW)`, and `aVR` for `-aVR`."""
    short = [_key(re.sub(r"^-| \(.*\)$", "", name)) for name in names]
    row_of = {key: row for row, key in enumerate(short) if short.count(key) == 1}
    row_of |= {_key(name): row for row, name in enumerate(names)}
    for asked in (wanted, [" ".join(wanted)]):  # the command cuts a name at its own comma
        rows = [row_of.get(_key(name), -1) for name in asked]
        if min(rows) >= 0 and len(set(rows)) == len(rows):
            return rows
    return []


def _check_can_name(wanted: list[str], found: list[str], names: list[str]) -> None:
    """Names that the file lacks are for its leads, unless those have standard names already."""
    absent = [name for name in wanted if not _find([name], names)] or wanted
    if not found or absent != wanted or any(name in STANDARD_LEADS for name in found):
        raise ECGError(
            f"It has no lead {listed(absent)}. Choose from {listed(names)} with --leads."
        )
    if len(wanted) != len(found):
        raise ECGError(
            f"--leads gives {len(wanted)} names for {len(found)} unnamed leads. "
            f"Give one name a lead, or choose from {listed(names)}."
        )


def _left_out(names: list[str], rows: list[int], why: str) -> list[str]:
    others = [name for row, name in enumerate(names) if row not in rows]
    return [f"Left out as {why}: {listed(others)}."] if others else []


def _key(name: str) -> str:
    return listed([name]).casefold()
