import pytest

from data import DataError, load_study
from data.editing.draft_conversion import from_spec, to_spec
from tests.support.builders import make_prices, write_study


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ('buys = ["Oyl"]', "'Acme' buys 'Oyl', which is no factor.*Oil"),
        ('buys = ["Oil"]\nsells = ["Oil"]', "both buys and sells 'Oil'. Keep the side"),
        ('sells = "Oil"', "sells"),
    ],
)
def test_an_impossible_statement_is_refused(tmp_path, statement, message):
    with pytest.raises(DataError, match=message):
        load_study(write_study(tmp_path, make_prices(), firm=statement))


def test_a_statement_follows_its_factor_through_the_editor():
    draft = from_spec(load_study().spec)
    assert to_spec(draft).firms[0].sells == ("Oil",)
    oil = next(row for row in draft.rows if row.name == "Oil")
    oil.name = "Crude"
    assert to_spec(draft).firms[0].sells == ("Crude",)
    oil.role = "unused"
    assert to_spec(draft).firms[0].sells == ()
