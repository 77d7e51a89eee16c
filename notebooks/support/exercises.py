"""What the checks of all exercises share."""

from collections.abc import Callable
from typing import Any

import ecgqlib as eq

Answer = Callable[..., Any]


def check(answer: Answer, find_fault: Callable[[Answer], str | None], *example: Any) -> None:
    """Print "not tried yet", "right", or what is wrong. It never stops the notebook.

    Parameters
    ----------
    answer : callable
        The student's function. It counts as not tried if it gives None for `example`.
    find_fault : callable
        It takes the answer, and says what is wrong with it, or gives None if nothing is.
    *example
        Arguments to call the answer with. By default, one clean simulated record.
    """
    arguments = example or (eq.datasets.simulate(),)
    try:
        if answer(*arguments) is None:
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
    """Call a rule on a record, and give its verdict.

    A rule may give True or False, or an Assessment, as it may for `eq.compare`.
    """
    result = answer(record, **settings)
    return result.acceptable if isinstance(result, eq.Assessment) else result
