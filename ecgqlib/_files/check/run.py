"""One run of `ecgq check`, from its paths to its exit code."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check import outputs, words
from ecgqlib._files.check.brief import Brief, brief_of
from ecgqlib._files.check.execute import run_on_paths
from ecgqlib._files.check.formats import CSV_HEADER, Kind, to_line
from ecgqlib._files.check.inputs import expand_patterns, find_inputs, recording_key
from ecgqlib._files.check.judge import Judge, row_for_a_crash
from ecgqlib._files.check.report import Report
from ecgqlib._files.check.result_file import ResultFile, open_result_file
from ecgqlib._files.check.rows import Row
from ecgqlib._files.check.tally import Tally
from ecgqlib._files.check.text import printable

_EXIT_AFTER_CTRL_C = 130  # as in a shell: 128, plus the number of the signal


def check_files(
    paths: Sequence[str],
    *,
    method: str = "combined",
    fs: float | None = None,
    unit: str | None = None,
    leads: tuple[str, ...] | None = None,
    kind: Kind | None = None,
    output: Path | None = None,
    resume: bool = False,
    report_path: Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> int:
    """Run `ecgq check` with the options that docs/command.md describes, and give its exit code.

    Rows of `kind` go to `output`, or else to stdout. With neither, stdout gets plain words.
    The message of any `ECGError` is safe to print on a terminal.
    """
    judge = Judge(method=method, fs=fs, unit=unit, leads=leads)
    settings = _Settings(kind, output, resume, report_path, jobs, scheduler)
    try:
        outputs.check_targets(output, report_path, resume=resume)
        return _Run(expand_patterns(paths), judge, settings).check_all()
    except ECGError as error:  # it may quote a file name
        raise ECGError(printable(str(error))) from error
    except BrokenPipeError:  # the command ends quietly on this one
        raise
    except OSError as error:  # a traceback exits with 1, which would look like "unacceptable"
        raise ECGError(
            f"The results could not be written ({error}). Check the name and the free space."
        ) from error


@dataclass(frozen=True)
class _Settings:
    """The options that say where the work is done and where it is saved. They change no result."""

    kind: Kind | None
    output: Path | None
    resume: bool
    report_path: Path | None
    jobs: int
    scheduler: str | None

    @property
    def prints_rows(self) -> bool:
        """Whether stdout gets rows of JSON or CSV, and so must get nothing else."""
        return self.kind is not None and self.output is None


class _Run:
    """The recordings that one run must judge, and its results so far."""

    def __init__(self, paths: list[str], judge: Judge, settings: _Settings) -> None:
        own_outputs = [path for path in (settings.output, settings.report_path) if path]
        inputs = find_inputs(paths, own_outputs)
        if not inputs.files and not inputs.folder_errors:
            raise ECGError("Only this run's own outputs were named. Name recordings or a folder.")
        self._judge = judge
        self._settings = settings
        self._files = inputs.files
        self._folder_errors = inputs.folder_errors
        # A file that is named alone gets its advice in full, and there is no summary.
        self._is_single_file = len(paths) == 1 and inputs.files == paths
        self._tally = Tally(inputs.passed_over)
        self._report: Report | None = None
        if settings.report_path:
            self._report = Report(settings.report_path, judge, inputs.files)

    def check_all(self) -> int:
        """Judge the recordings, write all that was asked for, and give the exit code."""
        output, kind = self._settings.output, self._settings.kind
        try:
            if output:
                self._judge_into_file(output)
            elif kind:
                self._judge_onto_stdout(kind)
            else:
                self._judge_each(write_row=None)
        except KeyboardInterrupt:
            _tell_user(f"Stopped after {self._tally.headline()}")
            if output:
                _tell_user(f"Add --resume to continue {output}.")
            return _EXIT_AFTER_CTRL_C

        if not self._is_single_file:
            self._print_summary()
        if output:
            _tell_user(f"The results are in {output}.")
        if self._report:
            _write_report(self._report, self._tally)
        return self._tally.exit_code

    def _judge_into_file(self, output: Path) -> None:
        """Judge the recordings that the result file lacks, and add their rows to it."""
        with open_result_file(output, resume=self._settings.resume) as results:
            kind = results.choose_kind(self._settings.kind)
            if results.size_bytes:
                self._resume(results, kind)
            if kind == "CSV" and not results.size_bytes:  # resuming may have removed a cut header
                results.append(CSV_HEADER)
            self._judge_each(write_row=lambda row: results.append(to_line(row, kind)))
            results.check_unchanged()

    def _judge_onto_stdout(self, kind: Kind) -> None:
        """Judge the recordings, and print their rows as JSON or CSV."""
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # as the formats require, on any console
        if kind == "CSV":
            print(CSV_HEADER, end="", flush=True)
        self._judge_each(write_row=lambda row: print(to_line(row, kind), end="", flush=True))

    def _resume(self, results: ResultFile, kind: Kind) -> None:
        """Count the rows that the result file has already, and skip their recordings."""
        done_keys = set()
        has_unknown_options = False
        for brief, row in results.earlier_rows(kind, self._judge.method, self._judge.options):
            self._count(brief, row)
            done_keys.add(recording_key(brief.file))
            if not brief.error and brief.options is None:
                has_unknown_options = True
        self._files = [file for file in self._files if recording_key(file) not in done_keys]
        self._folder_errors = [
            row for row in self._folder_errors if recording_key(row["file"]) not in done_keys
        ]
        self._is_single_file = False  # the summary covers the earlier rows too

        verdicts = self._tally.verdicts
        rows = words.count(verdicts.total(), "row")
        message = f"{results.path} has {rows}; {len(self._files):,} to go."
        if verdicts["not judged"]:
            message += (
                f" To try again the {verdicts['not judged']:,} not judged, delete their rows."
            )
        if has_unknown_options and self._files:
            message += (
                " Its rows do not say which --fs, --unit and --leads they had: give the same."
            )
        _tell_user(message)

    def _judge_each(self, write_row: Callable[[Row], None] | None) -> None:
        """Judge the recordings in order. Write, count and describe each result as it comes."""
        with ExitStack() as cleanup:
            for row in self._rows(cleanup):
                if write_row:
                    write_row(row)  # first, so that a run that is stopped loses no counted row
                brief = brief_of(row)
                self._count(brief, row)
                self._print_words(brief)

    def _rows(self, cleanup: ExitStack) -> Iterable[Row]:
        """Give the rows, each as it is ready. `cleanup` ends any workers and any progress bar."""
        settings = self._settings
        if self._is_single_file and not settings.output and not settings.scheduler:
            # Judge it in this process. A worker must import the package again, and the command
            # would take about 60% longer for a short recording.
            return map(self._judge, self._files)
        judged = run_on_paths(
            self._judge, self._files, row_for_a_crash, settings.jobs, settings.scheduler
        )
        cleanup.enter_context(closing(judged))
        rows = chain(self._folder_errors, judged)
        if sys.stderr.isatty() and len(self._files) > 1:
            return _with_progress_bar(rows, len(self._folder_errors) + len(self._files), cleanup)
        return rows

    def _count(self, brief: Brief, row: Row | None) -> None:
        """Add one result to the summary and to the report."""
        self._tally.add(brief)
        if self._report:
            self._report.add(brief, row)

    def _print_words(self, brief: Brief) -> None:
        """Describe one result: in full for a single file, or in a line if no rows are written."""
        if self._settings.prints_rows:
            return
        if self._is_single_file:
            print(words.in_full(brief), file=sys.stderr if brief.error else sys.stdout)
        elif not self._settings.output:
            print(words.in_one_line(brief))
        sys.stdout.flush()

    def _print_summary(self) -> None:
        summary = "\n  ".join([self._tally.headline(), *self._tally.reasons()])
        print(summary, file=sys.stderr if self._settings.prints_rows else sys.stdout, flush=True)


def _write_report(report: Report, tally: Tally) -> None:
    """Write the report, and say where it is."""
    replaces_another = outputs.has_content(report.path)
    report.write(tally)
    if replaces_another:
        _tell_user(f"The report is in {report.path}, in place of the earlier one.")
    else:
        _tell_user(f"The report is in {report.path}.")


def _tell_user(message: str) -> None:
    """Print a message on stderr, where it does not mix with the results."""
    print(printable(message), file=sys.stderr)


def _with_progress_bar(rows: Iterable[Row], total: int, cleanup: ExitStack) -> Iterator[Row]:
    """Pass on the rows, and show a progress bar. It is hidden while the caller prints a row."""
    from tqdm import tqdm

    bar = cleanup.enter_context(tqdm(total=total, unit=" recordings", leave=False))
    for row in rows:
        bar.clear()
        yield row
        bar.update()
        bar.refresh()
