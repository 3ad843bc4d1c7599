"""The workbook from which a treasurer starts: the four tables, with an example and guidance."""

import datetime
import io
from typing import Any

import pandas as pd

from data.study import Study
from data.treasury.tables import CHOICES, GUIDE_SHEETS, LAYOUTS
from data.treasury.template_example import ExampleMarket, example_tables, markets_of, usual_markets
from data.treasury.writing import new_workbook, write_table

_HEADER_ROW = 2
_UNITS = ("t", "bbl", "gal", "thousand gal", "l", "m3", "kg", "MWh", "MMBtu")
_TITLES = {
    "lines": "What you will pay and receive. Type over the example, and add months at the right.",
    "prices": "Your budget prices, and forward prices for any months. This sheet may stay empty.",
    "hedges": "The trades that are done, one in each row. This sheet may stay empty.",
    "policy": "The cover that your policy asks for. This sheet may stay empty.",
}
_HINTS = {
    "line": "Your name for it, such as Fuel.",
    "market": "A commodity, an interest rate or a currency's code.",
    "direction": "Whether you pay or receive. The amounts need no sign.",
    "unit": "What the amounts count, such as t or thousand USD. For a loan, its currency.",
    "margin": "Optional. What you pay over the market, in the price unit.",
    "price_unit": "Such as USD/t, or % for a rate. USD/EUR means dollars per euro.",
    "pass_through": "Optional. The share of a price move that your customers bear.",
    "budget": "Optional. The price that the budget assumes.",
    "volatility": "Optional. It replaces the market's own. For a rate, 90 basis points is 0.9%.",
    "id": "Your reference for the trade.",
    "type": "On a rate, a cap is a call and a floor is a put.",
    "side": "Your side, not the bank's. On a rate, buy means that you pay fixed.",
    "volume": "Above zero. For a rate, the balance in each month.",
    "per": "Whether the volume is that of each month, or the total of all.",
    "first": "The first month that settles, such as 2026-01.",
    "last": "The last month that settles.",
    "strike": "The fixed price, in the price unit.",
    "strike2": "Only for a collar: its other strike.",
    "premium": "Optional. Per unit, in the price unit.",
    "covers": "Optional. The market that this one stands in for, as crude does for diesel.",
    "from_month": "Counted from the budget's date: 1 is the first month that is not over.",
    "to_month": "The last month of the band.",
    "minimum": "Optional. The least share of the exposure to hedge.",
    "maximum": "Optional. The most.",
}
_STEPS = (
    "1. Fill in the sheet Budget. The other three are optional.",
    "2. Type over or delete every row of the example. Its figures are invented.",
    "3. Save the workbook, and drop it on VaRprism's Data page.",
    "Fuel that is priced in dollars already holds its dollars. Do not add a line for them.",
    "For a floating loan, enter each month's balance, and not its interest.",
    "Formulas and rows of totals are welcome. Barrier and geared trades are refused.",
)


def template_workbook(
    start: datetime.date, currency: str = "EUR", study: Study | None = None
) -> bytes:
    """An xlsx workbook with the four tables, which hold an invented budget for a year.

    Parameters
    ----------
    start : datetime.date
        A day of the first month.
    currency : str, default "EUR"
        The reporting currency. That of `study` comes first.
    study : Study, optional
        If it has markets, the example and the drop-down lists use them. Otherwise they use the
        catalogue's Diesel and SOFR, and the dollar or the euro.
    """
    first = pd.Period(start, "M")
    currency = study.spec.currency if study else currency
    markets = (markets_of(study, first) if study else []) or usual_markets(currency)
    lists, content = _lists(markets, currency), io.BytesIO()
    with new_workbook(content) as book:
        _write_guide(book, book.add_worksheet(GUIDE_SHEETS[0]))
        for name, table in example_tables(markets, first).items():
            sheet = book.add_worksheet(LAYOUTS[name].sheet)
            sheet.write_string(0, 0, _TITLES[name], book.add_format({"italic": True}))
            write_table(book, sheet, table, _HEADER_ROW)
            _guide_typing(sheet, name, lists)
            _fit_on_paper(sheet)
        sheet = book.add_worksheet(GUIDE_SHEETS[1])
        for column, values in enumerate(lists.values()):
            for row, value in enumerate(values):
                sheet.write_string(row, column, value)
        sheet.hide()
    return content.getvalue()


def _lists(markets: list[ExampleMarket], currency: str) -> dict[str, list[str]]:
    """What the columns offer whose values may also be typed."""
    codes = dict.fromkeys([*(each.name for each in markets if each.kind == "currency"), currency])
    moneys = [f"{scale}{code}" for code in codes for scale in ("", "thousand ", "million ")]
    inverted = [f"{code}/{currency}" for code in codes if code != currency]
    quotes = [*(each.price_unit for each in markets), *inverted, "%", "bp"]
    return {
        "market": [each.name for each in markets],
        "unit": [*_UNITS, *moneys],
        "price_unit": list(dict.fromkeys(quotes)),
    }


def _guide_typing(sheet: Any, table: str, lists: dict[str, list[str]]) -> None:
    """Give each column its hint, and its drop-down list if it has one."""
    for column, name in enumerate(LAYOUTS[table].columns):
        rule: dict[str, Any] = {"validate": "any", "input_message": _HINTS[name]}
        listed = "market" if name == "covers" else name
        if name in CHOICES:
            rule |= {"validate": "list", "source": list(CHOICES[name])}
        elif listed in lists:
            letter = "ABC"[list(lists).index(listed)]
            source = f"={GUIDE_SHEETS[1]}!${letter}$1:${letter}${len(lists[listed])}"
            rule |= {"validate": "list", "source": source, "show_error": False}
        last_row = _HEADER_ROW + LAYOUTS[table].most_rows
        sheet.data_validation(_HEADER_ROW + 1, column, last_row, column, rule)


def _write_guide(book: Any, sheet: Any) -> None:
    bold = book.add_format({"bold": True})
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, 80)
    sheet.write_string(
        0, 0, "Your budget and hedges", book.add_format({"bold": True, "font_size": 14})
    )
    sheet.write_column(2, 0, _STEPS)
    row, explained = len(_STEPS) + 3, set()
    for layout in LAYOUTS.values():
        sheet.write_string(row, 0, f"The sheet {layout.sheet}", bold)
        names = [name for name in layout.columns if name not in explained]
        sheet.write_column(row + 1, 0, names)
        sheet.write_column(row + 1, 1, [_HINTS[name] for name in names])
        explained.update(names)
        row += len(names) + 2
    sheet.fit_to_pages(1, 1)


def _fit_on_paper(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
