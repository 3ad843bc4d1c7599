"""What a draft says of a firm's business: its sector, and the factors that it buys and sells."""

from data.editing.draft import Draft, Row

SIDES = "buys", "sells"


def tradable_factors(draft: Draft) -> dict[str, Row]:
    """The factors that a firm can buy or sell, by the id of each one's first row."""
    by_name: dict[str, Row] = {}
    for row in draft.rows:
        is_factor = row.role in ("factor", "local") and row.name
        if is_factor and row.category not in ("market", "sector"):
            by_name.setdefault(row.name, row)
    return {str(row.id): row for row in by_name.values()}


def chosen_factors(draft: Draft, firm: Row, side: str) -> list[str]:
    """The ids of the factors that the firm buys, or sells."""
    names = firm.use.get(side, ())
    return [key for key, row in tradable_factors(draft).items() if _saved_name(row) in names]


def choose_factors(draft: Draft, firm: Row, side: str, ids: list[str]) -> None:
    """Say which factors the firm buys, or sells. A statement on one that is not on offer stays."""
    offered = tradable_factors(draft)
    offered_names = {_saved_name(row) for row in offered.values()}
    kept = [name for name in firm.use.get(side, ()) if name not in offered_names]
    _set(firm, side, kept + [_saved_name(offered[key]) for key in ids if key in offered])


def set_sector(firm: Row, sector: str) -> None:
    _set(firm, "sector", sector)


def _saved_name(factor: Row) -> str:
    """Saving follows a renamed factor from the name that it had."""
    return factor.former_name or factor.name


def _set(firm: Row, key: str, value: object) -> None:
    firm.use = {name: each for name, each in firm.use.items() if name != key}
    if value:
        firm.use[key] = value
