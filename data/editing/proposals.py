"""First guesses at what each series of a file is. The user confirms them."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal, NamedTuple
from urllib.parse import unquote

import numpy as np
import pandas as pd

from data.downloads.known import Known
from data.editing.currencies import CODES, Pair, listing_currency, quoted_pair, table_pairs
from data.editing.known_series import known_series, says_basis_points
from data.reading import About, Table
from data.reading.headers import JOINT, numbered
from data.reading.words import fold
from data.study.schema import Category, Kind, Unit

Role = Literal["firm", "factor", "exchange_rate"]
_LONGEST_NAME = 60
# A name is part of every headline, so a longer title gives way to the commodity that it names.
_LONGEST_TITLE = 30
_COMMODITY_NAMES = ("Jet fuel", "Brent", "WTI", "Diesel", "Heating oil", "Gasoline", "Natural gas")
# Limits on the typical size of a column's values, as the file has them.
_LARGEST_PERCENT_RETURN = 20
_LARGEST_DECIMAL_RETURN = 0.06
_LARGEST_PERCENT_YIELD = 50
_SMALLEST_DECIMAL_YIELD = 0.001
# A yield in decimals stays below this value throughout.
_HIGHEST_DECIMAL_YIELD = 0.2
# Values are jumpy if their mean step is more than this part of their mean size.
_JUMPY = 0.6
# The part of its values below zero from which a column without a telling header is no price.
_NEGATIVE_IN_RETURNS = 0.15
_NEGATIVE_IN_YIELDS = 0.1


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
    """How an exchange rate is quoted, where the file gives it away."""
    country: str = ""
    """The country whose market or bond a known series is."""


class _Subject(NamedTuple):
    """What a column is about."""

    instrument: str
    field: str
    """Such as "Close" or "Volume". It is empty if the header names only the instrument."""
    rank: int
    """The field's position in _FIELDS. The lowest is the most wanted."""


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
_ADJUSTED, _CLOSE, _RETURNS, _MINOR = 0, 1, 3, 4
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
# These name a rate whatever the size of its values, as when it is in basis points and does not say so.
_RATES = _any(r"yields?|yld|(interest|swap|policy) rate|euribor|libor|sofr")
_RETURN = _any(r"(dly)?retx?|returns?|[ve]wret[dx]|sprtrn|mkt rf|smb|hml|rmw|cma|mom|rf")
_COMMODITY = _any(
    r"oil|crude|brent|wti|jet|fuel|kerosene|diesel|gas|gasoil|gasoline|coal|gold|silver|copper"
    r"|alumini?um|wheat|corn|comdty|dcoil\w+|djfuel\w+|(cl|bz|ho|ng|gc|hg) f|xa[ug]usd"
)
_MARKET = _any(
    r"index|indice|market|mkt|s p ?500|sp ?500|gspc|spx|spy|dax|ftse ?\d*|cac ?(40)?|aex|smi"
    r"|ibex ?(35)?|stoxx ?\d*|nikkei|nasdaq ?(100|composite|com)|msci|djia?|[ve]wret[dx]|sprtrn"
)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def _rank(header: str) -> int | None:
    """The header's position in _FIELDS, or None if it does not name a field."""
    text = _plain(re.sub(r"\(.*\)$", "", header) or header)
    return next((rank for rank, field in enumerate(_FIELDS) if field.fullmatch(text)), None)


def propose(table: Table, file_name: str) -> list[Proposal]:
    """One proposal for each column, in their order."""
    stem = unquote(PurePath(file_name).stem).strip() or "Series"
    columns = [str(column) for column in table.frame.columns]
    abouts = [table.about.get(c) or About(tuple(c.split(JOINT))) for c in columns]
    subjects = _subjects(abouts)
    values = [table.frame[column].dropna() for column in columns]
    chosen = _preferred(subjects, values)
    pairs = table_pairs({subjects[index].instrument: values[index] for index in sorted(chosen)})
    # Alone, 3M is a firm. Beside 1M and 6M it is a point on a curve.
    tenors = {each.instrument for each in subjects if _TENOR.fullmatch(_plain(each.instrument))}
    knowns = [
        known_series(subject.instrument, stem, about.context)
        for subject, about in zip(subjects, abouts, strict=True)
    ]
    proposals = []
    for index, name in enumerate(_names(subjects, knowns, chosen, stem)):
        column = columns[index]
        instrument, field, rank = subjects[index]
        known, titles = knowns[index], abouts[index].context
        # A file's name and titles describe a series only where it is the file's one subject.
        context = titles if field or len(chosen) == 1 else ""
        context = _plain(f"{context} {stem if len(chosen) == 1 else ''}")
        on_curve = instrument in tenors and len(tenors) > 1
        header = f"{_plain(column)} yield" if on_curve else _plain(column)
        percent = column in table.percent
        kind, unit = _kind(values[index], header, context, percent)
        # A file may hold the returns of a known price, or the volume beside a known yield.
        if known and rank < _RETURNS and (kind, known.kind) != ("return", "price"):
            kind, unit = known.kind, known.unit
        if kind != "return" and not percent and _in_basis_points(column, titles, rank):
            kind, unit = "yield", "basis-points"
        role, category = _role(kind, instrument, context)
        if role == "firm" and kind == "price" and _RATES.search(header):
            role, category = "factor", "rates"
        if known:
            role, category = "firm" if known.is_firm else "factor", known.category
        ticker, pair = instrument or stem, None
        if kind == "price" and rank < _MINOR:
            pair = pairs.get(instrument) or (known.pair if known else quoted_pair(ticker, titles))
        if pair:
            role, category = "exchange_rate", "currency"
        currency = listing_currency(ticker, titles) if role == "firm" else ""
        country = (known.country or "") if known else ""
        proposals.append(
            Proposal(
                column, name, kind, unit, index in chosen, role, category, currency, pair, country
            )
        )
    return proposals


def _in_basis_points(column: str, titles: str, rank: int) -> bool:
    """Whether the header says so, or the titles do and the header names no other unit."""
    if says_basis_points(column):
        return True
    names_a_unit = "%" in column or re.search(r"\b(percent|pct|equity)\b", _plain(column))
    return says_basis_points(titles) and rank < _RETURNS and not names_a_unit


def _preferred(subjects: list[_Subject], values: list[pd.Series]) -> set[int]:
    """The position of each instrument's most wanted column. Minor fields count if all are minor."""
    ranks = [
        _MINOR if _is_counter(column) else subject.rank
        for subject, column in zip(subjects, values, strict=True)
    ]
    best: dict[str, int] = {}
    for index, subject in enumerate(subjects):
        if subject.instrument not in best or ranks[index] < ranks[best[subject.instrument]]:
            best[subject.instrument] = index
    return {index for index in best.values() if ranks[index] < _MINOR} or set(best.values())


def _names(
    subjects: list[_Subject], knowns: list[Known | None], preferred: set[int], stem: str
) -> list[str]:
    """A short, unique name for each column. A preferred column is named without its field."""
    names = []
    sharing = Counter(known.name for index in preferred if (known := knowns[index]))
    for index, (subject, known) in enumerate(zip(subjects, knowns, strict=True)):
        name = subject.instrument or stem
        if known:
            name = f"{known.name} ({name})" if sharing[known.name] > 1 else known.name
        names.append(_shorten(name if index in preferred else f"{name} {subject.field}"))
    brief = [_brief(name) for name in names]
    return numbered(
        [new if brief.count(new) == 1 else old for old, new in zip(names, brief, strict=True)]
    )


def _split_field(parts: tuple[str, ...]) -> tuple[list[str], str]:
    """The parts of a name that tell its instrument, and its field, which may be empty."""
    if fields := [part for part in parts if _rank(part) is not None]:
        return [part for part in parts if part != fields[-1]], fields[-1]
    # The field may be the end of the last part, as in "AAPL.Close".
    if match := re.fullmatch(r"(.+?)[ ._]((?:Adj\w*[ .])?\w+)", parts[-1]):
        tail = "Adj Close" if match[2] == "Adjusted" else match[2]
        is_close = _rank(tail) in (_ADJUSTED, _CLOSE)
        if is_close or _plain(tail) in ("open", "high", "low", "volume"):
            return [*parts[:-1], match[1]], tail
    return list(parts), ""


def _subjects(abouts: list[About]) -> list[_Subject]:
    split = [_split_field(about.parts) for about in abouts]
    # Beside a price, its open and its volume, an unknown header is one more field of that instrument.
    known = Counter(
        tuple(rest) for rest, field in split if field and not field.startswith("Column")
    )
    subjects = []
    for about, (rest, field) in zip(abouts, split, strict=True):
        rank = _rank(field) if field else _CLOSE
        if not field and known[tuple(rest[:-1])] >= 3:
            rest, field, rank = rest[:-1], rest[-1], _MINOR
        instrument = " ".join(rest) or about.instrument
        if field.startswith("Column ") and not instrument and len(abouts) > 1:
            instrument, field = field, ""
        subjects.append(_Subject(instrument, field, _MINOR if rank is None else rank))
    return subjects


def _is_counter(values: pd.Series) -> bool:
    """Whether the values are a code that never changes, or the rows' own numbers."""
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


def _kind(values: pd.Series, header: str, context: str, percent: bool) -> tuple[Kind, Unit | None]:
    """Guess whether the values are prices, yields or returns, and in which unit."""
    numbers = np.clip(values.to_numpy(), -1e100, 1e100)
    size = float(np.median(np.abs(numbers)))
    # Returns forget their last value, and levels stay near it. Size alone cannot tell them apart.
    jumpy = len(numbers) > 2 and np.abs(np.diff(numbers)).mean() > _JUMPY * np.abs(numbers).mean()
    # A single value below zero may still be a price, as oil's was in April 2020.
    negative = float((numbers < 0).mean()) if (numbers < 0).sum() > 1 else 0.0
    percent = percent or bool(re.search(r"\b(percent|pct|pcpa)\b", header))
    largest = np.abs(numbers).max()
    return_sized = size < _LARGEST_PERCENT_RETURN
    named_return = _RETURN.search(header) and "index" not in header and return_sized
    moves_like_returns = jumpy and negative > _NEGATIVE_IN_RETURNS and (return_sized or percent)
    if named_return or moves_like_returns:
        # Kenneth French's risk-free rate, RF, is in percent, though it is as small as a decimal.
        decimal = size < _LARGEST_DECIMAL_RETURN and largest < 1 and not header.endswith("rf")
        return "return", "decimal" if decimal and not percent else "percent"
    named_yield = _YIELD.search(header) or re.search(r"\b(yields?|pcpa|\w*zins\w*)\b", context)
    yield_sized = size < _LARGEST_PERCENT_YIELD
    if percent or (yield_sized and (named_yield or negative > _NEGATIVE_IN_YIELDS)):
        small = size > _SMALLEST_DECIMAL_YIELD and largest < _HIGHEST_DECIMAL_YIELD
        decimal = not percent and small and negative < 0.5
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
