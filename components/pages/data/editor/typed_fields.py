"""Taking what the user has typed in the editor into the draft."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from components.pages.data.editor.amounts import read_millions
from data.editing import draft_business
from data.editing.currencies import code_problem, typed_code
from data.editing.draft import Draft, Row, has_proposed_name, name_rate
from data.editing.draft_rates import follow_currency


def take_fields(draft: Draft, fields: Mapping[str, Any]) -> None:
    """Change the draft to match the page's fields. What has no field keeps its value.

    The study's fields have plain names, such as ``currency``. A row's fields begin with the row's
    id, as in ``3.currency``.
    """
    old_currency = draft.currency
    old_directions = {row.id: (row.currency, row.invert) for row in draft.rows}
    for name in "name", "frequency", "week_ends":
        if name in fields:
            setattr(draft, name, _text(fields[name]))
    if "currency" in fields:
        draft.currency = _currency(fields["currency"], draft)
    by_row: dict[str, dict[str, Any]] = defaultdict(dict)
    for key, typed in fields.items():
        row_id, _, name = key.partition(".")
        by_row[row_id][name] = typed
    for row in draft.rows:
        _take_row(draft, row, by_row[str(row.id)])
    for row in draft.rows:  # only now, when every factor has its name
        _take_business(draft, row, by_row[str(row.id)])
    if draft.currency == old_currency:
        return
    # A single rate follows a new reporting currency, unless the user has just set its currency
    # or direction, or has given it a name.
    following = []
    for row in draft.rows:
        untouched = old_directions[row.id] == (row.currency, row.invert)
        if untouched and has_proposed_name(row):
            following.append(row)
    follow_currency(draft, following)


def _take_row(draft: Draft, row: Row, fields: Mapping[str, Any]) -> None:
    for name in "name", "role", "category", "measure", "owner":
        if name in fields:
            setattr(row, name, _text(fields[name]))
    if "country" in fields:
        row.country = _country(fields["country"])
    if "currency" in fields:
        row.currency = _currency(fields["currency"], draft)
    if "invert" in fields:
        row.invert = _text(fields["invert"]) == "inverted"
    if "market_value" in fields:
        what = f"market value of {row.name}"
        value = read_millions(fields["market_value"], row.market_value, what)
        if value != row.market_value or not row.valued_in:
            # A misspelt currency code is refused on saving. It is not recorded here, or its
            # correction would look like a change of currency.
            row.valued_in = "" if code_problem(draft.currency) else draft.currency
        row.market_value = value
    if "shares" in fields:
        row.shares = read_millions(
            fields["shares"], row.shares, f"shares outstanding of {row.name}"
        )
    if "scale" in fields:
        row.scale = fields["scale"]
    name_rate(row)


def _take_business(draft: Draft, row: Row, fields: Mapping[str, Any]) -> None:
    if "sector" in fields:
        draft_business.set_sector(row, _text(fields["sector"]))
    for side in draft_business.SIDES:
        if isinstance(chosen := fields.get(side), list):
            draft_business.choose_factors(draft, row, side, list(map(str, chosen)))


def _text(typed: object) -> str:
    return str(typed or "").strip()


def _country(typed: object) -> str:
    text = _text(typed)
    return text.upper() if text.islower() else text


def _currency(typed: object, draft: Draft) -> str:
    """A currency code. One that the saved study already uses is left exactly as it is spelt."""
    text = _text(typed)
    return text if text in draft.saved_codes else typed_code(text)
