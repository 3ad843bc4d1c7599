"""First guesses at what each series of a file is. The user confirms them."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

import numpy as np
import pandas as pd

from data.editing.currencies import CODES, Pair, listing_currency, quoted_pair, table_pairs
from data.reading import About, Table
from data.reading.headers import JOINT, numbered
from data.reading.words import fold
from data.study.schema import Category, Kind, Unit

Role = Literal["firm", "factor", "exchange_rate"]
_LONGEST_NAME = 60
# A name is part of every headline, so a longer title gives way to the commodity that it names.
_LONGEST_TITLE = 30
_COMMODITY_NAMES = ("Jet fuel", "Brent", "WTI", "Diesel", "Heating oil", "Gasoline", "Natural gas")


@dataclass(frozen=True)
class Proposal:
    column: str
    name: str
    kind: Kind
    unit: Unit | None
    preferred: bool
    """The one series of its instrument that a user most likely wants."""
    role: Role
    category: Category
    currency: str = ""
    """A firm's listing currency, where the file gives it away."""
    pair: Pair | None = None
    """Likewise, how an exchange rate is quoted."""


def _any(choices: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{choices})\b")


# Headers that name a field and not an instrument, from the most wanted to the least.
_FIELDS = (
    _any(
        r"adj(usted)? ?(close|price)( price)?|close adj(usted)?|tot return index.*"
        r"|total return index|cierre ajustado|cours ajuste"
    ),
    _any(
        r"(official )?clos(e|ing)( last| price)?|px last|(dly)?prc|prccd|schluss(kurs)?|cloture"
        r"|cierre|chiusura|fechamento|slot(koers)?|slutkurs|sluttkurs|lukkekurs|zamkniecie"
        r"|settle(ment)?( price)?|px settle|trdprc 1"
    ),
    _any(
        r"last( price)?|price|(obs )?value|nav|(px )?mid( price)?|level|rate|yield|ultimo|zuletzt"
        r"|dernier|laatste|senaste|siste|ostatnio|kurs|cours|koers|preis|prix|precio|prezzo|preco"
        r"|wert|valeur|valor|valore|column \d+"
    ),
    _any(r"(dly)?retx?|(total |daily )?returns?"),
    _any(
        r"(px |adj )?(open|high|low|bid|ask|volume)( price)?|vol|openprc|bidlo|askhi|vwap|net|flow"
        r"|turnover.*|number of .*|(pct |percent )?(change|chg)( pct)?|var|variation|dividends?"
        r"|(stock )?splits?|capital gains|open interest|trades|shrout|market cap|decimals|unit mult"
        r"|eroffnung(skurs)?|erster|hoch|tief|volumen?|umsatz|stucke?|ouv(erture)?|(plus )?haut"
        r"|(plus )?bas|apertura|abertura|ma(x|ss)im[oa]|minim[oa]|otwarcie|najwyzszy|najnizszy"
        r"|(prev(ious)?|prior|yesterday( s)?) ?(day )?(adj )?(clos(e|ing)|settle(ment)?|last)( price)?"
        r"|(schluss(kurs)? )?vortag(es(schluss|kurs))?|cloture (veille|precedente)"
        r"|(cierre|fechamento) anterior|(52 ?w(eeks?|k)?|year|ytd|day s?) ?(h|l|high|low)"
        r"|wolumen|hoog|laag|id|permno|permco|gvkey|cusip|year|month|day|week|unnamed \d+|"
    ),
)
_MINOR = len(_FIELDS) - 1
_CURRENCY = _any(
    rf"({CODES}) ?({CODES})( x| curncy| fed)?|^({CODES})$|exchange rate|dex[a-z]{{4}}"
    r"|xudl[a-z]+|\w*(wechsel|referenz)kurs"
)
_YIELD = _any(
    r"yields?|yld|(interest|swap|policy|bank|deposit) rate|dgs\d+|dtb\d|[a-z]{2}\d+[ym]t rr"
    r"|([a-z]{2})?\d+ ?(y|yr|mo|year|month)s?|usgg\d+yr?|gdbr\d+|gukg\d+|tnx|fvx|tyx|irx|iud[a-z]+"
    r"|euribor|libor|sofr|sonia|estr|fedfunds|\w*zins\w*|umlaufrendite|taux"
)
_TENOR = re.compile(r"\d{1,2} ?(d|w|wk|m|mo|y|yr|j|(day|week|month|year)s?)|o ?n|overnight")
# These name a rate whatever the size of its values, as when it is in basis points.
_RATES = _any(r"yields?|yld|bps|basis points|(interest|swap|policy) rate|euribor|libor|sofr")
_RETURN = _any(r"(dly)?retx?|returns?|[ve]wret[dx]|sprtrn|mkt rf|smb|hml|rmw|cma|mom|rf")
_COMMODITY = _any(
    r"oil|crude|brent|wti|jet|fuel|kerosene|diesel|gas|gasoil|gasoline|coal|gold|silver|copper"
    r"|alumini?um|wheat|corn|comdty|dcoil\w+|djfuel\w+|dhhngsp|(cl|bz|ho|ng|gc|hg) f|xa[ug]usd"
)
_MARKET = _any(
    r"index|indice|market|mkt|s p ?500|sp ?500|gspc|spx|spy|dax|ftse ?\d*|cac ?(40)?|aex|smi"
    r"|ibex ?(35)?|stoxx ?\d*|nikkei|nasdaq ?(100|composite|com)|msci|djia?|[ve]wret[dx]|sprtrn"
)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def _rank(header: str) -> int | None:
    text = _plain(re.sub(r"\(.*\)$", "", header) or header)
    return next((rank for rank, field in enumerate(_FIELDS) if field.fullmatch(text)), None)


def propose(table: Table, file_name: str) -> list[Proposal]:
    """One proposal for each column, in their order."""
    stem = PurePath(file_name).stem.strip() or "Series"
    columns = [str(column) for column in table.frame.columns]
    abouts = [table.about.get(c) or About(tuple(c.split(JOINT))) for c in columns]
    subjects = _subjects(abouts)
    values = [table.frame[column].dropna() for column in columns]
    ranks = [
        _MINOR if _is_counter(each) else rank
        for (_, _, rank), each in zip(subjects, values, strict=True)
    ]
    best: dict[str, int] = {}
    for index, (instrument, _, _) in enumerate(subjects):
        if instrument not in best or ranks[index] < ranks[best[instrument]]:
            best[instrument] = index
    chosen = {index for index in best.values() if ranks[index] < _MINOR} or set(best.values())
    names = [
        _shorten(instrument or stem if index in chosen else f"{instrument or stem} {field}")
        for index, (instrument, field, _) in enumerate(subjects)
    ]
    brief = [_brief(name) for name in names]
    names = [new if brief.count(new) == 1 else old for old, new in zip(names, brief, strict=True)]
    pairs = table_pairs({subjects[index][0]: values[index] for index in sorted(chosen)})
    # Alone, 3M is a firm. Beside 1M and 6M it is a point on a curve.
    tenors = {instrument for instrument, _, _ in subjects if _TENOR.fullmatch(_plain(instrument))}
    proposals = []
    for index, name in enumerate(numbered(names)):
        column, (instrument, field, _) = columns[index], subjects[index]
        # A file's name and titles describe a series only where it is the file's one subject.
        context = abouts[index].context if field or len(chosen) == 1 else ""
        context = _plain(f"{context} {stem if len(chosen) == 1 else ''}")
        on_curve = instrument in tenors and len(tenors) > 1
        header = f"{_plain(column)} yield" if on_curve else _plain(column)
        kind, unit = _kind(values[index], header, field, context, column in table.percent)
        role, category = _role(kind, instrument, context)
        if role == "firm" and kind == "price" and _RATES.search(header):
            role, category = "factor", "rates"
        ticker, titles = instrument or stem, abouts[index].context
        pair = (pairs.get(instrument) or quoted_pair(ticker, titles)) if kind == "price" else None
        if pair:
            role, category = "exchange_rate", "currency"
        currency = listing_currency(ticker, titles) if role == "firm" else ""
        proposals.append(
            Proposal(column, name, kind, unit, index in chosen, role, category, currency, pair)
        )
    return proposals


def _subjects(abouts: list[About]) -> list[tuple[str, str, int]]:
    """Each column's instrument, its field, and how much that field is wanted."""
    split = []
    for about in abouts:
        fields = [part for part in about.parts if _rank(part) is not None][-1:]
        rest = [part for part in about.parts if part not in fields]
        if not fields and (match := re.fullmatch(r"(.+?)[ ._]((?:Adj\w*[ .])?\w+)", rest[-1])):
            tail = "Adj Close" if match[2] == "Adjusted" else match[2]
            if _rank(tail) in (0, 1) or _plain(tail) in ("open", "high", "low", "volume"):
                fields, rest = [tail], [*rest[:-1], match[1]]
        split.append((rest, fields[0] if fields else ""))
    # Beside a price, its open and its volume, an unknown header is one more field of the same.
    known = Counter(
        tuple(rest) for rest, field in split if field and not field.startswith("Column")
    )
    subjects = []
    for about, (rest, field) in zip(abouts, split, strict=True):
        rank = _rank(field) if field else 1
        if not field and known[tuple(rest[:-1])] >= 3:
            rest, field, rank = rest[:-1], rest[-1], _MINOR
        instrument = " ".join(rest) or about.instrument
        if field.startswith("Column ") and not instrument and len(abouts) > 1:
            instrument, field = field, ""
        subjects.append((instrument, field, _MINOR if rank is None else rank))
    return subjects


def _is_counter(values: pd.Series) -> bool:
    """A code that never changes, or the rows' own numbers."""
    numbers = values.to_numpy()
    if len(numbers) < 3 or (numbers != np.floor(numbers)).any() or np.abs(numbers).max() > 1e15:
        return False
    steps = set(np.diff(numbers))
    return steps == {0} or (steps in ({1}, {-1}) and numbers.min() <= 1)


def _shorten(name: str) -> str:
    name = " ".join(re.sub(r"\[\w\]", "", name).split()) or name
    if len(name) <= _LONGEST_NAME:
        return name
    return name[: _LONGEST_NAME + 1].rsplit(" ", 1)[0][:_LONGEST_NAME].rstrip(" ,(")


def _brief(name: str) -> str:
    named = [each for each in _COMMODITY_NAMES if _any(each.lower()).search(_plain(name))]
    return named[0] if len(name) > _LONGEST_TITLE and len(named) == 1 else name


def _kind(
    values: pd.Series, header: str, field: str, context: str, percent: bool
) -> tuple[Kind, Unit | None]:
    numbers = np.clip(values.to_numpy(), -1e100, 1e100)
    size = float(np.median(np.abs(numbers)))
    # Returns forget their last value, and levels stay near it. Size alone cannot tell them apart.
    jumpy = len(numbers) > 2 and np.abs(np.diff(numbers)).mean() > 0.6 * np.abs(numbers).mean()
    # One value below zero may be a price, as oil's was.
    negative = float((numbers < 0).mean()) if (numbers < 0).sum() > 1 else 0.0
    percent = percent or bool(re.search(r"\b(percent|pct|pcpa)\b", header))
    named_return = _RETURN.search(header) and "index" not in header and size < 20
    if named_return or (jumpy and negative > 0.15 and (size < 20 or percent)):
        decimal = size < 0.06 and np.abs(numbers).max() < 1 and not header.endswith("rf")
        return "return", "decimal" if decimal and not percent else "percent"
    is_volume = bool(field) and _rank(field) == _MINOR and size >= 50
    named_yield = _YIELD.search(header) or re.search(r"\b(yields?|pcpa|\w*zins\w*)\b", context)
    if percent or (size < 50 and not is_volume and (named_yield or negative > 0.1)):
        decimal = not percent and np.abs(numbers).max() < 0.2 and size > 0.001 and negative < 0.5
        return "yield", "decimal" if decimal else "percent"
    return "price", None


def _role(kind: Kind, instrument: str, context: str) -> tuple[Role, Category]:
    if kind == "yield":
        return "factor", "rates"
    if _plain(instrument).endswith(" equity"):
        return "firm", "other"
    for text in (_plain(instrument), context):
        if _COMMODITY.search(text):
            return "factor", "commodity"
        if _CURRENCY.search(text):
            return "exchange_rate", "currency"
        if _MARKET.search(text) or instrument.startswith("^"):
            return "factor", "market"
    if re.fullmatch("smb|hml|rmw|cma|mom|rf", _plain(instrument)):
        return "factor", "other"
    return "firm", "other"
