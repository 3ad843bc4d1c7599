"""What was understood of a budget, in words that its owner can check before it is saved."""

from analytics.cashflow import MarkedBudget
from analytics.cashflow.budget import first_open_month
from analytics.cashflow.marking import marks_of
from analytics.cashflow.outline import outline
from analytics.cashflow.policy import cover_by_market
from components.text import formats as fmt


def lines_in_words(marked: MarkedBudget) -> list[str]:
    """A sentence on each market and direction, the largest first."""
    money, sentences = fmt.Money(marked.currency), []
    for row in outline(marked).to_dict("records"):
        verb, market = row["direction"], row["market"]
        if row["kind"] == "commodity":
            volume = fmt.number(row["volume"], 0 if _is_round(row["volume"]) else 2)
            verb = "pay for" if verb == "pay" else "are paid for"
            what = f"{volume} {row['unit']} of {market}"
        elif row["kind"] == "currency":
            what = fmt.Money(market).amount(row["volume"])
        else:
            balance = fmt.Money(row["unit"]).amount(row["volume"])
            what = f"interest at {market} on an average of {balance}"
        when = f"from {marked.label}" if " to " in marked.label else f"in {marked.label}"
        sentences.append(f"You {verb} {what} {when}, about {money.amount(row['cash'])}.")
    return sentences


def _is_round(volume: float) -> bool:
    """Whether a volume loses nothing that matters without its decimals."""
    return volume >= 100 or round(volume, 2).is_integer()


def hedges_in_words(marked: MarkedBudget) -> str:
    """A sentence on the trades' cover over the window, and one on the policy."""
    book, table = marks_of(marked).book, cover_by_market(marked)
    running = [trade for trade in book.trades if trade.last >= first_open_month(marked.date)]
    covers = [
        f"{fmt.percent(cover, 0)} of {market}"
        for market, cover in table["cover"].dropna().items()
        if cover
    ]
    trades = "Nothing is hedged."
    if running:
        verb = "covers" if len(running) == 1 else "cover"
        covered = fmt.listing(covers) or "nothing"
        trades = f"{fmt.count(len(running), 'trade')} {verb} {covered} in those months."
    if over := len(book.trades) - len(running):
        trades += f" {fmt.count(over, 'trade')} ended before the as-of date."
    if not book.bands:
        return f"{trades} There is no policy."
    markets = dict.fromkeys(band.market for band in book.bands)
    return (
        f"{trades} The policy has {fmt.count(len(book.bands), 'band')}, for {fmt.listing(markets)}."
    )
