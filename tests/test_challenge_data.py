"""What notebook 00 says and draws."""

import numpy as np
import pytest

import ecgqlib as eq
from support.challenge import files


@pytest.mark.real_data
def test_the_sets_and_labels(set_a):
    assert (len(set_a), len(eq.load_challenge("b"))) == (1000, 500)
    assert set_a.labels.value_counts().to_dict() == {True: 773, False: 225}
    assert set(set_a.names) - set(set_a.labels.index) == {"1054357", "1262439"}
    assert list(files.identical_files(set_a)["files"]) == [50, 10, 2]


@pytest.mark.real_data
def test_column_order_and_unit(set_a):
    record = set_a["1005639"]
    np.testing.assert_allclose(record["aVF"], record["II"] - record["I"] / 2, atol=0.006)
    np.testing.assert_allclose(record["aVL"], record["I"] - record["II"] / 2, atol=0.006)
    acceptable = (set_a[name] for name in set_a.labels.index[set_a.labels])
    assert 150 < np.median([files.beat_height_counts(each) for each in acceptable]) < 300
