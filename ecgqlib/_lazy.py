"""Import a package's names only when they are first used.

NumPy, pandas and matplotlib take a second or two to import. `ecgq --help` needs none of them,
and `ecgq check` needs only NumPy, so they should not wait for the others.
"""

from collections.abc import Callable, Mapping
from importlib import import_module


def lazy_getattr(package: str, homes: Mapping[str, str]) -> Callable[[str], object]:
    """Make the `__getattr__` of a package. `homes` gives each name's place, as "module.name"."""

    def get(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module, _, name_there = homes[name].rpartition(".")
        value = getattr(import_module(f"{package}.{module}"), name_there)
        setattr(import_module(package), name, value)  # so that Python need not ask again
        return value

    return get
