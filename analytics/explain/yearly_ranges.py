"""Risk figures summed up year by year, as an annual report gives them."""

import pandas as pd


def yearly_ranges(figures: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    """Each figure's last value, average, high and low, over the last year and in each calendar year.

    Args:
        figures: A row per ascending date and a column per figure, in any unit.
        date: The last date that counts. There must be a row in the year up to it.

    Returns:
        The columns Period-end, Average, High and Low, in the figures' unit, with a row per period
        and figure. "Last 12 months" comes first, and then the years from the latest back.
    """
    known = figures.loc[:date]
    years = pd.DatetimeIndex(known.index).year
    periods = {"Last 12 months": known[known.index > date - pd.DateOffset(years=1)]}
    for year in sorted(set(years), reverse=True):
        periods[str(year)] = known[years == year]
    tables = {name: _ranges(rows) for name, rows in periods.items()}
    return pd.concat(tables, names=["Period", "Figure"])


def _ranges(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {"Period-end": rows.iloc[-1], "Average": rows.mean(), "High": rows.max(), "Low": rows.min()}
    )
