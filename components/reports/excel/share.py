"""The sheets on the risk in a share."""

import math
from dataclasses import replace

import pandas as pd

import analytics
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from analytics.whatif.market_route import direct_exposures
from components.core.view import View
from components.reports import facts
from components.reports.excel.sheet import DECIMAL, WHOLE, Listed, Sheet
from components.text import formats as fmt
from components.text.topics import advice, explanations, hedges, sensitivities, sentences, stresses


def _with_money(view: View, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return table.assign(
        **{f"{name}, {view.study.spec.currency}": table[name] * view.money.base for name in columns}
    )


def _summary(view: View) -> Sheet:
    ends = {"Now": view.now}
    if view.year_ago:
        ends["A year ago"] = view.year_ago
    table = pd.DataFrame(
        {name: [each.var, each.es] for name, each in ends.items()},
        pd.Index(["Value at Risk", "Expected shortfall"], name="Measure"),
    )
    return Sheet(sentences.loss(view), _with_money(view, table, *ends))


def _split(view: View) -> Sheet:
    names = {
        "exposure": "Exposure",
        "volatility": "Volatility",
        "marginal_var": "Marginal VaR per 0.1",
        "component_var": "Component VaR",
        "share": "Share of risk",
        "incremental_var": "Incremental VaR",
        "component_es": "Component ES",
    }
    table = view.now.table.assign(marginal_var=view.now.table["marginal_var"] / 10)
    table = table[list(names)].rename(columns=names)
    bands = analytics.component_bands(view.once(hedges.outlook))
    table = table.assign(
        **{"Component VaR, lower band": bands["lower"], "Component VaR, upper band": bands["upper"]}
    )
    table = _with_money(view, table.rename_axis("Source"), "Component VaR", "Component ES")
    return Sheet(sentences.main_source(view).headline, table, {"Exposure": DECIMAL})


def _categories(view: View) -> Sheet:
    table = facts.by_category(view)
    headline = "VaR by category. Highs and lows fall on different dates, so they do not add up."
    return Sheet(headline, _with_money(view, table, *table.columns))


def _history(view: View) -> Sheet:
    totals = {"Value at Risk": view.result.var, "Expected shortfall": view.result.es}
    table = pd.concat([pd.DataFrame(totals), view.result.component_var], axis=1).loc[: view.date]
    return Sheet("VaR and its components on every date.", table.rename_axis("Date"))


def _exposures(view: View) -> Sheet:
    bands = view.analysis.bands(view.firm)
    edges = {"": bands.exposures, ", lower band": bands.lower, ", upper band": bands.upper}
    if view.result.model.fit.markets and stresses.has_two_routes(view):
        direct = direct_exposures(view.result.model.fit).drop(columns=list(stresses.markets(view)))
        edges[", directly"] = direct
        edges[", through the market"] = bands.exposures[direct.columns] - direct
    columns = {
        name + suffix: each[name]
        for name in view.study.factors
        for suffix, each in edges.items()
        if name in each
    }
    table = pd.DataFrame(columns).loc[: view.date].rename_axis("Date")
    return Sheet(
        sensitivities.main_exposure(view, stands_alone=True).headline,
        table,
        dict.fromkeys(columns, DECIMAL),
    )


def _peers(view: View) -> Sheet:
    table = pd.concat([view.peers.sum(axis=1).rename("Value at Risk"), view.peers], axis=1)
    return Sheet(
        "Each firm’s VaR and its components, the riskiest first.", table.rename_axis("Firm")
    )


def _bridge(view: View) -> Sheet:
    found = view.once(explanations.bridge)
    table = explanations.bridge_bars(view, found)[0].rename_axis("Step").to_frame("VaR")
    table[f"VaR, {view.study.spec.currency}"] = table["VaR"] * explanations.bridge_money(view).base
    return Sheet(explanations.why_it_changed(view, found).headline, table)


def _attribution(view: View) -> Sheet:
    found = explanations.attribution(view)
    table = (
        pd.concat([found.parts, pd.Series({view.firm: found.total})])
        .rename_axis("Source")
        .to_frame("Return")
    )
    return Sheet(explanations.why_it_moved(view, found).headline, table)


def _recommended(view: View) -> Sheet:
    found, (_, *rows) = facts.recommendation(view), advice.promise_and_record(view)
    texts = {"Trades": ". ".join(hedges.trades(view, found.hedge)) or "None"}
    texts |= {"Caution": " ".join(advice.cautions(view)), **{row[0]: row[1] for row in rows}}
    table = pd.Series({name: text for name, text in texts.items() if text}, name="Text").to_frame()
    changes = [found.promised, found.record.volatility_change] if found.record else [math.nan] * 2
    numbers = pd.DataFrame({"Text": changes}, ["Promised change in volatility", "Delivered change"])
    table = pd.concat([table, numbers]).rename(columns={"Text": "Value"})
    return Sheet(advice.answer(view).headline, table.rename_axis("Measure"))


def _hedges(view: View) -> Sheet:
    if not view.once(stresses.own_hedges):
        return _recommended(view)
    rows = []
    for name, (effect, replay) in facts.hedge_cases(view).items():
        verdict = replay.verdict if replay else "too little data"
        rows.append(
            {
                "Hedge": name,
                "VaR before": effect.var_before,
                "VaR after": effect.var_after,
                "ES before": effect.es_before,
                "ES after": effect.es_after,
                "Replayed change in volatility": replay.volatility_change if replay else math.nan,
                "Would it have helped?": hedges.REPLAY_VERDICTS[verdict][0],
                "Trades": ". ".join(hedges.trades(view, effect.hedge)),
                "Warning": " ".join(advice.warnings(view, effect.hedge)),
            }
        )
    if not rows:
        raise analytics.AnalysisError("No saved hedge can be valued at this horizon.")
    return Sheet(
        "What each hedge would do.",
        _with_money(view, pd.DataFrame(rows).set_index("Hedge"), "VaR before", "VaR after"),
    )


def _stress(view: View) -> Sheet:
    cases = view.once(facts.stress_cases)
    hedged = pd.DataFrame()
    if "hedged-stress" not in view.study.spec.deck.hidden:
        cases = facts.own_shock(view) | cases
        hedged = facts.stress_by_hedge(view).iloc[:, 1:].add_prefix("With ")
    factors = list(view.study.factors)
    parts = pd.DataFrame({name: each.table["unhedged"][factors] for name, each in cases.items()}).T
    ways = pd.DataFrame(
        [stresses.route_columns(view, each) for each in cases.values()], parts.index
    )
    totals = _with_money(view, parts.sum(axis=1).to_frame("Total effect"), "Total effect")
    return Sheet(
        "Stresses on today’s exposures. Gains are positive.",
        pd.concat([totals, ways, parts, hedged], axis=1).rename_axis("Episode"),
    )


def _backtest(view: View) -> Sheet:
    tests = [
        analytics.coverage(view.record(), level)
        for level in sorted({*CONFIDENCE_LEVELS, view.settings.confidence})
    ]
    header = [
        "Confidence",
        "Forecasts",
        "Breaches",
        "Expected",
        "Breach rate",
        "p-value",
        "Verdict",
    ]
    rows = [
        (
            test.confidence,
            test.observations,
            test.breaches,
            test.expected,
            test.rate,
            test.p_value,
            sentences.VERDICTS[test.verdict],
        )
        for test in tests
    ]
    formats = {"Forecasts": WHOLE, "Breaches": WHOLE, "Expected": "0.0", "p-value": DECIMAL}
    return Sheet(
        sentences.track_record(view, view.coverage()),
        pd.DataFrame(rows, columns=header).set_index("Confidence"),
        formats,
    )


def _about(view: View) -> Sheet:
    return Sheet(
        "How these figures were made.",
        pd.Series(facts.about(view)).rename_axis("Topic").to_frame("Text"),
    )


SHEETS = (
    Listed("Summary", "headline", _summary),
    Listed("Split", "split", _split),
    Listed("Categories", "history", _categories),
    Listed("History", "history", _history),
    Listed("Exposures", "exposures", _exposures),
    Listed("Peers", "peers", _peers),
    Listed("Why risk changed", "change", _bridge),
    Listed("Why the share moved", "move", _attribution),
    Listed("Hedges", "hedging", _hedges),
    Listed("Stress", "stress", _stress),
    Listed("Backtest", "model-check", _backtest),
    Listed("About", "about", _about),
)


def build(listed: Listed, view: View) -> Sheet:
    seen = _view_of(listed.name, view)
    money = f"money {seen.money.basis}"
    context = [view.firm, fmt.day(view.date), money, sentences.settings_in_full(view)]
    return replace(
        listed.build(seen), context=" · ".join(context), currency=seen.study.spec.currency
    )


def _view_of(sheet: str, view: View) -> View:
    """What-ifs are in the currency chosen for them, and advice is always in the firm's own."""
    if sheet not in ("Hedges", "Stress"):
        return view
    whatifs = view.for_whatifs
    is_advice = sheet == "Hedges" and not whatifs.once(stresses.own_hedges)
    return view.at_home if is_advice else whatifs
