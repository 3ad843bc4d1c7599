"""What a draft's currencies must agree on before it is saved."""

from collections.abc import Iterator

from data.editing.currencies import HUNDREDTHS, code_problem, oriented
from data.editing.draft import Draft, Row
from data.wording import listing

_NAMED = 4


def currency_problems(draft: Draft) -> Iterator[str]:
    yield from _code_problems(draft)
    yield from _rate_problems(draft)
    yield from left_behind(draft)


def _code_problems(draft: Draft) -> Iterator[str]:
    """A study file may name its currencies freely, so only newly typed ones are judged."""
    if draft.currency not in draft.saved_codes and (problem := code_problem(draft.currency)):
        yield f"The reporting currency {problem}"
    for row in draft.rows:
        code = row.currency if row.role == "firm" else row.converts
        if code and code not in draft.saved_codes and (problem := code_problem(code)):
            more = ""
            if row.role == "firm" and code in HUNDREDTHS:
                more = (
                    " Its returns are the same in both. If you give its shares outstanding, divide "
                    "them by 100, so that it has its true weight in an index."
                )
            yield f"{row.name or row.source}: the currency {problem}{more}"


def _rate_problems(draft: Draft) -> Iterator[str]:
    """A foreign share without a rate, or with one that is known to be the wrong one."""
    home, rates = draft.currency, {row.converts: row for row in draft.rows}
    for firm in draft.rows:
        code = firm.currency
        if firm.role != "firm" or code in ("", home):
            continue
        if code in rates:
            yield from _misfit(firm, rates[code], home)
            continue
        fitting = [row for row in draft.rows if set(_pair(row, home) or ()) == {code, home}]
        cure = (
            f"Give {fitting[0].source} the role Exchange rate and the currency {code}"
            if fitting
            else f"Add a series with the role Exchange rate that converts {code}"
        )
        yield (
            f"{firm.name} is listed in {code} and the study reports in {home}. {cure}, or "
            f"report in {code}."
        )


def _pair(rate: Row, home: str) -> tuple[str, str] | None:
    """How a rate is known to be quoted, if it is known.

    The saved quotation counts only once the reporting currency has changed. Until then, the user
    is free to correct it.
    """
    if rate.pair:
        return rate.pair
    return rate.saved_pair if rate.converts_into != home else None


def _misfit(firm: Row, rate: Row, home: str) -> Iterator[str]:
    code, pair = firm.currency, _pair(rate, home)
    if pair and oriented(pair, rate.invert) == (code, home):
        return
    if rate.converts_into not in ("", home, code):
        yield (
            f"{rate.source} converts {code} into {rate.converts_into}, and the study now "
            f"reports in {home}. Remove it, and add a series in {home} per {code}."
        )
    elif pair:
        priced, priced_in = oriented(pair, rate.invert)
        cure = "Change its direction" if set(pair) == {code, home} else "Use another series"
        yield (
            f"{firm.name} needs {home} per {code}, and {rate.source} gives "
            f"{priced_in} per {priced}. {cure}."
        )


def left_behind(draft: Draft) -> list[str]:
    """What was given in an earlier reporting currency, and would now pass for the new one."""
    home, former = draft.currency, draft.former_currency
    firms = [row for row in draft.rows if row.role == "firm"]
    valued = [row for row in firms if row.market_value and row.valued_in not in ("", home)]
    found = []
    if valued:
        names = listing((f"{row.name} ({row.valued_in})" for row in valued), _NAMED)
        found.append(
            f"The study now reports in {home}, and the market value of {names} is not converted. "
            f"Type it in {home}, or empty it."
        )
    if former in ("", home):
        return found
    if assumed := [row.name for row in firms if row.former_name and not row.currency]:
        found.append(
            f"The prices of {listing(assumed, _NAMED)} were taken to be in {former}, and would now pass "
            f"for {home}. Enter their currency."
        )
    if held := [each["name"] for each in draft.rest.get("indices", ()) if each.get("holdings")]:
        found.append(
            f"The holdings of {listing(held, _NAMED)} are in {former}, and are not converted. Remove the "
            f"portfolio, and save it again in {home} on the Portfolio page."
        )
    return found


def relabel(draft: Draft) -> None:
    """The earlier currency was a mistake: what was given in it is in the present one."""
    draft.former_currency = draft.currency
    for row in draft.rows:
        row.valued_in = draft.currency
