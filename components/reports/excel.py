"""The results as a workbook: a sheet per topic, with numbers as numbers."""

import io
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import xlsxwriter

import analytics
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from analytics.whatif.market_route import direct_exposures
from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports import facts
from components.text import formats as fmt
from components.text.topics import advice, explanations, hedges, sensitivities, sentences, stresses

_PERCENT, _MONEY, _DECIMAL, _WHOLE = "0.00%", "#,##0", "0.000", "0"
_HEADER_ROW = 3  # below the headline, the settings and an empty row
_NARROWEST_COLUMN, _WIDEST_COLUMN = 16, 100  # characters


@dataclass(frozen=True, eq=False)
class Sheet:
    headline: str
    table: pd.DataFrame
    formats: Mapping[str, str] = field(default_factory=dict)
    """Excel's number formats, by column.

    A column that is not listed shows money if its heading ends in the currency, and else percent.
    """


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
        "share": "Share",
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
    return Sheet(sentences.main_source(view).headline, table, {"Exposure": _DECIMAL})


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
        dict.fromkeys(columns, _DECIMAL),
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
    cases = facts.own_shock(view) | view.once(facts.stress_cases)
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
    formats = {"Forecasts": _WHOLE, "Breaches": _WHOLE, "Expected": "0.0", "p-value": _DECIMAL}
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


_SHEETS: dict[str, Callable[[View], Sheet]] = {
    "Summary": _summary,
    "Split": _split,
    "Categories": _categories,
    "History": _history,
    "Exposures": _exposures,
    "Peers": _peers,
    "Why risk changed": _bridge,
    "Why the share moved": _attribution,
    "Hedges": _hedges,
    "Stress": _stress,
    "Backtest": _backtest,
    "About": _about,
}


def _view_of(sheet: str, view: View) -> View:
    """What-ifs are in the currency chosen for them, and advice is always in the firm's own."""
    if sheet not in ("Hedges", "Stress"):
        return view
    whatifs = view.for_whatifs
    is_advice = sheet == "Hedges" and not whatifs.once(stresses.own_hedges)
    return view.at_home if is_advice else whatifs


def excel_report(view: View) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, build in _SHEETS.items():
            try:
                seen = _view_of(name, view)
                money = f"money {seen.money.basis}"
                context = [view.firm, fmt.day(view.date), money, sentences.settings_used(view)]
                _write(book, name, build(seen), " · ".join(context), seen.study.spec.currency)
            except USER_ERRORS as error:
                view.query.notify(f"The sheet {name} is left out. {error}")
    return buffer.getvalue()


def _write(book: Any, name: str, content: Sheet, context: str, currency: str) -> None:
    sheet, table = book.add_worksheet(name), content.table.reset_index(allow_duplicates=True)
    heading = {
        "bold": True,
        "font_color": "white",
        "bg_color": "#0A64A0",
        "text_wrap": True,
        "valign": "vcenter",
    }
    date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    text = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.write_string(0, 0, content.headline, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_string(1, 0, context, book.add_format({"font_color": "#586377"}))
    for column, title in enumerate(map(str, table.columns)):
        values = table.iloc[:, column].tolist()
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        is_left_aligned = longest > 0 or column == 0
        heading_format = book.add_format(
            heading | {"align": "left" if is_left_aligned else "right"}
        )
        sheet.write_string(_HEADER_ROW, column, title, heading_format)
        sheet.set_column(column, column, min(max(_NARROWEST_COLUMN, longest + 3), _WIDEST_COLUMN))
        default_format = _MONEY if title.endswith(f", {currency}") else _PERCENT
        look = {"num_format": content.formats.get(title, default_format), "valign": "top"}
        if is_left_aligned:
            look["align"] = "left"
        number = book.add_format(look)
        # Each cell is written as its own type, so that no text is ever taken for a formula.
        for row, value in enumerate(values, _HEADER_ROW + 1):
            if isinstance(value, str):
                sheet.write_string(row, column, value, text)
            elif isinstance(value, pd.Timestamp):
                sheet.write_datetime(row, column, value.to_pydatetime(), date)
            elif math.isfinite(value):
                sheet.write_number(row, column, value, number)
    sheet.set_row(_HEADER_ROW, 32)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.hide_gridlines(2)  # on screen and in print
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes
