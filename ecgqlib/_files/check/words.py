"""Results in plain words: one recording, a line among many, and the summary."""

from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath

from ecgqlib._files.check.rows import Brief, printable
from ecgqlib._findings import clock
from ecgqlib.assessment import _CAUTION

_MAX_CAUSES = 1000  # counted, so that memory stays level when every error is different
_CAUSES_SHOWN = 3
_SUFFIXES_SHOWN = 20


def in_full(brief: Brief) -> str:
    if brief.error:
        return f"{brief.file}: not judged\n  {cause_of(brief)}"
    lines = [f"{brief.file}: {brief.verdict} ({score_words(brief)})"]
    if usable := usable_words(brief):
        lines.append(usable)
    if brief.bad_leads:
        lines.append(f"Bad leads: {', '.join(brief.bad_leads)}.")
    lines += brief.advice or ["Nothing to fix."] * brief.acceptable
    lines += [f"Note: {note}" for note in brief.notes]
    return "\n  ".join(lines)


def in_one_line(brief: Brief) -> str:
    score = "" if brief.error else f"{brief.score:.2f}"
    reasons = cause_of(brief) or ", ".join(brief.codes)
    return f"{brief.verdict:<12} {score:>5}  {brief.file}" + (f": {reasons}" if reasons else "")


def score_words(brief: Brief) -> str:
    name = "probability of acceptable" if brief.method == "combined" else f"{brief.method} score"
    return f"{name} {brief.score:.2f}"


def usable_words(brief: Brief) -> str:
    """Nothing if all of it is usable, or none."""
    if not brief.longest_usable or brief.usable_share in (None, 1):
        return ""
    start, end = map(clock, brief.longest_usable)
    share = min(brief.usable_share or 0, 0.999)  # a little lost must not round to none
    return f"{share:.1%} is usable; the longest usable stretch is from {start} to {end}."


def cause_of(brief: Brief) -> str:
    """The error without the file's name in front."""
    return brief.error.removeprefix(f"{PurePath(brief.file).name}: ")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Tally:
    """How many recordings got each verdict, and why."""

    def __init__(self, passed_over: Iterable[PurePath] = ()) -> None:
        in_order = sorted(passed_over, key=lambda path: path.parts)  # Windows would ignore case
        self._passed_over = Counter(_suffix_of(path) for path in in_order)
        self.verdicts = Counter({"acceptable": 0, "unacceptable": 0, "not judged": 0})
        self._codes = {"acceptable": Counter[str](), "unacceptable": Counter[str]()}
        self._causes = Counter[str]()
        self._notes = Counter[str]()
        self._cautions = 0

    def add(self, brief: Brief) -> None:
        self.verdicts[brief.verdict] += 1
        if not brief.error:
            self._codes[brief.verdict].update(brief.codes)
            self._cautions += any(_CAUTION in line for line in brief.advice)
        counter = self._causes if brief.error else self._notes
        text = cause_of(brief) or " ".join(brief.notes)
        if text and (text in counter or len(counter) < _MAX_CAUSES):
            counter[text] += 1

    @property
    def exit_code(self) -> int:
        return 2 if self.verdicts["not judged"] else 1 if self.verdicts["unacceptable"] else 0

    def headline(self) -> str:
        parts = ", ".join(f"{times:,} {verdict}" for verdict, times in self.verdicts.items())
        return f"{count(self.verdicts.total(), 'recording')}: {parts}."

    def reasons(self) -> list[str]:
        """Each count is of recordings, and one recording may have several findings."""
        lines = [
            f"Findings in the {verdict}: "
            + ", ".join(f"{code} {times:,}" for code, times in self._codes[verdict].most_common())
            + "."
            for verdict in ("unacceptable", "acceptable")
            if self._codes[verdict]
        ]
        if unusual := sum(codes["rhythm"] for codes in self._codes.values()):
            where = count(unusual, "recording")
            lines.append(
                f"The trace is unusual in {where}, which may be the heart's doing (rhythm)."
            )
        if self._cautions:
            where = count(self._cautions, "recording")
            lines.append(f"No heartbeat shows in all or part of {where}. {_CAUTION}")
        for label, counter in (("Not judged", self._causes), ("Note", self._notes)):
            commonest = counter.most_common(_CAUSES_SHOWN)
            lines += [f"{label} ({count(times, 'file')}): {text}" for text, times in commonest]
            if len(counter) > _CAUSES_SHOWN:
                lines.append(f"{label}: there are others, which --csv or --report lists.")
        if self._passed_over:
            commonest = self._passed_over.most_common(_SUFFIXES_SHOWN)
            kinds = [f"{times:,} {suffix}" for suffix, times in commonest]
            if rest := self._passed_over.total() - sum(times for _, times in commonest):
                kinds.append(f"{rest:,} of other kinds")
            lines.append(
                f"Passed over {count(self._passed_over.total(), 'file')}: {', '.join(kinds)}. "
                "Name one to have it tried."
            )
        return lines


def _suffix_of(path: PurePath) -> str:
    suffixes = path.suffixes[-2:] if path.suffix.lower() == ".gz" else path.suffixes[-1:]
    return printable("".join(suffixes).lower()) or "with no suffix"
