"""Choose the channels to read: as the user asks, by their names, or by what they hold."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ecgqlib._errors import ECGError
from ecgqlib._files.read.channels import (
    ecg_rows,
    is_eeg_electrode,
    is_something_else,
    listed,
    names_of,
    says_nothing,
)
from ecgqlib._files.read.content import Holds
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import EIGHT_LEADS, STANDARD_LEADS, standard_name

_ContentOf = Callable[[int], Holds]  # reads the channel in that row, and tells what it holds
_MINUS_OR_BRACKETS = re.compile(r"^-| \(.*\)$")


@dataclass(frozen=True)
class Choice:
    """The chosen channels: their rows in the file, their names, and notes for the user."""

    rows: list[int]
    names: list[str]
    notes: list[str]
    is_all: bool = True  # False if the user selected channels by name


def choose(
    channels: Sequence[Channel], leads: Sequence[str] | None, content_of: _ContentOf
) -> Choice:
    """Choose the channels to read. `leads` is the user's argument, which selects or names them."""
    if leads is None:
        return _all_ecg_channels(channels, content_of)
    wanted = _checked_names(leads)
    names = names_of(channels)
    rows = _find_rows(wanted, names)
    if not rows:
        return _ecg_channels_renamed(channels, wanted, content_of)
    notes = _left_out_notes(names, rows, "not asked for")
    return Choice(rows, [names[row] for row in rows], notes, is_all=False)


def _all_ecg_channels(channels: Sequence[Channel], content_of: _ContentOf) -> Choice:
    """Choose the channels that are named as an ECG, or else those that look like one."""
    names = names_of(channels)
    named_rows = ecg_rows(channels)
    rows = named_rows or _rows_by_content(channels, content_of)
    if not rows:
        raise ECGError(
            f"It has no ECG channel. Its channels are: {listed(names)}. By name or by heartbeat, "
            "no ECG found. If one of them is an ECG, choose it with --leads (leads= in Python)."
        )
    chosen_names = [names[row] for row in rows]
    notes = []
    if not named_rows:
        notes.append(f"No channel is named as an ECG; took {listed(chosen_names)} to be ECG.")
    notes += _left_out_notes(names, rows, "not ECG")
    return Choice(rows, chosen_names, notes)


def _ecg_channels_renamed(
    channels: Sequence[Channel], wanted: list[str], content_of: _ContentOf
) -> Choice:
    """Choose the ECG channels, and give them the user's names, which the file does not have."""
    names = names_of(channels)
    rows = ecg_rows(channels)
    if not rows:
        rows = _rows_by_content(channels, content_of)
        likely = _likely_rows(channels)
        if len(rows) != len(wanted) and len(likely) == len(wanted):
            rows = likely  # the user gave one name for each of these
    _check_can_rename([names[row] for row in rows], wanted, names)
    return Choice(rows, wanted, _left_out_notes(names, rows, "not ECG"))


def _rows_by_content(channels: Sequence[Channel], content_of: _ContentOf) -> list[int]:
    """Find the channels with a heartbeat, and those beside them that may be leads that came off."""
    likely = _likely_rows(channels)
    all_are_likely = len(likely) == len(channels)
    is_unnamed_file = all_are_likely and all(says_nothing(channel) for channel in channels)
    if is_unnamed_file and len(channels) in (1, len(STANDARD_LEADS)):
        # The rules below would choose them all, whatever they hold. Without the detector, such a
        # file is read about eight times faster.
        return likely

    holds = {row: content_of(row) for row in likely}
    if Holds.HEARTBEAT in holds.values():
        return _leads_beside_a_heartbeat(channels, holds)

    unlikely = [
        row
        for row, channel in enumerate(channels)
        if row not in likely and _is_worth_examining(channel)
    ]
    with_heartbeat = [row for row in unlikely if content_of(row) is Holds.HEARTBEAT]
    if with_heartbeat:
        return with_heartbeat

    # With no heartbeat anywhere, it may be a bad ECG. It is judged unless it records other things.
    if is_unnamed_file or (all_are_likely and Holds.UNCLEAR in holds.values()):
        return likely
    return []


def _leads_beside_a_heartbeat(channels: Sequence[Channel], holds: dict[int, Holds]) -> list[int]:
    """Choose among the likely rows, which are the keys of `holds`. Some have a heartbeat."""
    with_heartbeat = [row for row in holds if holds[row] is Holds.HEARTBEAT]
    # A lead that only drifts looks like breathing, so the leads of a standard ECG stay together.
    if len(holds) == len(STANDARD_LEADS):
        return list(holds)
    if len(holds) == len(EIGHT_LEADS) and len(with_heartbeat) >= len(holds) / 2:
        return list(holds)
    ecg_units = {channels[row].unit for row in with_heartbeat}
    return [
        row
        for row in holds
        if holds[row] is not Holds.OTHER_SIGNAL and channels[row].unit in ecg_units
    ]


def _likely_rows(channels: Sequence[Channel]) -> list[int]:
    return [row for row, channel in enumerate(channels) if _is_likely_a_lead(channel)]


def _is_likely_a_lead(channel: Channel) -> bool:
    """Tell whether a channel has a name that says nothing, or a neutral name and the unit mV."""
    if is_something_else(channel) or is_eeg_electrode(channel):
        return False
    return says_nothing(channel) or millivolts_in(channel.unit) == 1


def _is_worth_examining(channel: Channel) -> bool:
    """Tell whether a channel that is not likely a lead could still be one."""
    is_voltage = millivolts_in(channel.unit) is not None
    if is_something_else(channel):
        # An input for several kinds of signal may be called EMG/ECG.
        return is_voltage and bool(re.search("(?i)e[ck]g", channel.name or ""))
    if is_eeg_electrode(channel):
        return millivolts_in(channel.unit) == 1  # an EEG would be in microvolts
    return is_voltage or not channel.unit


def _checked_names(leads: Sequence[str]) -> list[str]:
    """Give the user's names in their usual spelling, and refuse an empty or repeated one."""
    given = leads.split(",") if isinstance(leads, str) else leads
    wanted = [standard_name(str(lead)) for lead in given]
    has_repeats = len({_comparable(name) for name in wanted}) < len(wanted)
    if not wanted or "" in wanted or has_repeats:
        raise ECGError("A name in --leads is empty or repeated. Give each once, as --leads I,II.")
    return wanted


def _find_rows(wanted: list[str], names: list[str]) -> list[int]:
    """Find the row of each wanted name. The list is empty unless all are found."""
    row_by_name = _row_by_name(names)
    # The command line splits at commas, so several names may be the parts of one that had commas.
    rejoined = [" ".join(wanted)]
    for asked in (wanted, rejoined):
        keys = [_comparable(name) for name in asked]
        rows = [row_by_name[key] for key in keys if key in row_by_name]
        if len(set(rows)) == len(asked):
            return rows
    return []


def _row_by_name(names: list[str]) -> dict[str, int]:
    """Map each name to its row. `A2` also finds `A2 (RAW)`, and `aVR` finds `-aVR`, if unique."""
    short_names = [_comparable(_MINUS_OR_BRACKETS.sub("", name)) for name in names]
    by_short_name = {
        name: row for row, name in enumerate(short_names) if short_names.count(name) == 1
    }
    by_full_name = {_comparable(name): row for row, name in enumerate(names)}
    return by_short_name | by_full_name


def _check_can_rename(ecg_names: list[str], wanted: list[str], names: list[str]) -> None:
    """Refuse the wanted names unless they can be meant as new names for the ECG channels.

    They cannot if the file has some of them, or if its leads have standard names already.
    """
    absent = [name for name in wanted if not _find_rows([name], names)]
    file_has_some = 0 < len(absent) < len(wanted)
    has_standard_names = any(name in STANDARD_LEADS for name in ecg_names)
    if not ecg_names or file_has_some or has_standard_names:
        raise ECGError(
            f"It has no lead {listed(absent or wanted)}. Choose from {listed(names)} with --leads."
        )
    if len(wanted) != len(ecg_names):
        raise ECGError(
            f"--leads gives {len(wanted)} names for {len(ecg_names)} unnamed leads. "
            f"Give one name a lead, or choose from {listed(names)}."
        )


def _left_out_notes(names: list[str], rows: list[int], reason: str) -> list[str]:
    """Say which channels are not in `rows`, if there are any."""
    others = [name for row, name in enumerate(names) if row not in rows]
    return [f"Left out as {reason}: {listed(others)}."] if others else []


def _comparable(name: str) -> str:
    """Give a name as messages list it, in lower case, so that the user can type either form."""
    return listed([name]).casefold()
