"""A draft's exchange rates: taken from a table of rates, and kept in the reporting currency."""

from data.editing.currencies import oriented
from data.editing.draft import Draft, Role, Row, has_proposed_name, name_rate
from data.editing.rate_tables import RateTable
from data.errors import DataError


def add_rate(draft: Draft, file: str, code: str, role: Role) -> Row:
    """Add a row that prices the currency ``code``, from the file's table of rates.

    The price is in the reporting currency, or in the table's base if the table lacks that one.
    """
    table = draft.rate_tables[file]
    row = draft.add_row(file=file, column="", role=role, category="currency", foreign=code)
    _quote(row, table, _priced_in(draft, table))
    _offer_to_convert(draft, row)
    draft.name_apart(row)
    return row


def add_currency_factor(draft: Draft, file: str, code: str) -> Row:
    """Make a currency of the file's table a factor. A `DataError` says why it cannot be one."""
    if code == draft.currency:
        raise DataError(f"{code} is the reporting currency. Choose another one to price in it.")
    if code == _priced_in(draft, draft.rate_tables[file]):
        raise DataError(
            f"The file has no rate for {draft.currency}, so its rates are in {code}. Choose "
            "another currency."
        )
    for row in draft.rows:
        if (row.file, row.foreign) != (file, code):
            continue
        if row.role not in ("exchange_rate", "unused"):
            raise DataError(f"{row.name or code} is already here.")
        row.role, row.category, row.automatic = "factor", "currency", False
        return row
    return add_rate(draft, file, code, "factor")


def follow_currency(draft: Draft, single_rates: list[Row]) -> None:
    """Turn rates towards a new reporting currency: all those from tables, and ``single_rates``."""
    from_tables = [row for row in draft.rows if row.foreign and row.file in draft.rate_tables]
    singles = [row for row in single_rates if not row.foreign]
    for row in singles:
        row.currency = ""
    for row in from_tables:
        _requote(row, draft.rate_tables[row.file], draft.currency)
    for row in singles:
        draft.orient(row)
    for row in from_tables:
        _offer_to_convert(draft, row)
    for row in (*singles, *from_tables):
        if has_proposed_name(row):
            draft.name_apart(row)


def supply_rates(draft: Draft) -> None:
    """Convert each foreign share that has no rate, where a table has one.

    A rate that was supplied in this way is withdrawn once no share needs it.
    """
    listed = dict.fromkeys(row.currency for row in draft.rows if row.role == "firm")
    chosen = {row.converts for row in draft.rows if not is_supplied(row)}
    needed = [code for code in listed if code not in ("", draft.currency, *chosen)]
    for row in [row for row in draft.rows if is_supplied(row) and row.currency not in needed]:
        table = draft.rate_tables.get(row.file)
        row.role, row.automatic = "unused", False
        if table and table.is_folded:
            draft.rows.remove(row)
    for code in needed:
        if not any(row.converts == code for row in draft.rows):
            _supply(draft, code)


def is_supplied(row: Row) -> bool:
    """Whether the row converts a share because the editor chose so, and not the user."""
    return row.automatic and row.role == "exchange_rate"


def _supply(draft: Draft, code: str) -> None:
    for row in draft.rows:
        fits = row.foreign and row.pair and oriented(row.pair, row.invert) == (code, draft.currency)
        if fits and row.role == "unused":
            row.role, row.automatic = "exchange_rate", True
        if fits and row.is_exchange_rate:
            row.currency = code
            return
    for file in draft.files:
        table = draft.rate_tables.get(file)
        if table and code in table.codes and draft.currency in table.codes:
            add_rate(draft, file, code, "exchange_rate").automatic = True
            return


def _priced_in(draft: Draft, table: RateTable) -> str:
    return draft.currency if draft.currency in table.codes else table.base


def _quote(row: Row, table: RateTable, home: str, *, upside_down: bool = False) -> None:
    """Point the row at the price of its foreign currency in ``home``, or at the inverse."""
    if has_proposed_name(row):
        row.name = ""
    row.column, row.divided_by, pair = table.quote(row.foreign, home)
    row.pair = pair
    row.invert = pair[0] == (row.foreign if upside_down else home)
    name_rate(row)


def _requote(row: Row, table: RateTable, home: str) -> None:
    """Price the row's currency in a new reporting currency, if the table can."""
    # A rate that stays behind must not pass for one into the new currency. If converting is its
    # whole role, saving says what is wrong with it.
    if row.role != "exchange_rate":
        row.currency = ""
    if not row.pair or not {home, *row.pair} <= set(table.codes):
        return
    upside_down = oriented(row.pair, row.invert)[0] != row.foreign
    if row.foreign == home:
        # The two currencies change places, which would make a name such as "Euro" untrue.
        if not has_proposed_name(row):
            return
        (row.foreign,) = set(row.pair) - {home}
    _quote(row, table, home, upside_down=upside_down)
    row.currency = row.converts_into = ""
    row.saved_pair = None
    if row.role != "unused":
        row.key = ""  # It was made from the old name.


def _offer_to_convert(draft: Draft, row: Row) -> None:
    """Let a rate in the reporting currency convert shares, unless another one does."""
    if not row.pair or oriented(row.pair, row.invert) != (row.foreign, draft.currency):
        return
    others = (other for other in draft.rows if other is not row and not is_supplied(other))
    if row.role == "exchange_rate" or all(other.converts != row.foreign for other in others):
        row.currency = row.foreign
