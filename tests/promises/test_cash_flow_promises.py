"""The public names of cash flow at risk. The list beside this file only ever grows."""

import dataclasses
import doctest
import inspect
from pathlib import Path

import pytest

from analytics import cashflow
from data import treasury
from tests.analytics.test_docstrings import described_names

PUBLIC = {
    f"{each.__name__}.{name}": getattr(each, name)
    for each in (cashflow, treasury)
    for name in each.__all__
}


def interface():
    """A line for each public name, argument and attribute."""
    for name, value in PUBLIC.items():
        yield name
        if inspect.isfunction(value):
            for place, each in enumerate(inspect.signature(value).parameters.values()):
                yield f"{name}({each.name}: {'keyword' if each.kind is each.KEYWORD_ONLY else place})"
        else:
            members = {*dir(value), *value.__dataclass_fields__}
            yield from (f"{name}.{each}" for each in members if each[0] != "_")


def test_every_promised_name_still_exists_and_every_public_one_is_listed():
    promised = set(Path(__file__).with_name("cash-flow-interface.txt").read_text().splitlines())
    present = set(interface())
    assert sorted(promised - present) == [], "These were promised to users."
    assert sorted(present - promised) == [], "Add these to the list, or make them private."


@pytest.mark.parametrize("value", PUBLIC.values())
def test_every_argument_and_attribute_is_documented(value):
    names = inspect.signature(value).parameters
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
    assert set(names) <= described_names(value)


@pytest.mark.parametrize("module", [cashflow, treasury.budgets])
def test_the_examples_run(module):
    results = doctest.testmod(module, verbose=False)
    assert results.attempted and not results.failed
