"""From the paths on the command line to the recordings, each once."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check.outputs import is_ours
from ecgqlib._files.check.rows import Row, error_row, printable
from ecgqlib._files.read import find_recordings

_Identity = tuple[int, int]  # device and inode


def key_of(file: str) -> str:
    """The same for `a/r.hea`, `./a/r.dat` and `a/r`, and for a name read back from a result."""
    path = Path(printable(file))
    header = path.with_suffix(".hea") if path.suffix in (".dat", ".mat") else Path(f"{path}.hea")
    with suppress(OSError, RuntimeError):  # a name too long, or a loop of links
        if header.is_file():
            path = header
        return str(path.parent.resolve() / path.name)
    return str(path)


def expand_patterns(paths: Sequence[str]) -> list[str]:
    """Replace each pattern, such as `*.hea`, by its matches. The shells of Windows do not.

    A name that exists is never a pattern. A pattern with no match stays, and gets an error row.
    """
    expanded = []
    for given in paths:
        is_pattern = ("*" in given or "?" in given) and not os.path.lexists(key_of(given))
        matches = _matches(given) if is_pattern else []
        expanded += matches or [given]
    return expanded


def _matches(pattern: str) -> list[str]:
    """List the matches as a shell would, without hidden files. `**` follows no link."""
    root, wants_hidden = Path(Path(pattern).anchor), Path(pattern).name.startswith(".")
    below_root = str(Path(pattern).relative_to(root))
    # A bracket is more often part of a name, as in `study [old]/*.hea`, so that is tried first.
    for reading in (below_root.replace("[", "[[]"), below_root):
        with suppress(ValueError, OSError):  # `**` inside a name, or a name too long
            found = [str(p) for p in root.glob(reading) if wants_hidden or p.name[:1] != "."]
            if found:
                return sorted(found)
    return []


def gather(paths: Sequence[str], outputs: Sequence[Path]) -> tuple[list[str], list[Row], set[Path]]:
    """The recordings, a row for each folder that has none, and the files passed over."""
    own = _identities([*outputs, 1, 2])  # `> results.csv` is an output too
    own_keys = {key_of(str(path)) for path in outputs}
    files: dict[str, str] = {}
    refused, passed_over = [], set[Path]()
    for given in paths:
        if os.path.isdir(given):  # noqa: PTH112, as Path.is_dir may raise
            try:
                for file in _recordings_in(Path(given), own, passed_over):
                    files.setdefault(key_of(file), file)
            except ECGError as error:
                refused.append(error_row(given, str(error)))
        elif key_of(given) in own_keys:
            if not is_ours(Path(given)):  # `ecgq check *` names the outputs of the run before
                raise ECGError(
                    f"{given} is both an input and an output. Give the output another name."
                )
        elif not _identities([given]) & own:
            files.setdefault(key_of(given), given)
    by_key = {key_of(str(path)): path for path in passed_over}
    others = {
        path
        for key, path in by_key.items()
        if key not in files and not _identities([path]) & own and not is_ours(path)
    }
    return list(files.values()), refused, others


def _recordings_in(folder: Path, own: set[_Identity], passed_over: set[Path]) -> Iterator[str]:
    is_empty = True
    for path in find_recordings(folder, passed_over):
        if path == folder:
            raise ECGError("This folder cannot be listed. Check its permissions.")
        if not _identities([path]) & own and not is_ours(path):
            is_empty = False
            yield str(path)
    if is_empty:
        raise ECGError("This folder holds no recordings. Check the path, or name a file in it.")


def _identities(files: Sequence[Path | str | int]) -> set[_Identity]:
    found = set()
    for file in files:
        with suppress(OSError):
            status = os.stat(file)  # noqa: PTH116, as it may be a file descriptor
            found.add((status.st_dev, status.st_ino))
    return found
