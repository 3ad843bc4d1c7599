import re

import pytest
from plotly.io.json import to_json_plotly

from analytics import AnalysisError
from analytics.methods.beta.conditional import beta_conditional_weighted
from components.core.view import View
from components.pages.tails import beta_conditional as tab
from data.storage.library import Library
from tests.support.builders import make_prices, write_study


def view_of(query="", study=None):
    return View(Library(study), query, patient=True)


@pytest.mark.parametrize(
    "query",
    [
        "",
        "scenario_horizon=10&scenario_weights=0.95&specific_risk=out&date=2014-01-01",
        "horizon=4&beta_window=25&beta.Oil=-1.5&specific_volatility=30",
    ],
)
def test_every_block_draws_with_its_data(query):
    view = view_of(query)
    for block in tab.BLOCKS:
        content = block.build(view)
        text = re.sub(r'"bdata":"[^"]*"', "", to_json_plotly(content.body))
        assert len(content.data) and not re.search(r"\b(nan|NaN|inf|None)\b", text)
    assert not view.query.notices


def test_the_tab_and_the_backtest_method_agree():
    view = view_of("scenario_weights=0.99&date=2012-06-06&firm=Walmart")
    record = beta_conditional_weighted(view.analysis.history("Walmart"), view.settings)
    today = tab.today(view).data.iloc[0]
    assert (today["var"], today["es"]) == pytest.approx(record.ahead(view.date, 0.95))
    assert tab.betas(view).data["es"].sum() == pytest.approx(today["es"])
    counts = tab.verdicts(view).data.set_index(["decay", "side"]).loc[0.99, "breaches"]
    # The method waits for the main model's first result, two returns later.
    early = tab.breaches(view).data.iloc[:2]
    record = record.until(view.date)
    assert counts["downside"] == record.breaches(0.95).sum() + early["downside"].sum()
    assert counts["upside"] == record.upside_breaches(0.95).sum() + early["upside"].sum()


def test_a_firm_with_no_history_takes_typed_betas():
    with pytest.raises(AnalysisError, match="Type at least one beta"):
        tab.today(view_of("betas_of=new"))
    view = view_of("betas_of=new&beta.Oil=2")
    oil = view.analysis.factor_history(view.firm)["Oil"][: view.date]
    content = tab.today(view)
    assert content.data["var"][0] == pytest.approx(-2 * oil.quantile(0.05, "lower"), rel=0.01)
    assert f"{content.data['var'][0]:.1%} of market value in 1 week" in tab.answer(view).headline
    assert "needs more" in tab.answer(view_of("betas_of=new")).headline
    assert "leaves out firm-specific risk" in to_json_plotly(content.body)
    with pytest.raises(AnalysisError, match="no past returns"):
        tab.verdicts(view)


def test_a_firm_too_young_for_the_model_takes_typed_betas(tmp_path):
    prices = make_prices()
    study = write_study(tmp_path, prices.assign(share=prices["share"].iloc[-10:]))
    with pytest.raises(AnalysisError, match=r"there are 9 by .* Type the betas"):
        tab.today(view_of(study=study))
    assert tab.today(view_of("beta.Oil=1", study)).data["scenarios"][0] == 399


def test_periods_without_a_risk_free_return_are_reported(tmp_path):
    series = 'bill = { file = "prices.csv", column = "bill", kind = "yield", unit = "percent" }'
    prices = make_prices()
    prices.loc[prices.index[100:], "bill"] = 3.0
    view = view_of(study=write_study(tmp_path, prices, top='risk_free = "bill"', series=series))
    assert tab.today(view).data["scenarios"][0] == 299
    assert "leaves out 100 days without a risk-free return" in view.query.notices[0]
    assert tab.betas(view).data["es"]["Risk-free return"] < 0


def test_an_impossible_beta_is_refused_beside_its_field():
    view = view_of("beta.Oil=500")
    tab.today(view)
    assert view.query.errors == {"beta.Oil": "Enter a number from −20 to 20."}
