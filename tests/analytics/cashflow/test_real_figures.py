"""Published figures, and real prices."""

import numpy as np
import pandas as pd
import pytest

from analytics.cashflow import cash_flow_at_risk, cover, mark_to_market, simulate
from analytics.cashflow.record import place_in_the_past, track_record
from analytics.cashflow.share_view import monthly_exposure
from analytics.cashflow.shocks import sensitivities_in_own_terms
from analytics.whatif.options import black76
from tests.analytics.cashflow.builders import MARKETS, budget, curve, line, marked, trade

IN_GALLONS = MARKETS.replace("USD/t", "USD/gal")


@pytest.fixture(scope="module")
def jet(shared):
    prices = pd.read_csv(shared / "data" / "factors.csv", index_col=0, parse_dates=True)
    return prices["JET_USGC"].dropna().to_frame("Jet")


def test_haugs_option_values(shared):
    for row in pd.read_csv(shared / "treasury" / "option-values.csv").itertuples():
        forward = row.S * np.exp((row.r - row.q) * row.T)
        value = black76(forward, row.K, row.vol * np.sqrt(row.T), call=row.kind == "Call")
        assert np.exp(-row.r * row.T) * value == pytest.approx(row.published, abs=1e-4)


def test_jet_fuel_passed_its_bound_in_about_six_percent_of_thirty_years(jet):
    at = marked([line(unit="gal")], [], markets=IN_GALLONS, history=jet)
    record = track_record(place_in_the_past(at))
    breaches = record.table.loc["1995":"2024", "breach"]
    assert len(breaches) == 360 and breaches.mean() == pytest.approx(0.06, abs=0.01)
    assert record.verdict == "consistent"


def test_american_airlines_fuel_bill_of_2018(shared, jet):
    fuel = pd.read_csv(shared / "treasury" / "bts-fuel.csv").query(
        "unique_carrier == 'AA' and year == 2018"
    )
    gallons = {f"2018-{row.month:02}": row.total_gallons for row in fuel.itertuples()}
    lines = [line(unit="gal", months=(), margin=0.0592, price_unit="USD/gal", **gallons)]
    year = budget(lines, [], as_of="2017-12-31", markets=IN_GALLONS, history=jet)
    found = cash_flow_at_risk(simulate(mark_to_market(year, "2018-12-31")))
    assert round((found.budget_cash + found.against_budget) / 1e6) == -7602


def test_a_cent_a_gallon_at_american_airlines():
    table = sensitivities_in_own_terms(
        marked(
            [line(amount=4347 / 12, unit="million gal")], [curve(price=2.1, price_unit="USD/gal")]
        )
    )
    # The filing rounds this up to $44m.
    assert table.set_index("move").loc["a cent a gallon", "up"] == pytest.approx(-43.47e6)


def test_lufthansas_dollars_of_2011():
    dollars = {"market": "USD", "unit": "million USD", "price_unit": "USD/EUR"}
    at = marked(
        [line("USD", 13_339 / 12, "million USD")],
        [curve("USD", 1.2939, "USD/EUR")],
        [trade("forward", volume=5320, per="total", strike=1.3, **dollars)],
        currency="EUR",
    )
    assert set(cover(at)["cover"].round(2)) == {0.4}
    assert round(12 * monthly_exposure(at)["USD"] / 1e6) == -10_309
