"""The toolkit as `help` shows it: every name is there, and its example runs."""

import doctest
import inspect
import subprocess
import sys
from importlib import metadata

import pytest

import ecgqlib as eq

TOOLKIT = [eq.dsp, eq.plot, eq.widgets, eq.scoring, eq.scoring.ledger, eq.notebook]
MEMBERS = [getattr(module, name) for module in TOOLKIT for name in module.__all__]
DOCUMENTED = [
    *(eq, eq.assess, eq.Record, eq.Record.plot, eq.Record.cut, eq.Assessment.to_frame),
    eq.methods.combined.explain,
    *TOOLKIT[:-1],
    *filter(callable, MEMBERS),
]


@pytest.mark.parametrize("thing", DOCUMENTED, ids=lambda thing: thing.__name__)
def test_its_docstring_has_an_example_that_works(thing):
    home = sys.modules[getattr(thing, "__module__", thing.__name__)]
    example = doctest.DocTestParser().get_doctest(thing.__doc__, dict(vars(home)), "", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "thing", list(filter(callable, DOCUMENTED)), ids=lambda each: each.__name__
)
def test_its_signature_is_not_buried_in_expanded_types(thing):
    assert "numpy." not in str(inspect.signature(thing))


def test_the_public_modules_are_attributes_after_one_import():
    code = (
        "import sys, ecgqlib as eq; assert 'numpy' not in sys.modules;"
        "eq.methods.maan.assess; eq.datasets.simulate; eq.electrodes.swap_ra_la;"
        "[getattr(eq, name) for name in dir(eq)]"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert eq.__version__ == metadata.version("ecgqlib")
