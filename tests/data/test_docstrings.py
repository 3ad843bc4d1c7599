"""The public names of the data layer are documented, and their examples run."""

import dataclasses
import doctest
import inspect

import pytest

import data
import data.health
import data.indices

EXPORTED = [
    getattr(module, name) for module in (data, data.health, data.indices) for name in module.__all__
]
FUNCTIONS = [each for each in EXPORTED if inspect.isfunction(each)]
RECORDS = [each for each in EXPORTED if dataclasses.is_dataclass(each)]
WITH_EXAMPLES = [each for each in FUNCTIONS if ">>>" in inspect.getdoc(each)]


def described_names(documented):
    """The names on the lines of the form "name : type" or "one, other : type"."""
    lines = inspect.getdoc(documented).splitlines()
    return {name for line in lines if " : " in line for name in line.split(" : ")[0].split(", ")}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_function_describes_its_parameters_and_its_result(function):
    assert described_names(function) == set(inspect.signature(function).parameters)
    assert "Returns\n-------" in inspect.getdoc(function)


@pytest.mark.parametrize("record", RECORDS)
def test_a_record_describes_its_attributes(record):
    assert described_names(record) == {field.name for field in dataclasses.fields(record)}


@pytest.mark.parametrize("function", WITH_EXAMPLES)
def test_an_example_prints_what_it_shows(function):
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(function), {}, function.__name__, None, None
    )
    result = doctest.DocTestRunner().run(example)
    assert result.attempted > 0
    assert result.failed == 0
