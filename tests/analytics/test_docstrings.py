"""Every public name is documented, and every example runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import analytics

PUBLIC = [name for name in analytics.__all__ if callable(getattr(analytics, name))]


def run_examples(text, name, names):
    """Run a docstring's examples, and return the names that they leave defined."""
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    assert doctest.DocTestRunner(verbose=False).run(examples, clear_globs=False).failed == 0
    return examples.globs


def described_names(value):
    """The names that head an entry of a docstring, such as ``var, es : float``."""
    entries = re.findall(r"^(\w+(?:, \w+)*) : ", inspect.getdoc(value), re.MULTILINE)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.fixture(scope="module")
def example_names():
    return run_examples(analytics.__doc__, "analytics", {})


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented_and_its_examples_run(name, example_names):
    value = getattr(analytics, name)
    texts = [value.__doc__]
    if inspect.isfunction(value):
        assert set(inspect.signature(value).parameters) <= described_names(value)
        assert "Returns\n-------" in inspect.getdoc(value)
    else:
        fields = set()
        if dataclasses.is_dataclass(value):
            fields = {field.name for field in dataclasses.fields(value) if field.name[0] != "_"}
            assert fields <= described_names(value)
        members = [each for each in vars(value) if each[0] != "_" and each not in fields]
        texts += [getattr(value, member).__doc__ for member in members]
    assert all(texts)
    for text in texts:
        run_examples(text, name, example_names)
