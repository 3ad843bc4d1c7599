import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import DataError, load_study
from data.study.study_file import revised
from data.treasury.versions import newest_versions, versions_of, with_version, without_version

SPEC = load_study().spec
FIRST = SPEC.budgets[0]


def later(days, file="new.csv"):
    as_of = FIRST.as_of + datetime.timedelta(days)
    return FIRST.model_copy(update={"as_of": as_of, "lines": file})


def test_the_newest_version_keeps_the_name_and_the_place():
    spec = with_version(with_version(SPEC, later(0)), later(31, "newer.csv"))
    assert [(each.name, each.lines) for each in versions_of(spec, FIRST.name)] == [
        (FIRST.name, "newer.csv"),
        (f"{FIRST.name} as of 2016-09-30 (2)", "new.csv"),
        (f"{FIRST.name} as of 2016-09-30", FIRST.lines),
    ]
    assert newest_versions(spec) == [spec.budgets[0]]


def test_deleting_the_newest_version_undoes_it():
    spec = revised(with_version(SPEC, later(31)), files={"new.csv": {"decimal": "comma"}})
    assert without_version(spec, FIRST.name) == SPEC


def commented(spec, text):
    comment = {"slide": "cash-answer", "text": text, "budget": FIRST.name}
    return revised(spec, deck={"comments": [*spec.deck.comments, comment]})


def test_a_comment_stays_with_the_version_that_it_was_typed_for():
    def comments(spec):
        return {each.budget: each.text for each in spec.deck.comments}

    retired = f"{FIRST.name} as of 2016-09-30"
    spec = with_version(commented(SPEC, "September"), later(31))
    assert comments(spec) == {retired: "September"}
    spec = commented(spec, "October")
    assert comments(without_version(spec, retired)) == {FIRST.name: "October"}
    assert without_version(spec, FIRST.name) == commented(SPEC, "September")


def test_an_earlier_version_and_an_empty_study_are_refused():
    with pytest.raises(DataError, match="Choose 2016-09-30 or a later date"):
        with_version(SPEC, later(-1))
    alone = revised(SPEC, firms=[], indices=[], events=[], limits=[], scenarios=[])
    with pytest.raises(DataError, match="Delete the study instead"):
        without_version(alone, FIRST.name)


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 3)), max_size=8))
def test_the_chain_holds_whatever_is_added_and_deleted(steps):
    spec, files, days = SPEC, [FIRST.lines], 0
    for number, (adds, amount) in enumerate(steps):
        if adds or len(files) == 1:
            days += amount
            files.insert(0, f"{number}.csv")
            spec = with_version(spec, later(days, files[0]))
        else:
            place = amount % len(files)
            spec = without_version(spec, versions_of(spec, FIRST.name)[place].name)
            del files[place]
        assert [each.lines for each in versions_of(spec, FIRST.name)] == files
        assert len(spec.budgets) == len(files) and spec.budgets[0].name == FIRST.name
