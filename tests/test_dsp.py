import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib import dsp

MASK = np.array([[1, 1, 0, 1, 1, 1], [0, 0, 0, 0, 0, 0], [1, 0, 0, 0, 1, 0]], dtype=bool)


def test_runs_do_not_cross_rows():
    assert np.transpose(dsp.runs(MASK)).tolist() == [[0, 0, 2], [0, 3, 6], [2, 0, 1], [2, 4, 5]]
    assert dsp.longest_run(MASK).tolist() == [3, 0, 1]


def test_short_runs_are_dropped():
    assert np.argwhere(dsp.drop_short_runs(MASK, 3)).tolist() == [[0, 3], [0, 4], [0, 5]]
    assert dsp.drop_short_runs(MASK[0], 2).tolist() == MASK[0].tolist()


def test_only_near_runs_are_joined():
    assert np.transpose(dsp.joined_runs(MASK, 2)).tolist() == [[0, 0, 6], [2, 0, 1], [2, 4, 5]]


def test_one_row_gives_one_number_and_its_seconds():
    assert dsp.longest_run(MASK[0]) == 3 and np.ndim(dsp.longest_run(MASK[0])) == 0
    assert dsp.spans_s(MASK[0], 2) == [(0, 1), (1.5, 3)]
    with pytest.raises(eq.ECGError, match="one lead"):
        dsp.spans_s(MASK, 2)


@pytest.mark.parametrize("mask", [np.zeros(5), True, MASK[None]])
def test_what_is_no_mask_is_refused(mask):
    with pytest.raises(eq.ECGError, match="comparison"):
        dsp.longest_run(mask)
