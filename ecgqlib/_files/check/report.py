"""One self-contained HTML page: every recording in a table, and the worst of them drawn."""

import math
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path

from ecgqlib._drafts import Drafts
from ecgqlib._files.check import words
from ecgqlib._files.check.brief import Brief
from ecgqlib._files.check.formats import Entry
from ecgqlib._files.check.judge import Judge
from ecgqlib._files.check.rows import Row
from ecgqlib._files.check.tally import Tally
from ecgqlib._files.check.text import printable

MAX_DRAWN = 12
_ROWS_PER_PAGE = 100  # a browser takes seconds to lay out 10,000


class Report:
    """The report of a run. It keeps the brief of every recording, and the row of only the worst."""

    def __init__(self, path: Path, judge: Judge, files: Iterable[str]) -> None:
        self.path = path
        self._judge = judge
        # A brief has the printable form of a file's name, but drawing must open the real one.
        self._real_names = {printable(file): file for file in files if printable(file) != file}
        self._briefs: list[Brief] = []
        self._worst: list[Entry] = []

    def add(self, brief: Brief, row: Row | None) -> None:
        """Add one recording. `row` is None if the result was read back from a CSV file."""
        self._briefs.append(brief)
        if not brief.error:
            self._worst.append((brief, row))
            self._worst.sort(key=lambda entry: _worst_first(entry[0]))
            del self._worst[MAX_DRAWN:]

    def write(self, tally: Tally) -> None:
        """Draw the worst recordings, and write the page with `tally` as its summary."""
        parts = self._html_parts(tally)
        with Drafts() as drafts, drafts.open(self.path) as file:
            file.writelines(part.encode() for part in parts)

    def _html_parts(self, tally: Tally) -> Iterator[str]:
        """Fill in the template report.html. The page comes in parts, as it may be large."""
        # Imported here, because these imports nearly double the time of a run on one short file.
        from jinja2 import Environment, StrictUndefined

        from ecgqlib._files.check.pictures import pictures_of

        drawn = []
        section_numbers = {}  # for the links from the table to the pictures
        for number, (brief, row) in enumerate(self._worst, start=1):
            file = self._real_names.get(brief.file, brief.file)
            drawn.append((brief, pictures_of(file, row, self._judge)))
            section_numbers[brief.file] = number

        environment = Environment(
            autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        source = resources.files("ecgqlib._files.check").joinpath("report.html").read_text("utf-8")
        return environment.from_string(source).generate(
            method=self._judge.method,
            tally=tally,
            briefs=sorted(self._briefs, key=_worst_first),
            drawn=drawn,
            section_numbers=section_numbers,
            rows_per_page=_ROWS_PER_PAGE,
            whole_percent=_whole_percent,
            words=words,
        )


def _worst_first(brief: Brief) -> tuple[bool, bool, bool, float, int]:
    """Give a sort key that puts the worst recordings first, and those not judged last.

    An unusual rhythm comes before all others, because it scores well and must still be seen.
    """
    has_usual_rhythm = "rhythm" not in brief.codes
    return bool(brief.error), has_usual_rhythm, brief.acceptable, brief.score, -len(brief.codes)


def _whole_percent(share: float) -> int:
    """Round a share down to a whole percentage. A share that is not a number gives 0."""
    if math.isnan(share):  # possible only in a result file that someone has edited
        return 0
    return int(100 * share + 1e-6)  # without the small term, 100 * 0.29 would round down to 28
