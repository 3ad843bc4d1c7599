"""What a new study must show, worked out from its prices apart from the app."""

from analytics import Settings, component_var


def refined_result(prices, firm, market=None):
    """A new study is weekly, and takes its exposures from the days that all its series share."""
    complete = prices.dropna()
    weekly = complete.resample("W-WED").last()[: complete.index[-1]].pct_change().iloc[1:]
    daily = complete.pct_change().iloc[1:]
    return component_var(
        weekly, firm, market=market, settings=Settings.preset("refined"), daily=daily
    )
