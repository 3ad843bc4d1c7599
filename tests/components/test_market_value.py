"""What a firm is worth on a date, and what headlines say where that is not known."""

import pandas as pd
import pytest

from components.core.view import View
from components.pages import PAGES
from components.text.topics import sentences
from data import load_study
from data.storage.library import Library
from data.study.business import in_own_currency
from data.study.market_value import market_value
from tests.support.builders import make_prices, write_study

PRICES = make_prices(columns=("share", "factor", "rate"))
DAY = pd.Timestamp("2021-03-01")


def test_shares_outstanding_make_the_market_value_follow_the_price(tmp_path):
    study = write_study(tmp_path, PRICES, firm="shares = 20.0\nshares_scale = 1e6")
    for date in DAY, PRICES.index[-1]:
        view = View(Library(study), f"date={date:%Y-%m-%d}")
        value = 20e6 * PRICES["share"][date]
        assert view.money.market_value == pytest.approx(value)
        assert f"at least ${value * view.now.var / 1e6:.1f}m (" in sentences.loss(view)


def test_a_stated_market_value_holds_whatever_the_shares(tmp_path):
    study = load_study(write_study(tmp_path, PRICES, firm="shares = 2e7\nmarket_value = 5e9"))
    assert market_value(study, "Acme", DAY) == 5e9


def test_a_foreign_share_is_valued_with_the_count_and_the_rate_known_on_the_date(tmp_path):
    counts = pd.Series([1e6, 3e6], pd.to_datetime(["2020-06-01", "2021-03-02"]))
    path = write_study(
        tmp_path,
        PRICES.assign(count=counts),
        series='rate = { file = "prices.csv", column = "rate" }\n'
        'count = { file = "prices.csv", column = "count" }\n[exchange_rates]\nEUR = "rate"',
        firm='currency = "EUR"\nshares = "count"',
    )
    study, (price, _, rate) = load_study(path), PRICES.loc[DAY]
    assert market_value(study, "Acme", DAY) == pytest.approx(1e6 * price * rate)
    assert market_value(in_own_currency(study, "Acme"), "Acme", DAY) == pytest.approx(1e6 * price)
    assert market_value(study, "Acme", pd.Timestamp("2020-05-29")) is None


@pytest.mark.parametrize(
    "path",
    ["/", "/hedging", "/stress", "/present"]
    + [pytest.param(path, marks=pytest.mark.thorough) for path in ("/explain", "/tails")],
)
def test_no_headline_speaks_of_money_without_a_market_value(path):
    page = next(page for page in PAGES if page.path == path)
    queries = [f"tab={tab}" for tab in page.tabs] or [f"slide={number}" for number in range(1, 11)]
    for query in queries:
        view = View(Library(), f"{query}&hedge.Oil=50&preset=calibrated", patient=True)
        assert "$" not in page.answer(view).headline
