"""Made-up daily returns with their weeks."""

import numpy as np
import pandas as pd

from tests.support.builders import make_returns


def make_days(weeks=130, seed=0):
    """`make_returns` by working day, from a Thursday on, with a holiday now and then."""
    days = make_returns(5 * weeks, seed) / 2
    days.index = pd.bdate_range("2010-01-07", periods=len(days))
    return days[np.arange(len(days)) % 23 != 11]


def weeks_of(days):
    return (1 + days).resample("W-WED").prod() - 1
