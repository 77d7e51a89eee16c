"""Finding out whether our methods can judge a user's own cohort, before the real work starts."""

from collections.abc import Iterator, Mapping

from ecgqlib._errors import ECGError
from ecgqlib._progress import progress_bar
from ecgqlib.datasets import Cohort
from ecgqlib.methods import assess


def check_methods_apply(our_methods: Mapping[str, str], cohort: Cohort) -> None:
    """Refuse a method that cannot judge every labelled record, or a file that cannot be read.

    `our_methods` has the names of our methods, each under its title for a message.
    """
    for name in _shortest_of_each_format(cohort):
        if not our_methods:  # the loop still reads every file, and so finds one that is unreadable
            continue
        record = cohort[name]
        for title, method in our_methods.items():
            try:
                assess(record, method)
            except ECGError as error:
                raise ECGError(
                    f"{title} cannot be scored on this cohort, because of record {name}. {error}"
                ) from None


def _shortest_of_each_format(cohort: Cohort) -> Iterator[str]:
    """Name each labelled record that is the shortest so far with its leads, rate and gaps.

    A method that can judge these records can judge all the others. The names come one at a time,
    so that a method is refused as soon as possible.
    """
    shortest_s: dict[object, float] = {}
    names = cohort.labels.index
    is_quick = all(name in cohort._summaries for name in names)
    with progress_bar(desc="Reading", total=len(names), leave=False, disable=is_quick) as bar:
        for name in names:
            summary = cohort._summary(name)
            bar.update()
            record_format = (summary.leads, summary.fs, summary.leads_with_gaps)
            if record_format not in shortest_s or summary.duration_s < shortest_s[record_format]:
                shortest_s[record_format] = summary.duration_s
                yield name
