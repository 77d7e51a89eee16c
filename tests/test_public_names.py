"""What one import gives, and what it leaves out."""

import subprocess
import sys
from importlib import metadata

import ecgqlib as eq


def test_the_public_modules_are_attributes_after_one_import():
    code = (
        "import sys, ecgqlib as eq; assert 'numpy' not in sys.modules;"
        "eq.methods.maan.assess; eq.datasets.simulate; eq.electrodes.swap_ra_la;"
        "[getattr(eq, name) for name in dir(eq)]"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert eq.__version__ == metadata.version("ecgqlib")


def test_a_lesson_imports_neither_the_file_code_nor_the_commands():
    code = (
        "import sys, ecgqlib as eq; eq.notebook.start(); eq.widgets; eq.scoring.ledger;"
        "[eq.assess(eq.datasets.simulate(), method) for method in eq.methods.METHODS];"
        "assert not {'ecgqlib._files', 'ecgqlib._course'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
