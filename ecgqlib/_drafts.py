"""Replace files safely: a full disk, a crash or Ctrl-C never leaves a file half written."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Self

from ecgqlib._errors import ECGError

_DISK_FULL_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
TMPDIR_REMEDY = "Set the environment variable TMPDIR to another folder."


class CannotWrite(ECGError):
    """A new file could not be written."""

    def __init__(
        self, path: Path | str, error: OSError, remedy: str = "Name another folder."
    ) -> None:
        if error.errno in _DISK_FULL_ERRNOS:
            remedy = "Free some disk space, and run again."
        super().__init__(f"Cannot write {path} ({error.strerror or error}). {remedy}")


class CannotReplace(ECGError):
    """An old file could not be replaced. Windows refuses this while a program has it open."""


@dataclass(frozen=True)
class _Draft:
    """The new content of one file, while it waits to replace the old content."""

    path: Path  # as the user knows it
    target: Path  # the same, after following any link
    hidden: Path  # holds the new content until it is renamed
    keep_old_as: Path | None  # the old file's new name, if it must be kept


class Drafts:
    """New contents for some files. They replace the old files when the `with` block ends.

    Each content is first written to a hidden file beside its target, and is then renamed. A rename
    is atomic: a reader sees the whole old file or the whole new one. If the block raises an
    error, no file changes. If one file cannot be replaced, the others still are.
    """

    def __init__(self) -> None:
        self._drafts: list[_Draft] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        """Replace the files unless the block raised an error, and delete any drafts left over."""
        try:
            if error_type is None:
                self._replace_all()
        finally:
            for draft in self._drafts:
                with suppress(OSError):
                    draft.hidden.unlink()

    @contextmanager
    def open(self, path: Path, keep_old_as: Path | None = None) -> Iterator[BinaryIO]:
        """Open a draft for `path`. With `keep_old_as`, the old file is renamed and not lost."""
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise CannotWrite(error.filename or path.parent, error) from error
        target = path if keep_old_as else Path(os.path.realpath(path))
        hidden = target.with_name(f".ecgq-{uuid.uuid4().hex[:12]}.draft")
        self._drafts.append(_Draft(path, target, hidden, keep_old_as))
        try:
            with hidden.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())  # some disks only now report that they are full
        except OSError as error:
            raise CannotWrite(path, error) from error

    def write(self, path: Path, content: bytes, keep_old_as: Path | None = None) -> None:
        """Make a draft for `path`, unless the file already has this content."""
        with suppress(OSError):
            if path.is_file() and path.read_bytes() == content:
                return
        with self.open(path, keep_old_as) as file:
            file.write(content)

    def _replace_all(self) -> None:
        """Replace every file that can be replaced, and then raise one error for all the others."""
        refused = []
        for draft in self._drafts:
            try:
                _replace(draft)
            except OSError as error:
                refused.append(f"{draft.path} ({error.strerror})")
        if not refused:
            return
        message = (
            f"Cannot replace {', '.join(refused)}. The old content is unchanged. Close any "
            "program that has it open, such as Excel, check that it is not read-only, "
            "and run again."
        )
        if len(refused) < len(self._drafts):
            message += " The other files were written."
        raise CannotReplace(message)


def _replace(draft: _Draft) -> None:
    """Rename a draft to its target. The old file is kept, or else passes on its permissions."""
    if draft.keep_old_as:
        draft.target.rename(draft.keep_old_as)
        print(
            f"Your {draft.path.name} differs from the new one, "
            f"so it is kept as {draft.keep_old_as.name}."
        )
    elif draft.target.is_file():
        if not os.access(draft.target, os.W_OK):  # a rename would ignore this protection
            raise PermissionError(errno.EACCES, "it is read-only")
        with suppress(OSError):  # some disks have no permissions
            shutil.copymode(draft.target, draft.hidden)
    draft.hidden.replace(draft.target)
