"""The usual words for a table's name, its headings and its values."""

import re
from functools import lru_cache

from data.reading.words import fold, words


@lru_cache(maxsize=1024)
def key(text: str) -> str:
    """A name without its letter case, accents, spaces and punctuation."""
    return "".join(words(text))


def _synonyms(**spellings: str) -> dict[str, str]:
    return {
        key(each): name for name, listed in spellings.items() for each in [name, *listed.split(",")]
    }


TABLE_NAMES = {
    "lines": {"budget", "lines", "forecast", "plan", "exposure", "exposures", "volumes", "flows"},
    "prices": {"prices", "price", "curve", "curves", "rates", "assumptions", "preise", "kurse"},
    "hedges": {"hedges", "hedge", "hedging", "trades", "deals", "derivatives", "blotter", "swaps"},
    "policy": {"policy", "bands", "limits", "mandate", "richtlinie"},
}

_MARKET = "markets, underlying, commodity, risk factor, index, benchmark, reference index, markt"
_UNIT = "units, uom, unit of measure, volume unit, quantity unit, einheit, unite"
_PRICE_UNIT = "price units, quote, quoted as, quoted in, quotation, quote unit, preiseinheit"
_CURRENCY = "ccy, curr, wahrung, devise"
_MONTH = "period, date, quarter, delivery, delivery month, contract month, monat, mois"
HEADINGS = {
    "lines": _synonyms(
        line="name, item, line item, budget line, line name, description, position, account",
        market=_MARKET,
        direction="pay/receive, pay or receive, pay/rec, in/out, flow, inflow/outflow, richtung",
        unit=_UNIT,
        margin="spread, differential, markup, marge",
        price_unit=f"{_PRICE_UNIT}, margin unit",
        pass_through="pass thru, passed on, pass on",
        currency=_CURRENCY,
        month=_MONTH,
        year="jahr",
        amount="volume, quantity, qty, value, betrag, menge, montant",
    ),
    "prices": _synonyms(
        market=f"{_MARKET}, name, currency, {_CURRENCY}",
        price_unit=f"{_PRICE_UNIT}, unit, units, einheit",
        budget="budget price, budget rate, plan, plan price, plan rate, planning rate",
        volatility="vol, implied vol, implied volatility, volatilitat",
        month=_MONTH,
        year="jahr",
        price="forward, forward price, forward rate, rate, value, preis, kurs",
    ),
    "hedges": _synonyms(
        id="trade, deal, ref, reference, ticket, no, trade id, deal id, trade no, deal no, "
        "trade number, deal number, trade ref, deal ref, contract id, contract no, hedge id",
        market=_MARKET,
        type="instrument, instrument type, trade type, deal type, product type, structure, typ",
        side="buy/sell, b/s, buy or sell, bought/sold, long/short, direction, our side",
        bank_side="bank's side, bank buys/sells, counterparty side",
        volume="notional, notional amount, nominal, quantity, qty, amount, size, volumen, menge",
        unit=f"{_UNIT}, notional unit, notional currency, notional ccy",
        currency=_CURRENCY,
        per="volume per, volume basis",
        first="start, from, first month, start month, start date, begin, effective date, von",
        last="end, to, last month, end month, end date, until, maturity, maturity date, expiry, "
        "expiry date, value date, settlement date, bis",
        period="month, quarter, delivery, delivery month, delivery period, contract month",
        strike="strike 1, strike price, strike rate, price, rate, fixed price, fixed rate, "
        "forward rate, contract rate, hedge rate, cap, ceiling, call strike, upper strike",
        strike2="second strike, floor, floor price, put strike, lower strike",
        price_unit=f"{_PRICE_UNIT}, strike unit",
        pair="currency pair, ccy pair",
        premium="option premium, premium per unit, pramie",
        covers="proxy for, hedged item, stands in for, hedged market",
    ),
    "policy": _synonyms(
        market=f"{_MARKET}, exposure, risk, currency, {_CURRENCY}",
        from_month="from, start, start month, first month, month from, first, von",
        to_month="to, end, end month, last month, month to, last, until, bis",
        months="horizon, tenor, bucket, months ahead, period",
        minimum="min, min cover, minimum cover, lower, lower limit, min hedge, min hedge ratio, floor",
        maximum="max, max cover, maximum cover, upper, upper limit, max hedge, max hedge ratio, cap",
    ),
}
# Headings of a trade's volume that also say what it is per.
VOLUMES_PER = _synonyms(
    month="monthly volume, volume per month, monthly notional, notional per month, monthly quantity",
    total="total volume, total quantity",
)
del VOLUMES_PER["month"], VOLUMES_PER["total"]

COLUMN_LABELS = {
    "line": "The line's name",
    "market": "Market",
    "direction": "Direction: pay or receive",
    "unit": "Unit of the amounts",
    "currency": "Currency of the amounts",
    "margin": "Margin over the market",
    "price_unit": "Price unit",
    "pass_through": "Share passed on to customers",
    "month": "Month or quarter of the row",
    "year": "Year of the row",
    "amount": "Amount in the row's month",
    "budget": "Budget price",
    "volatility": "Volatility",
    "price": "Forward price in the row's month",
    "id": "The trade's id",
    "type": "Type of trade",
    "side": "The firm's side: buy or sell",
    "bank_side": "The bank's side: buy or sell",
    "volume": "Volume",
    "per": "Whether the volume is monthly or a total",
    "first": "First month",
    "last": "Last month",
    "period": "Month, quarter or year of the trade",
    "strike": "Strike",
    "strike2": "A collar's other strike",
    "pair": "Currency pair as dealers write it, such as EUR/USD for dollars per euro",
    "premium": "Premium per unit",
    "covers": "Market that the trade stands in for",
    "from_month": "First month of the band",
    "to_month": "Last month of the band",
    "months": "Months of the band, such as 1-12",
    "minimum": "Least cover",
    "maximum": "Most cover",
}
# Words of the headings that say nothing about cash, and of those that set apart several books.
REMARKS = words(
    "note notes comment comments remark remarks counterparty bank broker dealer trader owner "
    "source mtm fair stated traded dealt approved department category centre center"
)
DIVIDERS = words("firm company entity subsidiary asof asat reportdate version scenario status")

VALUES = {
    "direction": _synonyms(
        pay="pays, paid, payment, payments, payable, payables, out, outflow, outflows, cost, costs, "
        "expense, expenses, buy, purchase, purchases, debt, loan, borrow, cash out, ausgabe, p",
        receive="receives, received, receipt, receipts, receivable, receivables, rec, in, inflow, "
        "inflows, revenue, revenues, income, sell, sale, sales, deposit, cash in, einnahme, r",
    ),
    "type": _synonyms(
        forward="forwards, fwd, fx forward, outright, outright forward, ndf, future, futures",
        swap="swaps, irs, interest swap, fixed swap",
        call="calls, cap, interest cap",
        put="puts, floor, interest floor",
        collar="collars, zcc, cylinder, range forward, risk reversal, fence",
    ),
    "side": _synonyms(
        buy="b, buys, bought, long, purchase, purchased, we buy, pay fixed, payer, kauf, achat",
        sell="s, sells, sold, short, sale, written, we sell, receive fixed, receiver, verkauf, vente",
    ),
    "per": _synonyms(
        month="monthly, per month, a month, each month, months, mth, pm, monat",
        total="in total, period, whole period, term, all, gesamt",
    ),
}
# Words that leave a trade's type as it is. Every trade settles on a month's average here.
PLAIN_WORDS = words(
    "asian average avg price rate option options european vanilla plain zero cost costless "
    "premium commodity fuel contract"
)

_TOTAL = r"(?:sub|grand)?[ -]?totals?|sum|summe|zwischensumme|gesamt|totaal|totale"
_SUMMARY = r"net|average|avg|mean|ytd|full year|year to date"


@lru_cache(maxsize=1024)
def says_total(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_TOTAL})\b", fold(text)))


@lru_cache(maxsize=1024)
def says_summary(text: str) -> bool:
    """Whether the text names a total, an average or a net amount."""
    return bool(re.search(rf"\b(?:{_TOTAL}|{_SUMMARY})\b", fold(text)))


def without_summary(text: str) -> str:
    return re.sub(rf"\b(?:{_TOTAL}|{_SUMMARY})\b", " ", fold(text)).strip()
