"""Pass the controls' values to a function.

A setting is an argument of the function. If an argument's default is a dataclass of thresholds,
the fields of that dataclass are settings instead.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from typing import Any

from ecgqlib._errors import ECGError

Function = Callable[..., Any]


def defaults_of(function: Function) -> dict[str, Any]:
    """Give the default of each setting of a function, or None for a setting that has none."""
    defaults: dict[str, Any] = {}
    for name, parameter in _named_parameters(function).items():
        default = parameter.default
        if is_dataclass(default):
            for field in fields(default):
                defaults[field.name] = getattr(default, field.name)
        elif default is parameter.empty:
            defaults[name] = None
        else:
            defaults[name] = default
    return defaults


def check_takes(function: Function, names: Iterable[str]) -> None:
    """Refuse a function that does not have a setting for each of `names`."""
    if not callable(function):
        raise ECGError(f"Give a function without calling it, not a {type(function).__name__}.")
    known = defaults_of(function)
    unknown = [name for name in names if name not in known]
    if unknown and not _takes_any_keyword(function):
        raise ECGError(
            f"{name_of(function)} has no setting {unknown[0]!r}. Name each control for one of "
            f"its arguments ({', '.join(known) or 'it has none'}), or add that argument."
        )


def check_needs_only(function: Function, names: Iterable[str], remedy: str) -> None:
    """Refuse a function that has an argument which has no default and is not among `names`."""
    for name, parameter in _named_parameters(function).items():
        if parameter.default is parameter.empty and name not in names:
            raise ECGError(f"{name_of(function)} needs {name!r}, which no control sets. {remedy}")


def bind(function: Function, settings: Mapping[str, Any]) -> Function:
    """Fill in those of the settings that a function takes, and ignore the others."""
    keywords = {}
    in_a_dataclass: set[str] = set()
    for name, parameter in _named_parameters(function).items():
        default = parameter.default
        if is_dataclass(default) and not isinstance(default, type):  # an instance, not the class
            field_names = [field.name for field in fields(default)]
            changes = {field: settings[field] for field in field_names if field in settings}
            keywords[name] = replace(default, **changes)
            in_a_dataclass.update(changes)
        elif name in settings:
            keywords[name] = settings[name]
    if _takes_any_keyword(function):
        for name, value in settings.items():
            if name not in in_a_dataclass:
                keywords[name] = value
    return partial(function, **keywords)


def name_of(function: Function) -> str:
    """Give a function's name, for the start of a message."""
    return getattr(function, "__name__", "The function")


def _named_parameters(function: Function) -> dict[str, inspect.Parameter]:
    """Give the parameters that can be passed by name, without `*args` and `**kwargs`."""
    return {
        name: parameter
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }


def _takes_any_keyword(function: Function) -> bool:
    """Tell whether a function has `**kwargs`."""
    parameters = inspect.signature(function).parameters.values()
    return any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)
