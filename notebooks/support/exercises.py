"""What the checks of all exercises share."""

from collections.abc import Callable
from typing import Any

import ecgqlib as eq

Answer = Callable[..., Any]


def check(answer: Answer, find_fault: Callable[[Answer], str | None], *example: Any) -> None:
    """Print "not tried yet", "right", or what is wrong. It never stops the notebook.

    The answer takes a record, unless `example` gives other arguments.
    """
    try:
        if answer(*example or [eq.datasets.simulate()]) is None:
            outcome = "not tried yet. (If you have tried, is a `return` missing?)"
        else:
            fault = find_fault(answer)
            outcome = f"not quite. {fault}" if fault else "right."
    except Exception as error:
        outcome = f"not quite. It raised {type(error).__name__}: {error}"
        if not example:
            outcome += f"\nTo see where, run {answer.__name__}(eq.datasets.simulate()) in a cell."
    print(f"{answer.__name__}: {outcome}")


def verdict_of(answer: Answer, record: eq.Record, **settings: float) -> object:
    """A rule may give a bare verdict or an Assessment, as it may for `eq.compare`."""
    result = answer(record, **settings)
    return result.acceptable if isinstance(result, eq.Assessment) else result
