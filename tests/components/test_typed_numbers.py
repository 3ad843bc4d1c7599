import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from cli import command
from components.core.query import Query
from components.text.typed_numbers import AmbiguousNumber, read_number

READINGS = {
    **dict.fromkeys(
        ["7850,5", "7850.5", "7,850.5", "7.850,5", "7\u202f850,5", " +7'850.5 "], 7850.5
    ),
    **dict.fromkeys(["12,500,000", "12.500.000", "1,25,00,000", "1.25e7"], 12.5e6),
    **dict.fromkeys(["-0,5", "−0.5", "-,5", "-.5"], -0.5),
    "0,850": 0.85,
    "7.850": 7.85,
    "7 850": 7850,
    "12,": 12,
    **dict.fromkeys(["", ",", "-", "7,850,5", "7.850.5", "78 5", "7.8bn", "nan", "inf", "1,2,3"]),
}


@pytest.mark.parametrize(("typed", "number"), READINGS.items())
def test_a_number_is_read_with_either_decimal_mark(typed, number):
    assert read_number(typed) == number


@pytest.mark.parametrize(
    ("typed", "ways"), [("7,850", "7850 .* 7.85 "), ("-1,125", "-1125 .* -1.1250 ")]
)
def test_a_number_with_two_readings_is_asked_about(typed, ways):
    with pytest.raises(AmbiguousNumber, match=ways):
        read_number(typed)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_whatever_a_link_holds_is_read_back(number):
    assert read_number(repr(number)) == number


@given(st.integers(-(10**14), 10**14), st.sampled_from([",.", ".,", " ,", "'."]))
def test_every_country_s_spelling_of_an_amount_is_read(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(text) == cents / 100


def test_what_ifs_and_the_command_line_take_a_decimal_comma():
    query = Query("hold.Acme=7850,5&hold.Rival=7,850")
    assert query.entry("hold.Acme", 0, 1e6) == 7850.5
    assert query.entry("hold.Rival", 0, 1e6, 100) == 100
    assert list(query.errors) == ["hold.Rival"] and "two ways" in query.errors["hold.Rival"]

    def hedged(ratio, confidence):
        return CliRunner().invoke(command, ["hedge", "--ratio", ratio, "--confidence", confidence])

    with_commas = hedged("Oil=0,7", "0,975")
    assert with_commas.exit_code == 0 and with_commas.stdout == hedged("Oil=0.7", "0.975").stdout
