"""Every public function and class has a NumPy-format docstring, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
from importlib import import_module

import pytest

import ecgqlib as eq
from book.contents import MODULES, example_imports

ALL_MODULES = [*MODULES, "ecgqlib.cli"]


def is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def public_things():
    """Each public function, class and method, by its full name."""
    things = {}
    for module in map(import_module, ALL_MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            if not callable(thing) or thing in things.values():
                continue
            things[f"{module.__name__}.{name}"] = thing
            if inspect.isclass(thing):
                for member in vars(thing):
                    if not member.startswith("_") and is_method(getattr(thing, member)):
                        things[f"{module.__name__}.{name}.{member}"] = getattr(thing, member)
    return things


THINGS = public_things()


def sections(thing):
    """The text under each heading of a docstring."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def names_in(section):
    lines = re.findall(r"^([\w*, ]+?) : \S.*\n +\S", section, re.MULTILINE)
    return [name.strip("* ") for line in lines for name in line.split(",")]


def public_arguments(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return []
    arguments = inspect.signature(thing).parameters
    return [name for name in arguments if name != "self" and not name.startswith("_")]


@pytest.mark.parametrize("name", THINGS)
def test_it_describes_each_parameter_and_its_result(name):
    thing = THINGS[name]
    found = sections(thing)
    described = found.get("Parameters", "")
    if dataclasses.is_dataclass(thing) and not described:  # a result, which few users make
        described = found.get("Attributes", "")
    assert names_in(described) == public_arguments(thing)
    if not inspect.isclass(thing) and inspect.signature(thing).return_annotation not in (
        None,
        "None",
    ):
        assert "Returns" in found


def run_examples(text, module):
    """With only the imports that the module's page in the reference gives."""
    names = {}
    exec(example_imports(module.__name__), names)
    example = doctest.DocTestParser().get_doctest(text, names, "", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", THINGS)
def test_its_example_works(name):
    home = max((module for module in ALL_MODULES if name.startswith(f"{module}.")), key=len)
    run_examples(sections(THINGS[name])["Examples"], import_module(home))


@pytest.mark.parametrize("module", [eq, eq.dsp, eq.plot, eq.widgets, eq.scoring, eq.scoring.ledger])
def test_a_modules_example_works(module):
    run_examples(module.__doc__, module)


@pytest.mark.parametrize("name", [name for name in THINGS if name != "ecgqlib.ECGError"])
def test_its_signature_is_not_buried_in_expanded_types(name):
    assert "numpy." not in str(inspect.signature(THINGS[name]))
