"""One self-contained HTML page: every recording in a table, and the worst of them drawn."""

from collections.abc import Iterable
from importlib import resources
from pathlib import Path

from ecgqlib._drafts import Drafts
from ecgqlib._files.check import words
from ecgqlib._files.check.judge import Judge
from ecgqlib._files.check.rows import Brief, Row, printable

MAX_DRAWN = 12
ROWS_A_PAGE = 100  # a browser takes seconds to lay out 10,000


def _worst_first(brief: Brief) -> tuple[bool, bool, bool, float, int]:
    usual = "rhythm" not in brief.codes  # a rhythm scores well, and must still be seen
    return bool(brief.error), usual, brief.acceptable, brief.score, -len(brief.codes)


class Report:
    """Keeps the brief of every recording, and the full row of only the worst."""

    def __init__(self, path: Path, judge: Judge, files: Iterable[str]) -> None:
        self.path = path
        self._judge = judge
        self._true_names = {printable(file): file for file in files if printable(file) != file}
        self._briefs: list[Brief] = []
        self._worst: list[tuple[Brief, Row | None]] = []

    def add(self, brief: Brief, row: Row | None) -> None:
        self._briefs.append(brief)
        if not brief.error:
            self._worst.append((brief, row))
            self._worst.sort(key=lambda entry: _worst_first(entry[0]))
            del self._worst[MAX_DRAWN:]

    def write(self, tally: words.Tally) -> None:
        # Here, because a run without a report must not wait for matplotlib.
        from jinja2 import Environment, StrictUndefined

        from ecgqlib._files.check.pictures import pictures_of

        environment = Environment(
            autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        source = resources.files("ecgqlib._files.check").joinpath("report.html").read_text("utf-8")
        page = environment.from_string(source).generate(
            method=self._judge.method,
            tally=tally,
            briefs=sorted(self._briefs, key=_worst_first),
            drawn=[
                (brief, pictures_of(self._true_names.get(brief.file, brief.file), row, self._judge))
                for brief, row in self._worst
            ],
            rows_a_page=ROWS_A_PAGE,
            words=words,
        )
        with Drafts() as drafts, drafts.open(self.path) as file:
            file.writelines(part.encode() for part in page)
