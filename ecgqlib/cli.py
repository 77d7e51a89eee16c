"""The `ecgq` command."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ecgqlib import __version__
from ecgqlib._errors import ECGError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit code."""
    own, for_jupyter = _split(sys.argv[1:] if argv is None else list(argv))
    arguments = _parser().parse_args(own, argparse.Namespace(for_jupyter=for_jupyter))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # some consoles have no µ or ζ
    try:
        return int(arguments.run(arguments))
    except ECGError as error:
        print(f"ecgq: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as after `| head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        print("ecgq: stopped.", file=sys.stderr)
        return 130


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    """From its first option on, the rest of `ecgq lab` is for JupyterLab."""
    options = [place for place, word in enumerate(argv) if word.startswith("-")]
    if argv[:1] != ["lab"] or not options or {"-h", "--help"} & set(argv):
        return argv, []
    return argv[: options[0]], [word for word in argv[options[0] :] if word != "--"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ecgq", description="ECG signal quality, for teaching and research."
    )
    parser.add_argument("--version", action="version", version=f"ecgq {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _add_check(
        commands.add_parser(
            "check",
            help="tell whether your recordings can be read, and what to fix",
            description="Tell whether ECG recordings can be read, and what to fix.",
            epilog="Exits 0 when all are acceptable, 1 when one is not, "
            "and 2 when one could not be judged.",
        )
    )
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
    lab.set_defaults(run=_lab)
    reproduce = commands.add_parser(
        "reproduce", help="execute the notebooks, write their figures and sum up the ledger"
    )
    reproduce.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR",
        help="where notebooks/ and figures/ go (default: here)",
    )  # fmt: skip
    reproduce.add_argument("--data", metavar="DIR", help="the data folder, in place of ECGQ_DATA")
    reproduce.add_argument("--offline", action="store_true", help="never download")
    reproduce.set_defaults(run=_reproduce)
    return parser


def _add_check(check: argparse.ArgumentParser) -> None:
    add = check.add_argument
    add("paths", nargs="*", metavar="PATH", help="a recording, or a folder to search")
    add("--example", action="store_true", help="check a real ECG that comes with the install")
    add(
        "--method", default="combined", metavar="M",
        help="combined (the default), langley, redmond, maan, martinez or kuzilek",
    )  # fmt: skip
    add("--fs", type=_rate, metavar="HZ", help="the sampling rate, for files that omit it")
    add("--unit", metavar="U", help="V, mV, uV or 4.88uV a count, for files that omit it")
    add("--leads", type=_names, metavar="A,B", help="name unnamed leads, or choose among named")
    either = check.add_mutually_exclusive_group().add_argument
    either("--json", dest="kind", action="store_const", const="JSON lines", help="a JSON row each")
    either("--csv", dest="kind", action="store_const", const="CSV", help="a CSV row each")
    add("--output", type=Path, metavar="FILE", help="write the rows here; CSV if it ends in .csv")
    add("--resume", action="store_true", help="skip the recordings that --output already has")
    add("--report", type=Path, metavar="FILE", help="write an HTML page with the worst drawn")
    either = check.add_mutually_exclusive_group().add_argument
    either("--jobs", type=_count, default=1, metavar="N", help="check N recordings at a time")
    either("--scheduler", metavar="ADDRESS", help="hand the work to this Dask cluster")
    check.set_defaults(run=_check)


def _rate(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is no rate. Give a number of hertz, such as 500.")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no count. Give a whole number from 1 up.")
    return int(text)


def _names(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in text.split(","))
    if not all(names):
        raise argparse.ArgumentTypeError(f"{text!r} has an empty name. Write them as I,II,V1.")
    return names


def _check(arguments: argparse.Namespace) -> int:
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


def _lab(arguments: argparse.Namespace) -> int:
    from ecgqlib._course import open_lab

    open_lab(arguments.folder, arguments.for_jupyter)
    return 0


def _reproduce(arguments: argparse.Namespace) -> int:
    from ecgqlib._course import reproduce_all

    if arguments.data:
        os.environ["ECGQ_DATA"] = arguments.data
    if arguments.offline:
        os.environ["ECGQ_OFFLINE"] = "1"
    reproduce_all(arguments.out)
    return 0
