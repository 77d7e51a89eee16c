"""One run of `ecgq check`, from its paths to its exit code."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check import outputs, words
from ecgqlib._files.check.execute import run_over
from ecgqlib._files.check.formats import CSV_HEADER, Entry, Kind, to_line
from ecgqlib._files.check.inputs import expand_patterns, gather, key_of
from ecgqlib._files.check.judge import Judge, row_for_a_crash
from ecgqlib._files.check.report import Report
from ecgqlib._files.check.result_file import ResultFile, open_result_file
from ecgqlib._files.check.rows import Brief, Row, brief_of, printable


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
    try:
        return _run(paths, judge, kind, output, resume, report_path, jobs, scheduler)
    except ECGError as error:  # it may quote a file name
        raise ECGError(printable(str(error))) from error
    except BrokenPipeError:
        raise
    except OSError as error:  # a traceback's exit code, 1, would pass for a verdict
        raise ECGError(
            f"The results could not be written ({error}). Check the name and the free space."
        ) from error


def _run(
    paths: Sequence[str],
    judge: Judge,
    kind: Kind | None,
    output: Path | None,
    resume: bool,
    report_path: Path | None,
    jobs: int,
    scheduler: str | None,
) -> int:
    outputs.check_targets(output, report_path, resume=resume)
    paths = expand_patterns(paths)
    files, refused, passed_over = gather(paths, [path for path in (output, report_path) if path])
    if not files and not refused:
        raise ECGError("Only this run's own outputs were named. Name recordings or a folder.")
    is_single = len(paths) == 1 and files == list(paths)
    tally = words.Tally(passed_over)
    report = Report(report_path, judge, files) if report_path else None
    rows_on_stdout = bool(kind and not output)

    try:
        with ExitStack() as stack:
            results = None
            if output:
                results = stack.enter_context(open_result_file(output, resume=resume))
                kind = results.choose_kind(kind)
                if results.size_bytes:
                    earlier = results.earlier_rows(kind, judge.method, judge.options)
                    done, unstated = _files_done(_counted(earlier, tally, report))
                    files = [file for file in files if key_of(file) not in done]
                    refused = [row for row in refused if key_of(row["file"]) not in done]
                    is_single = False
                    _say(_resuming(output, tally, len(files), unstated))
            rows: Iterable[Row] = map(judge, files)  # no worker need start for a lone answer
            if not is_single or output or scheduler:
                judged = run_over(judge, files, row_for_a_crash, jobs, scheduler)
                rows = chain(refused, stack.enter_context(closing(judged)))
            if sys.stderr.isatty() and len(files) > 1:
                rows = _with_progress_bar(rows, len(refused) + len(files), stack)
            if kind:
                rows = _written(rows, kind, results) if results else _printed(rows, kind)
            for brief in _counted(((brief_of(row), row) for row in rows), tally, report):
                if is_single and not rows_on_stdout:
                    print(words.in_full(brief), file=sys.stderr if brief.error else sys.stdout)
                elif not kind:
                    print(words.in_one_line(brief))
                sys.stdout.flush()
    except KeyboardInterrupt:
        _say(f"Stopped after {tally.headline()}")
        if output:
            _say(f"Add --resume to continue {output}.")
        return 130

    if not is_single:
        summary = "\n  ".join([tally.headline(), *tally.reasons()])
        print(summary, file=sys.stderr if rows_on_stdout else sys.stdout, flush=True)
    if output:
        _say(f"The results are in {output}.")
    if report:
        replaced = ", in place of the earlier one" * outputs.has_content(report.path)
        report.write(tally)
        _say(f"The report is in {report.path}{replaced}.")
    return tally.exit_code


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _counted(
    entries: Iterable[Entry], tally: words.Tally, report: Report | None
) -> Iterator[Brief]:
    for brief, row in entries:
        tally.add(brief)
        if report:
            report.add(brief, row)
        yield brief


def _files_done(earlier: Iterable[Brief]) -> tuple[set[str], int]:
    """Give the keys of the files that have a row, and how many rows do not state their options."""
    done, unstated = set(), 0
    for brief in earlier:
        done.add(key_of(brief.file))
        if not brief.error and brief.options is None:
            unstated += 1
    return done, unstated


def _resuming(output: Path, tally: words.Tally, left: int, unstated: int) -> str:
    message = f"{output} has {words.count(tally.verdicts.total(), 'row')}; {left:,} to go."
    if failed := tally.verdicts["not judged"]:
        message += f" To try again the {failed:,} not judged, delete their rows."
    if unstated and left:
        message += " Its rows do not say which --fs, --unit and --leads they had: give the same."
    return message


def _written(rows: Iterable[Row], kind: Kind, results: ResultFile) -> Iterator[Row]:
    """Write each row before it is passed on, so that stopping loses none."""
    if kind == "CSV" and not results.size_bytes:
        results.append(CSV_HEADER)
    for row in rows:
        results.append(to_line(row, kind))
        yield row
    results.check_unchanged()


def _printed(rows: Iterable[Row], kind: Kind) -> Iterator[Row]:
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # the format's, whatever the console's is
    if kind == "CSV":
        print(CSV_HEADER, end="", flush=True)
    for row in rows:
        print(to_line(row, kind), end="", flush=True)
        yield row


def _with_progress_bar(rows: Iterable[Row], total: int, stack: ExitStack) -> Iterator[Row]:
    """The bar steps aside while the caller prints a row."""
    from tqdm import tqdm

    bar = stack.enter_context(tqdm(total=total, unit=" recordings", leave=False))
    for row in rows:
        bar.clear()
        yield row
        bar.update()
        bar.refresh()
