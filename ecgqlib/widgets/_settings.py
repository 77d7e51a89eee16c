"""How the controls' values reach a function: as keywords, or inside a dataclass of thresholds."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from typing import Any

from ecgqlib._errors import ECGError

Function = Callable[..., Any]


def defaults_of(function: Function) -> dict[str, Any]:
    """Every setting that the function takes, with its default or None."""
    found: dict[str, Any] = {}
    for name, parameter in _parameters(function).items():
        if is_dataclass(default := parameter.default):
            found |= {field.name: getattr(default, field.name) for field in fields(default)}
        else:
            found[name] = None if default is parameter.empty else default
    return found


def check_takes(function: Function, names: Iterable[str]) -> None:
    if not callable(function):
        raise ECGError(f"Give a function without calling it, not a {type(function).__name__}.")
    known = defaults_of(function)
    unknown = [name for name in names if name not in known]
    if unknown and not _takes_any(function):
        raise ECGError(
            f"{title_of(function)} has no setting {unknown[0]!r}. Name each control for one of "
            f"its arguments ({', '.join(known) or 'it has none'}), or add that argument."
        )


def check_needs_only(function: Function, names: Iterable[str], remedy: str) -> None:
    """Each argument without a default must be among `names`."""
    for name, parameter in _parameters(function).items():
        if parameter.default is parameter.empty and name not in names:
            raise ECGError(f"{title_of(function)} needs {name!r}, which no control sets. {remedy}")


def bind(function: Function, values: Mapping[str, Any]) -> Function:
    """The function with those of the values that it takes filled in."""
    keywords, used = {}, set()
    for name, parameter in _parameters(function).items():
        default = parameter.default
        if is_dataclass(default) and not isinstance(default, type):
            own = {each.name: values[each.name] for each in fields(default) if each.name in values}
            keywords[name] = replace(default, **own)
            used |= set(own)
        elif name in values:
            keywords[name] = values[name]
    if _takes_any(function):
        keywords |= {name: value for name, value in values.items() if name not in used}
    return partial(function, **keywords)


def title_of(function: Function) -> str:
    return getattr(function, "__name__", "The function")


def _parameters(function: Function) -> dict[str, inspect.Parameter]:
    every = inspect.signature(function).parameters.values()
    return {p.name: p for p in every if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


def _takes_any(function: Function) -> bool:
    return any(p.kind is p.VAR_KEYWORD for p in inspect.signature(function).parameters.values())
