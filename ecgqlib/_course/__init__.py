"""The commands that work on the notebooks.

Code outside this package imports only these entry points:

- `open_lab` runs `ecgq lab`.
- `reproduce_all` runs `ecgq reproduce`.
"""

from typing import TYPE_CHECKING

from ecgqlib._lazy import lazy_getattr

if TYPE_CHECKING:
    from ecgqlib._course.lab import open_lab
    from ecgqlib._course.reproduce import reproduce_all

__all__ = ["open_lab", "reproduce_all"]

__getattr__ = lazy_getattr(
    __name__, {"open_lab": "lab.open_lab", "reproduce_all": "reproduce.reproduce_all"}
)
