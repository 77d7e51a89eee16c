"""How support code reaches the functions and results of a notebook.

A cell passes `globals()`, as in `support.ledger(globals())`. That is Python's dictionary of all
the names that the notebook has defined, so the support code always gets the newest version of
each. The `names.py` in a paper's folder lists the names that its code uses, with their types.
"""

from collections.abc import Mapping
from typing import Any

Namespace = Mapping[str, Any]


def as_attributes(namespace: Namespace) -> Any:
    """Offer the notebook's names as attributes, as in `notebook.measure(record)`.

    Annotate the result with the paper's `Notebook`. Then mypy allows only the names listed there.
    """
    if not isinstance(namespace, Mapping):
        raise TypeError(
            f"This function needs the notebook's names, and got a {type(namespace).__name__}. "
            "Call it with globals() as its only argument."
        )
    return _Attributes(namespace)


class _Attributes:
    """Look up each attribute in the notebook's names, and explain a missing one."""

    def __init__(self, namespace: Namespace) -> None:
        self.namespace = namespace

    def __getattr__(self, name: str) -> Any:
        if name not in self.namespace:
            raise NameError(
                f"This cell needs `{name}`, and the notebook has not defined it. Run all the cells "
                f"above this one. If you renamed it, add the line `{name} = your_new_name` "
                "after its definition."
            )
        return self.namespace[name]
