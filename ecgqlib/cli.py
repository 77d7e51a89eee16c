"""The `ecgq` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ecgqlib._errors import ECGError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit code."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # some consoles have no µ or ζ
    try:
        return int(arguments.run(arguments))
    except ECGError as error:
        print(f"ecgq: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("ecgq: stopped.", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ecgq", description="ECG signal quality, for teaching and research."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    reproduce = commands.add_parser(
        "reproduce", help="execute the notebooks, write their figures and print the ledger"
    )
    reproduce.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR",
        help="where notebooks/ and figures/ go (default: here)",
    )  # fmt: skip
    reproduce.add_argument("--data", metavar="DIR", help="the data folder, in place of ECGQ_DATA")
    reproduce.add_argument("--offline", action="store_true", help="never download")
    reproduce.set_defaults(run=_reproduce)
    return parser


def _reproduce(arguments: argparse.Namespace) -> int:
    from ecgqlib._reproduce import reproduce

    if arguments.data:
        os.environ["ECGQ_DATA"] = arguments.data
    if arguments.offline:
        os.environ["ECGQ_OFFLINE"] = "1"
    reproduce(arguments.out)
    return 0
