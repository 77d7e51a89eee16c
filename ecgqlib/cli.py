"""The `ecgq` command."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ecgqlib import __version__
from ecgqlib._errors import ECGError

__all__ = ["main"]

_EXIT_AFTER_ERROR = 2
# As in a shell, these are 128 plus the number of the signal.
_EXIT_AFTER_CTRL_C = 130
_EXIT_AFTER_CLOSED_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `ecgq` command, and give its exit code.

    Parameters
    ----------
    argv : sequence of str, optional
        The words that follow ``ecgq`` on the command line. By default, those of this program.

    Returns
    -------
    int
        0 on success. 1 if ``ecgq check`` finds a recording unacceptable. 2 if a recording could
        not be judged, or after an error. 130 after Ctrl-C, and 141 if stdout was closed early.

    Raises
    ------
    SystemExit
        After ``--help`` or ``--version``, or if the words are not a valid command.

    Examples
    --------
    Save one simulated lead in a temporary folder, and check it:

    >>> import contextlib, tempfile
    >>> import numpy as np
    >>> from ecgqlib.datasets import simulate
    >>> with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    ...     np.save("mine.npy", simulate()["II"])
    ...     exit_code = main(["check", "mine.npy", "--fs", "500", "--unit", "mV", "--leads", "II"])
    mine.npy: acceptable (probability of acceptable 1.00)
      Nothing to fix.
    >>> exit_code
    0
    """
    words = sys.argv[1:] if argv is None else list(argv)
    own_words, jupyter_options = _split_off_jupyter_options(words)
    arguments = _parser().parse_args(own_words)
    arguments.jupyter_options = jupyter_options
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # some consoles have no µ or ζ
    try:
        return int(arguments.run(arguments))
    except ECGError as error:
        print(f"ecgq: {error}", file=sys.stderr)
        return _EXIT_AFTER_ERROR
    except BrokenPipeError:  # as after `| head`
        # Discard the rest of stdout, or Python would report the same error again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_AFTER_CLOSED_PIPE
    except KeyboardInterrupt:
        print("ecgq: stopped.", file=sys.stderr)
        return _EXIT_AFTER_CTRL_C


def _split_off_jupyter_options(words: list[str]) -> tuple[list[str], list[str]]:
    """Split the command line into our own words and those for JupyterLab.

    In `ecgq lab`, all words from the first option on are for JupyterLab, unless one asks for help.
    """
    is_lab = words[:1] == ["lab"]
    asks_for_help = "-h" in words or "--help" in words
    if is_lab and not asks_for_help:
        for place, word in enumerate(words):
            if word.startswith("-"):
                return words[:place], [option for option in words[place:] if option != "--"]
    return words, []


def _parser() -> argparse.ArgumentParser:
    """Make the parser. Each command sets `run` to the function that carries it out."""
    parser = argparse.ArgumentParser(
        prog="ecgq", description="ECG signal quality, for teaching and research."
    )
    parser.add_argument("--version", action="version", version=f"ecgq {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    check = commands.add_parser(
        "check",
        help="tell whether your recordings can be read, and what to fix",
        description="Tell whether ECG recordings can be read, and what to fix.",
        epilog="Exits 0 when all are acceptable, 1 when one is not, "
        "and 2 when one could not be judged.",
    )
    _add_check_inputs(check)
    _add_check_outputs(check)
    _add_check_workers(check)
    check.set_defaults(run=_run_check)

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks to a folder, and open them in JupyterLab",
        usage="ecgq lab [DIR] [options of jupyter lab]",
        description="Copy the notebooks and docs to DIR, overwriting nothing, and open the first.",
        epilog="Options such as --no-browser and --port 8890 go to JupyterLab. DIR comes first.",
    )
    lab.add_argument(
        "folder", nargs="?", type=Path, default=Path(), metavar="DIR", help="default: here"
    )
    lab.set_defaults(run=_run_lab)

    reproduce = commands.add_parser(
        "reproduce", help="execute the notebooks, write their figures and sum up the ledger"
    )
    reproduce.add_argument(
        "--out",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where notebooks/ and figures/ go (default: here)",
    )
    reproduce.add_argument("--data", metavar="DIR", help="the data folder, in place of ECGQ_DATA")
    reproduce.add_argument("--offline", action="store_true", help="never download")
    reproduce.set_defaults(run=_run_reproduce)
    return parser


def _add_check_inputs(check: argparse.ArgumentParser) -> None:
    """Add the arguments that say which recordings to check, and how to read and judge them."""
    check.add_argument(
        "paths", nargs="*", metavar="PATH", help="a recording, or a folder to search"
    )
    check.add_argument(
        "--example", action="store_true", help="check a real ECG that comes with the install"
    )
    check.add_argument(
        "--method",
        default="combined",
        metavar="M",
        help="combined (the default), langley, redmond, maan, martinez or kuzilek",
    )
    check.add_argument(
        "--fs", type=_parse_rate, metavar="HZ", help="the sampling rate, for files that omit it"
    )
    check.add_argument(
        "--unit", metavar="U", help="V, mV, uV or 4.88uV a count, for files that omit it"
    )
    check.add_argument(
        "--leads",
        type=_parse_names,
        metavar="A,B",
        help="name unnamed leads, or choose among named",
    )


def _add_check_outputs(check: argparse.ArgumentParser) -> None:
    """Add the options that say what to write, and where."""
    kinds = check.add_mutually_exclusive_group()
    kinds.add_argument(
        "--json", dest="kind", action="store_const", const="JSON lines", help="a JSON row each"
    )
    kinds.add_argument(
        "--csv", dest="kind", action="store_const", const="CSV", help="a CSV row each"
    )
    check.add_argument(
        "--output", type=Path, metavar="FILE", help="write the rows here; CSV if it ends in .csv"
    )
    check.add_argument(
        "--resume", action="store_true", help="skip the recordings that --output already has"
    )
    check.add_argument(
        "--report", type=Path, metavar="FILE", help="write an HTML page with the worst drawn"
    )


def _add_check_workers(check: argparse.ArgumentParser) -> None:
    """Add the options that say where the work is done."""
    workers = check.add_mutually_exclusive_group()
    workers.add_argument(
        "--jobs", type=_parse_count, default=1, metavar="N", help="check N recordings at a time"
    )
    workers.add_argument(
        "--scheduler", metavar="ADDRESS", help="hand the work to this Dask cluster"
    )


def _parse_rate(text: str) -> float:
    """Read a positive number of hertz."""
    try:
        rate_hz = float(text)
    except ValueError:
        rate_hz = math.nan
    if not 0 < rate_hz < math.inf:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no rate. Give a number of hertz, such as 500."
        )
    return rate_hz


def _parse_count(text: str) -> int:
    """Read a whole number of at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no count. Give a whole number from 1 up.")
    return int(text)


def _parse_names(text: str) -> tuple[str, ...]:
    """Read lead names that are separated by commas."""
    names = tuple(name.strip() for name in text.split(","))
    if not all(names):
        raise argparse.ArgumentTypeError(f"{text!r} has an empty name. Write them as I,II,V1.")
    return names


# Each command imports its code only when it runs. Importing it all takes a few seconds, for which
# `ecgq --help` and `ecgq check` should not wait.


def _run_check(arguments: argparse.Namespace) -> int:
    if not arguments.paths and not arguments.example:
        raise ECGError("Name a recording or a folder, or try `ecgq check --example`.")
    if arguments.resume and not arguments.output:
        raise ECGError("--resume continues a result file. Name it with --output FILE.")

    from ecgqlib._files import check_files, example_path

    paths = list(arguments.paths)
    if arguments.example:
        paths.insert(0, str(example_path()))
    return check_files(
        paths,
        method=arguments.method,
        fs=arguments.fs,
        unit=arguments.unit,
        leads=arguments.leads,
        kind=arguments.kind,
        output=arguments.output,
        resume=arguments.resume,
        report_path=arguments.report,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )


def _run_lab(arguments: argparse.Namespace) -> int:
    from ecgqlib._course import open_lab

    open_lab(arguments.folder, arguments.jupyter_options)
    return 0


def _run_reproduce(arguments: argparse.Namespace) -> int:
    from ecgqlib._course import reproduce_all

    if arguments.data:
        os.environ["ECGQ_DATA"] = arguments.data
    if arguments.offline:
        os.environ["ECGQ_OFFLINE"] = "1"
    reproduce_all(arguments.out)
    return 0
