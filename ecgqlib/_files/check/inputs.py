"""Find the recordings that the paths on the command line name, each once."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check.outputs import is_result_or_report
from ecgqlib._files.check.rows import Row, error_row
from ecgqlib._files.check.text import printable
from ecgqlib._files.read import find_recordings

_FileId = tuple[int, int]  # device and inode, which are the same for every name of a file
_STDOUT, _STDERR = 1, 2  # their file descriptors


@dataclass(frozen=True)
class Inputs:
    """What the paths on the command line lead to."""

    files: list[str]  # one for each recording
    folder_errors: list[Row]  # for the folders that have no recordings, or cannot be listed
    passed_over: set[Path]  # the files in searched folders that were not taken for recordings


def recording_key(file: str) -> str:
    """Give a key that is the same for every way to name one recording.

    So `a/r.hea`, `./a/r.dat` and `a/r` have one key, and so has the name that a result file stores.
    """
    path = Path(printable(file))
    header = path.with_suffix(".hea") if path.suffix in (".dat", ".mat") else Path(f"{path}.hea")
    try:
        if header.is_file():
            path = header
        return str(path.parent.resolve() / path.name)
    except (OSError, RuntimeError):  # a name too long, or a loop of links
        return str(path)


def expand_patterns(paths: Sequence[str]) -> list[str]:
    """Replace each pattern, such as `*.hea`, by its matches. The shells of Windows do not.

    A name that exists is never a pattern. A pattern with no match stays, and gets an error row.
    """
    expanded = []
    for given in paths:
        has_wildcard = "*" in given or "?" in given
        is_pattern = has_wildcard and not os.path.lexists(recording_key(given))
        matches = _matches(given) if is_pattern else []
        expanded += matches or [given]
    return expanded


def find_inputs(paths: Sequence[str], outputs: Sequence[Path]) -> Inputs:
    """List the files that are named, and the recordings in the folders that are named.

    This run's own `outputs` are left out.
    """
    # With `> results.csv`, stdout is an output file too.
    output_ids = {_file_id(output) for output in outputs} | {_file_id(_STDOUT), _file_id(_STDERR)}
    output_ids.discard(None)  # an output that does not exist yet
    output_keys = {recording_key(str(output)) for output in outputs}

    def is_an_output(path: Path) -> bool:
        """Tell whether this run writes the file, or an earlier run wrote it."""
        return _file_id(path) in output_ids or is_result_or_report(path)

    files_by_key: dict[str, str] = {}
    folder_errors = []
    passed_over: set[Path] = set()
    for given in paths:
        if os.path.isdir(given):  # noqa: PTH112, as Path.is_dir may raise
            try:
                for file in _recordings_in(Path(given), is_an_output, passed_over):
                    files_by_key.setdefault(recording_key(file), file)
            except ECGError as error:
                folder_errors.append(error_row(given, str(error)))
        elif recording_key(given) in output_keys:
            # `ecgq check *` also names the outputs of the run before, and that is no mistake.
            if not is_result_or_report(Path(given)):
                raise ECGError(
                    f"{given} is both an input and an output. Give the output another name."
                )
        elif _file_id(given) not in output_ids:
            files_by_key.setdefault(recording_key(given), given)

    # A file may have been passed over under two names, or passed over and also named.
    passed_over_by_key = {recording_key(str(path)): path for path in passed_over}
    passed_over = {
        path
        for key, path in passed_over_by_key.items()
        if key not in files_by_key and not is_an_output(path)
    }
    return Inputs(list(files_by_key.values()), folder_errors, passed_over)


def _matches(pattern: str) -> list[str]:
    """List the matches as a shell would, without hidden files or folders. `**` follows no link."""
    root = Path(Path(pattern).anchor)
    below_root = str(Path(pattern).relative_to(root))
    wants_folders = pattern.endswith(("/", os.sep))  # a Path drops this last slash
    # A bracket is more often part of a name, as in `study [old]/*.hea`, so that is tried first.
    with_plain_brackets = below_root.replace("[", "[[]")
    for glob in (with_plain_brackets, below_root):
        with suppress(ValueError, OSError):  # `**` inside a name, or a name too long
            found = [path for path in root.glob(glob) if not _is_hidden(path, glob)]
            if wants_folders:
                found = [path for path in found if path.is_dir()]
            if found:
                return sorted(str(path) for path in found)
    return []


def _is_hidden(path: Path, glob: str) -> bool:
    """Tell whether a path has a hidden part that the pattern does not ask for with a dot."""
    asked_for = [part for part in Path(glob).parts if part.startswith(".")]
    for part in path.parts:
        if part.startswith(".") and not any(fnmatch(part, asked) for asked in asked_for):
            return True
    return False


def _recordings_in(
    folder: Path, is_an_output: Callable[[Path], bool], passed_over: set[Path]
) -> Iterator[str]:
    """Yield a folder's recordings, and add its other files to `passed_over`.

    Raise `ECGError` if it has no recordings, or cannot be listed.
    """
    is_empty = True
    for path in find_recordings(folder, passed_over):
        if path == folder:
            raise ECGError("This folder cannot be listed. Check its permissions.")
        if not is_an_output(path):
            is_empty = False
            yield str(path)
    if is_empty:
        raise ECGError("This folder holds no recordings. Check the path, or name a file in it.")


def _file_id(file: Path | str | int) -> _FileId | None:
    """Identify a file from its path or its descriptor. Give None if it cannot be found."""
    try:
        status = os.stat(file)  # noqa: PTH116, as it may be a file descriptor
    except OSError:
        return None
    return status.st_dev, status.st_ino
