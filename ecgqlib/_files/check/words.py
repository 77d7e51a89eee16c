"""The result for one recording, in plain words."""

from pathlib import PurePath

from ecgqlib._files.check.brief import Brief
from ecgqlib._findings import clock

_MAX_PARTIAL_SHARE = 0.999  # so that a recording with a small loss is never "100.0% usable"


def in_full(brief: Brief) -> str:
    """Describe a result in several lines, for a recording that is checked alone."""
    return "\n  ".join([headline(brief), *details(brief)])


def headline(brief: Brief) -> str:
    """Give the file's name, its verdict and its score."""
    if brief.error:
        return f"{brief.file}: not judged"
    return f"{brief.file}: {brief.verdict} ({score_words(brief)})"


def details(brief: Brief) -> list[str]:
    """List the lines under the headline: what is usable and what to fix, or else the error."""
    if brief.error:
        return [cause_of(brief)]
    lines = []
    if usable := usable_words(brief):
        lines.append(usable)
    if brief.bad_leads:
        lines.append(f"Bad leads: {', '.join(brief.bad_leads)}.")
    if brief.advice:
        lines += brief.advice
    elif brief.acceptable:
        lines.append("Nothing to fix.")
    lines += [f"Note: {note}" for note in brief.notes]
    return lines


def in_one_line(brief: Brief) -> str:
    """Describe a result in one line, whose columns line up with those of other recordings."""
    if brief.error:
        score = ""
        reasons = cause_of(brief)
    else:
        score = f"{brief.score:.2f}"
        reasons = ", ".join(brief.codes)
    line = f"{brief.verdict:<12} {score:>5}  {brief.file}"
    return f"{line}: {reasons}" if reasons else line


def score_words(brief: Brief) -> str:
    """Give the score, after words that say which kind of score it is."""
    name = "probability of acceptable" if brief.method == "combined" else f"{brief.method} score"
    return f"{name} {brief.score:.2f}"


def usable_words(brief: Brief) -> str:
    """Say how much of the recording is usable. Give "" if all of it is, or none of it."""
    if not brief.longest_usable or brief.usable_share is None or brief.usable_share == 1:
        return ""
    start_s, end_s = brief.longest_usable
    share = min(brief.usable_share, _MAX_PARTIAL_SHARE)
    return (
        f"{share:.1%} is usable; "
        f"the longest usable stretch is from {clock(start_s)} to {clock(end_s)}."
    )


def cause_of(brief: Brief) -> str:
    """Give the error without the file's name in front."""
    return brief.error.removeprefix(f"{PurePath(brief.file).name}: ")


def count(number: int, noun: str) -> str:
    """Write a number with its noun, as "1 file" or "1,200 files"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
