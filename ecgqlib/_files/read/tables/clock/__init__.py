"""Find a table's clock, which is its time column, and get the sampling rate from it.

1. `columns.py` finds the columns that hold times or row numbers, by their heading or because
   they rise steadily. It ranks them, and the first that gives a rate is used. If the times of
   a higher-ranked column are faulty, the table is refused.
2. `step.py` measures the step: the time from one sample to the next. The step is the slope of
   the times against the row numbers (`lines.py`), without the jumps where samples were dropped
   (`gaps.py`). Times that go backwards or change pace are refused (`checks.py`). So are times
   that repeat, unless the clock is coarse or the samples came in bursts.
3. `rate.py` finds the unit of the times, from the heading or else from the size of the step.
   The rate is 1 / (the step in seconds), rounded as far as the precision of the times allows.
   If the table also states a rate, the two must agree within 1%, and the stated one is used.
   Only for an export of AcqKnowledge is the stated rate used without that check.

For example, a column headed `time (ms)` holds 0, 4, 8, 20, 24, 28. The step is 4 ms, so the rate
is 250 Hz. From 8 to 20 is three steps, so two samples were dropped there.

If the table gives no rate at all, the user must give one with `fs`.
"""
