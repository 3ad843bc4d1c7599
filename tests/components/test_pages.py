import io
import re
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

import analytics
from app import create_app
from components.core.page import Block
from components.core.view import View
from components.pages import PAGES, overview
from components.reports import facts
from components.shell import frame
from components.text.topics import sensitivities
from data import health
from data.storage.library import Library
from data.study import study_file
from data.study.study_file import revised
from tests.support.builders import make_prices, write_study

every_page = pytest.mark.parametrize(
    "page", [page for page in PAGES if page.about_firm], ids=lambda page: page.key
)


def shown(page, query="", study=None):
    """The page as the JSON that the browser gets."""
    library = Library(study)
    nodes = [
        frame.layout(page, View(library, query), query),
        *(
            frame.render(page, View(library, f"{query}&tab={tab}", patient=True))
            for tab in page.tabs or [""]
        ),
    ]
    text = re.sub(r'"bdata":"[^"]*"', "", to_json_plotly(nodes))
    assert not re.search(r"\b(nan|NaN|inf|None)\b", text)
    return text


def test_a_likely_data_error_is_named_beside_the_results_until_it_is_remedied(tmp_path):
    prices = make_prices()
    prices.loc[prices.index[150] :, "share"] /= 100
    view = View(Library(write_study(tmp_path, prices)))
    assert "(Acme: hundredfold jump)" in view.notes()[0]
    assert "hundredfold jump" in facts.about(view)["Notes"]
    (finding,) = [each for each in health.check(view.study) if each.kind == "hundredfold"]
    view.study.path.write_bytes(
        study_file.write_study(health.apply(view.study.spec, finding.remedies[0]))
    )
    assert not any("data error" in note for note in View(view.library).notes())
    assert View(Library()).notes() == []


@every_page
def test_nonsense_in_the_link_gives_notices_and_the_defaults(page):
    query = (
        "confidence=NAN&horizon=2.5&firm=Nobody&date=2015-02-30&tail=x&study=../x&unit=1&periods=x"
    )
    text = shown(page, query)
    assert text.count("so the default is used") >= 6
    assert page.answer(View(Library(), patient=True)).headline in text


@every_page
@pytest.mark.parametrize(
    "query", ["date=1990-01-01", "horizon=52&preset=paper&market=fixed&confidence=0.995"]
)
def test_extreme_settings_draw(page, query):
    assert "There is no result" not in shown(page, query)


@every_page
@pytest.mark.parametrize(
    ("frequency", "step", "length"), [("daily", "B", 53), ("monthly", "ME", 80)]
)
def test_one_firm_with_one_factor_and_a_short_history_draws(
    page, tmp_path, frequency, step, length
):
    study = write_study(tmp_path, make_prices(length, freq=step), frequency)
    assert "There is no result" not in shown(page, study=study)


@every_page
def test_a_pegged_factor_is_named(page, tmp_path):
    study = write_study(tmp_path, make_prices().assign(factor=7.8))
    assert "Oil is left out of the fit" in shown(page, study=study)


@every_page
def test_a_firm_without_a_result_says_why(page, tmp_path):
    assert "Acme has 29 returns" in shown(page, study=write_study(tmp_path, make_prices(30)))


def test_the_overview_states_the_models_numbers_in_the_firms_money(tmp_path):
    study = write_study(tmp_path, make_prices(), firm="market_value = 5e9")
    returns = make_prices().pct_change().set_axis(["Acme", "Oil"], axis=1)
    result = analytics.component_var(returns, "Acme", settings=analytics.Settings(horizon=10))
    now, before = result.at("2021-06-01"), result.at("2020-06-01")
    view = View(Library(study), "horizon=10&date=2021-06-01")
    assert overview.answer(view).headline == (
        f"Acme has a 1-in-20 chance of losing at least ${5000 * now.var:.0f}m ({now.var:.1%}) in 10 days."
    )
    assert f"from {before.table['share']['Oil']:.0%} a year ago" in overview.answer(view).detail
    effect = 10 * now.table["exposure"]["Oil"]
    assert (
        sensitivities.sentence(sensitivities.of_factors(view)[0])
        == f"Oil −10% moves the share −{effect:.1f}%"
    )


def test_a_yields_sensitivity_is_for_one_point():
    view = View(Library())
    move = sensitivities.of_factors(view)[3]
    assert (move.move, move.effect) == (
        "yield +1 point",
        -0.05 * view.now.table["exposure"].iloc[3],
    )


def test_peers_whose_data_has_ended_are_not_ranked(shared):
    library = Library(shared / "data" / "airlines.toml")
    assert len(View(library, "date=2019-06-01").peers) == 8
    assert set(View(library).study.firms) - set(View(library).peers.index) == {
        "Lufthansa",
        "Air France-KLM",
    }


def test_the_confidence_slider_refits_nothing():
    before = View(Library(), "exposure_decay=0.961").now.var
    with (
        mock.patch("components.core.analysis.fit_sample") as fit,
        mock.patch("analytics.estimate_risk") as risk,
    ):
        assert View(Library(), "exposure_decay=0.961&confidence=0.985").now.var > before
    assert not fit.called and not risk.called


def test_a_changed_file_is_never_answered_from_the_cache(tmp_path):
    first, second = (
        View(Library(write_study(tmp_path, make_prices(seed=s)))).now.var for s in (1, 2)
    )
    assert first != second


def test_every_block_has_its_data_for_download(tmp_path):
    sample, firm = Library().entry("sample"), {"firm": "Exxon Mobil"}
    saved = {
        "events": [{"name": "Crisis", "date": "2008-09-15"}],
        "limits": [firm | {"most": 0.05}],
        "scenarios": [firm | {"name": "Half", "ratios": {"Oil": 0.5}}],
    }
    exxon, *others = sample.spec().firms
    saved["firms"] = [exxon.model_copy(update={"market_value": 3e11}), *others]
    budget = sample.spec().budgets[0].model_copy(update=firm)
    unhedged = budget.model_copy(update={"name": "Unhedged", "hedges": None})
    saved["budgets"] = [budget.model_copy(update={"previous": "Unhedged"}), unhedged]
    study = Library(folder=tmp_path).create(revised(sample.spec(), **saved), sample.files())
    client = create_app(study.path, data_dir=tmp_path).server.test_client()
    for page in PAGES:
        for block in (
            block for block in page.blocks if isinstance(block, Block) and block.downloads
        ):
            query = f"tab={block.tab}&option=put&cost.Oil=20"
            if block.tab == "changes":
                query += (
                    "&date=2016-12-31"  # On its own date, a budget has nothing to compare with.
                )
            reply = client.get(f"/download/{page.key}/{block.key}.csv?{query}")
            table = pd.read_csv(io.BytesIO(reply.data))
            assert reply.status_code == 200 and len(table), block.key
            assert not any(re.match("Unnamed|index$|level_", name) for name in table), block.key
    query = "horizon=4&firm=Walmart"
    table = pd.read_csv(io.BytesIO(client.get(f"/download/component-var/table.csv?{query}").data))
    np.testing.assert_allclose(table["component_var"].sum(), View(Library(), query).now.var)
    assert client.get("/download/overview/nothing.csv").status_code == 404
