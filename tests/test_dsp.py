import numpy as np

from ecgqlib import _dsp

MASK = np.array([[1, 1, 0, 1, 1, 1], [0, 0, 0, 0, 0, 0], [1, 0, 0, 0, 1, 0]], dtype=bool)


def test_runs_do_not_cross_rows():
    assert np.transpose(_dsp.runs(MASK)).tolist() == [[0, 0, 2], [0, 3, 6], [2, 0, 1], [2, 4, 5]]
    assert _dsp.longest_run(MASK).tolist() == [3, 0, 1]


def test_short_runs_are_dropped():
    assert np.argwhere(_dsp.drop_short_runs(MASK, 3)).tolist() == [[0, 3], [0, 4], [0, 5]]
    assert _dsp.drop_short_runs(MASK[0], 2).tolist() == MASK[0].tolist()


def test_only_near_runs_are_joined():
    assert np.transpose(_dsp.joined_runs(MASK, 2)).tolist() == [[0, 0, 6], [2, 0, 1], [2, 4, 5]]
