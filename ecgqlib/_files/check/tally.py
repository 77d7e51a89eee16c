"""Count the results of a run, for its summary and its exit code."""

from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath

from ecgqlib._files.check.brief import Brief
from ecgqlib._files.check.text import printable
from ecgqlib._files.check.words import cause_of, count
from ecgqlib.assessment import _CAUTION

_MAX_TEXTS_COUNTED = 1000  # so that memory does not grow when every error is different
_TEXTS_SHOWN = 3
_SUFFIXES_SHOWN = 20


class Tally:
    """How many recordings got each verdict, and why.

    `passed_over` holds the files in the searched folders that were not taken for recordings.
    """

    def __init__(self, passed_over: Iterable[PurePath] = ()) -> None:
        # Sorted by their parts, because Windows would ignore case in whole paths.
        in_order = sorted(passed_over, key=lambda path: path.parts)
        self._suffixes_passed_over = Counter(_suffix_of(path) for path in in_order)
        self.verdicts = Counter({"acceptable": 0, "unacceptable": 0, "not judged": 0})
        self._codes_by_verdict = {"unacceptable": Counter[str](), "acceptable": Counter[str]()}
        self._errors = Counter[str]()
        self._notes = Counter[str]()
        self._recordings_with_caution = 0

    def add(self, brief: Brief) -> None:
        """Count one more recording."""
        self.verdicts[brief.verdict] += 1
        if brief.error:
            _count_text(self._errors, cause_of(brief))
            return
        self._codes_by_verdict[brief.verdict].update(brief.codes)
        _count_text(self._notes, " ".join(brief.notes))
        if any(_CAUTION in line for line in brief.advice):
            self._recordings_with_caution += 1

    @property
    def exit_code(self) -> int:
        """2 if a recording was not judged, or else 1 if one is unacceptable, or else 0."""
        if self.verdicts["not judged"]:
            return 2
        if self.verdicts["unacceptable"]:
            return 1
        return 0

    def headline(self) -> str:
        """Say in one sentence how many recordings got each verdict."""
        parts = ", ".join(f"{times:,} {verdict}" for verdict, times in self.verdicts.items())
        return f"{count(self.verdicts.total(), 'recording')}: {parts}."

    def reasons(self) -> list[str]:
        """List the lines under the headline.

        Each number counts recordings, and one recording may have several findings.
        """
        return [
            *self._finding_lines(),
            *self._heart_lines(),
            *_commonest_texts("Not judged", self._errors),
            *_commonest_texts("Note", self._notes),
            *self._passed_over_lines(),
        ]

    def _finding_lines(self) -> list[str]:
        """Say, for each verdict, how many recordings have each kind of finding."""
        lines = []
        for verdict, codes in self._codes_by_verdict.items():
            if codes:
                parts = ", ".join(f"{code} {times:,}" for code, times in codes.most_common())
                lines.append(f"Findings in the {verdict}: {parts}.")
        return lines

    def _heart_lines(self) -> list[str]:
        """Warn of the recordings whose findings may come from the heart, and not from a fault."""
        lines = []
        unusual = sum(codes["rhythm"] for codes in self._codes_by_verdict.values())
        if unusual:
            recordings = count(unusual, "recording")
            lines.append(
                f"The trace is unusual in {recordings}, which may be the heart's doing (rhythm)."
            )
        if self._recordings_with_caution:
            recordings = count(self._recordings_with_caution, "recording")
            lines.append(f"No heartbeat shows in all or part of {recordings}. {_CAUTION}")
        return lines

    def _passed_over_lines(self) -> list[str]:
        """Say how many files of each suffix were passed over, if any were."""
        total = self._suffixes_passed_over.total()
        if not total:
            return []
        commonest = self._suffixes_passed_over.most_common(_SUFFIXES_SHOWN)
        parts = [f"{times:,} {suffix}" for suffix, times in commonest]
        others = total - sum(times for _, times in commonest)
        if others:
            parts.append(f"{others:,} of other kinds")
        return [
            f"Passed over {count(total, 'file')}: {', '.join(parts)}. Name one to have it tried."
        ]


def _count_text(counter: Counter[str], text: str) -> None:
    """Count an error or a note, unless it is empty, or it is new and the counter is full."""
    has_room = text in counter or len(counter) < _MAX_TEXTS_COUNTED
    if text and has_room:
        counter[text] += 1


def _commonest_texts(label: str, counter: Counter[str]) -> list[str]:
    """Give a line for each of the commonest errors or notes, and say if there are others."""
    commonest = counter.most_common(_TEXTS_SHOWN)
    lines = [f"{label} ({count(times, 'file')}): {text}" for text, times in commonest]
    if len(counter) > _TEXTS_SHOWN:
        lines.append(f"{label}: there are others, which --csv or --report lists.")
    return lines


def _suffix_of(path: PurePath) -> str:
    """Name a file's kind by its last suffix, or by the last two if it is packed, as ".tar.gz"."""
    suffixes = path.suffixes[-2:] if path.suffix.lower() == ".gz" else path.suffixes[-1:]
    return printable("".join(suffixes).lower()) or "with no suffix"
