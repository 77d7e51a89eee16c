"""Check the names, labels and groups that a user gives for a cohort of their own."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError

ByRecord = Mapping[Any, Any] | Iterable[Any]  # by record name, or in the order of the records

_LABEL_OF_WORD = {"acceptable": True, "unacceptable": False}


def checked_names(names: Sequence[str]) -> Sequence[str]:
    """Refuse an empty list of record names, or one with a repeated name."""
    if not names:
        raise ECGError("There are no records. A cohort needs at least one.")
    repeated = first_repeated(names)
    if repeated is not None:
        raise ECGError(
            f"Two records are called {repeated!r}. Give each its own name, as in "
            "record.name = 'walk-2'. A record from cut or pick keeps the name of the original."
        )
    return names


def checked_labels(labels: ByRecord, names: Sequence[str]) -> dict[str, bool]:
    """Give each labelled record's label as True or False, in the order of the records."""
    by_name = _by_name(labels, names, "labels")
    known = set(names)
    unknown = [name for name in by_name if name not in known]
    if unknown:
        raise _no_record_error(unknown, names)
    return {name: _as_label(by_name[name], name) for name in names if name in by_name}


def checked_groups(
    groups: ByRecord, names: Sequence[str], labelled: Collection[str]
) -> dict[str, Any]:
    """Give each labelled record's group, in the order of the records."""
    import pandas as pd  # here, because loading the Challenge's records should not wait for it

    by_name = _by_name(groups, names, "groups")
    for name in labelled:
        group: Any = by_name.get(name)
        if not isinstance(group, Hashable) or pd.isna(group) is True or group == "":
            raise ECGError(
                f"Record {name!r} has a label, but its group is {group!r}. Give every labelled "
                "record a group, such as the name or number of the person, or leave out groups."
            )
    return {name: by_name[name] for name in labelled}


def first_repeated(names: Iterable[str]) -> str | None:
    """Find the first name that occurs more than once, if any does."""
    for name, count in Counter(names).items():
        if count > 1:
            return name
    return None


def is_by_name(values: object, names: Collection[str], what: str) -> bool:
    """Tell whether values are a mapping, or a Series that has record names in its index.

    Records may be called 0, 1, 2 and so on, as the rows of a table are. If we cannot tell which of
    the two an index holds, that is an error.
    """
    import pandas as pd

    if not isinstance(values, pd.Series):
        return isinstance(values, Mapping)
    keys = [str(key) for key in values.index]
    if set(names).isdisjoint(keys):
        return False
    could_be_rows = has_row_numbers(values) and values.index.min() < len(names)
    if could_be_rows and keys != list(names):
        raise ECGError(
            f"The index of {what} could hold record names or row numbers. If they are names, say "
            "so with .rename_axis('record'). If the values are in the order of the records, "
            "pass .to_list()."
        )
    return True


def has_row_numbers(series: Any) -> bool:
    """Tell whether a Series has whole numbers without a heading as its index, as by default."""
    return series.index.name is None and series.index.inferred_type == "integer"


def keyed_by_text(values: Any, what: str) -> dict[str, Any]:
    """Turn a mapping or a Series into a dict with text as keys, and refuse a repeated key."""
    pairs = [(str(key), value) for key, value in values.items()]
    repeated = first_repeated(name for name, _ in pairs)
    if repeated is not None:
        raise ECGError(f"The name {repeated!r} is repeated in {what}. Give each record only once.")
    return dict(pairs)


def _by_name(values: ByRecord, names: Sequence[str], what: str) -> dict[str, Any]:
    """Put labels or groups under the names of their records."""
    import pandas as pd

    if is_by_name(values, names, what):
        return keyed_by_text(values, what)
    if isinstance(values, pd.Series):
        if not has_row_numbers(values):
            return keyed_by_text(values, what)  # the caller says which name is unknown
        raise ECGError(
            f"The index of {what} holds row numbers, and not record names such as {names[0]!r}. "
            "Use table.set_index('record')['column']. Or, if you are sure that the rows are in "
            "the order of the records, pass .to_list()."
        )
    is_table = getattr(values, "ndim", 1) != 1
    if is_table or isinstance(values, str | Set) or not isinstance(values, Iterable):
        raise ECGError(
            f"{what} is a {type(values).__name__}. Give a dict or a Series by record name, such as "
            "table.set_index('record')['column'], or a list in the order of the records."
        )
    listed = list(values)
    if len(listed) != len(names):
        raise ECGError(
            f"There are {len(names)} records and {len(listed)} {what}. Give one for each record, "
            "or give a dict or a Series by record name."
        )
    return dict(zip(names, listed, strict=True))


def _as_label(value: object, name: str) -> bool:
    """Turn one label into True or False, and refuse anything that is not a label."""
    if isinstance(value, str) and value in _LABEL_OF_WORD:
        return _LABEL_OF_WORD[value]
    if isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    shown = value.item() if isinstance(value, np.generic) else value
    if isinstance(shown, str):
        remedy = f"Convert other text, as in labels = column == {shown!r} if that means acceptable."
    else:
        remedy = (
            "Convert other grades, as in labels = grades <= 2. Leave out a record that has no "
            "label, as in labels.dropna()."
        )
    raise ECGError(
        f"Record {name!r} has the label {shown!r}. A label must be True, 1 or 'acceptable', or "
        f"else False, 0 or 'unacceptable'. {remedy}"
    )


def _no_record_error(unknown: Sequence[str], names: Sequence[str]) -> ECGError:
    """Make the error for labels whose records are not in the cohort."""
    problem = f"There is a label for {unknown[0]!r}, but no record of that name."
    if len(unknown) > 1:
        problem += f" Of all the labels, {len(unknown)} have no record."
    remedy = "Add those records, or remove or rename those labels."
    if unknown[0].isdigit():
        remedy += (
            " If the labels come from pd.read_csv, make the names its index, and read them as "
            "text: pd.read_csv(path, dtype={'record': str}).set_index('record')."
        )
    elif "." in unknown[0]:
        remedy += " A file's record is named without the folder and the suffix."
    return ECGError(f"{problem} The records have names such as {names[0]!r}. {remedy}")
