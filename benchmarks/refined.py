"""The presets against GARCH, as Markdown: ``python -m benchmarks.refined [STUDY ...]``.

Forecasts are weekly and count from each firm's 157th week. Losses are ratios to those of GARCH-t,
averaged over the firms and the four usual confidence levels.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import analytics
from analytics import ExposureFit, Settings
from analytics.backtests.coverage import CONFIDENCE_LEVELS, SIGNIFICANCE
from analytics.backtests.scoring import quantile_losses
from analytics.methods.base import Forecast
from benchmarks.common import airlines
from benchmarks.validation import markdown
from data import FirmReturns, align, load_study
from data.storage.loading import SAMPLE

FIRST_WEEK = 157
CRISES = 2008, 2009, 2020
PRESETS = "calibrated", "refined"
FORMATS = {
    "Quantile loss over GARCH-t": "{:.3f}",
    "The same without 2008, 2009 and 2020": "{:.3f}",
    "Binomial tests rejected at 5%": "{:.1%}",
    "Breaches at 99%": "{:.2%}",
    "VaR's mean move from week to week": "{:.1%}",
    "Next week's variance explained": "{:.1%}",
    "The same by the market alone": "{:.1%}",
    "Width of the exposure bands": "{:.2f}",
}


def fit(firm: FirmReturns, preset: str, factors: Sequence[str] | None = None) -> ExposureFit:
    return analytics.fit_exposures(
        firm.returns,
        firm.firm,
        factors=factors,
        market=firm.markets,
        settings=Settings.preset(preset),
        unchanged=firm.unchanged,
        daily=firm.daily,
    )


def forecast_scores(record: Forecast, garch: Forecast, dates: pd.DatetimeIndex) -> list[float]:
    """The first five rows of `FORMATS`."""
    calm = dates[~dates.year.isin(CRISES)]
    by_level = []
    for level in CONFIDENCE_LEVELS:
        own, rival = quantile_losses(record, level), quantile_losses(garch, level)
        ratios = [own[each].mean() / rival[each].mean() for each in (dates, calm)]
        test = analytics.Coverage(level, len(dates), int(record.breaches(level)[dates].sum()))
        by_level.append([*ratios, test.p_value < SIGNIFICANCE])
    move = record.threshold(0.95)[dates].pct_change().abs().mean()
    return [*np.mean(by_level, axis=0), record.breaches(0.99)[dates].mean(), move]


def explained(fitted: ExposureFit, dates: pd.DatetimeIndex) -> float:
    """The share of the squared returns that the exposures known the week before account for."""
    before = fitted.exposures.fillna(0).reindex(fitted.returns.index).shift()
    errors = fitted.returns - (before * fitted.factor_returns).sum(axis=1)
    return float(1 - (errors[dates] ** 2).sum() / (fitted.returns[dates] ** 2).sum())


def firm_scores(firm: FirmReturns) -> pd.DataFrame:
    """A row for each of `FORMATS`, and a column per model."""
    fits = {preset: fit(firm, preset) for preset in PRESETS}
    models = {preset: analytics.estimate_risk(each) for preset, each in fits.items()}
    garch = analytics.forecast(models["calibrated"], "garch")
    daily_garch = analytics.forecast(models["calibrated"], "gjr-garch")
    dates = pd.DatetimeIndex(firm.returns.index[FIRST_WEEK - 1 :])
    for rival in garch, daily_garch:
        dates = dates[dates.isin(rival.returns.index)]
    widths = {name: analytics.exposure_bands(each).standard_errors for name, each in fits.items()}
    scores = {
        preset: [
            *forecast_scores(analytics.forecast(models[preset]), garch, dates),
            explained(fits[preset], dates),
            explained(fit(firm, preset, firm.markets), dates),
            (widths[preset] / widths["calibrated"]).reindex(dates).mean().mean(),
        ]
        for preset in PRESETS
    }
    scores["gjr-garch"] = forecast_scores(daily_garch, garch, dates)
    return pd.DataFrame(
        {name: dict(zip(FORMATS, column, strict=False)) for name, column in scores.items()}
    )


def table(name: str, firms: Sequence[FirmReturns]) -> str:
    means = pd.concat(map(firm_scores, firms)).groupby(level=0, sort=False).mean()
    rows = (
        [
            label,
            *(
                "" if np.isnan(value) else style.format(value)
                for value in np.array(means.loc[label])
            ),
        ]
        for label, style in FORMATS.items()
    )
    return markdown([f"{name}, {len(firms)} firms", *(f"`{key}`" for key in means)], rows)


def run(paths: Sequence[Path] = ()) -> Iterator[str]:
    """By default the sample, and the airlines and aerospace firms if the reference data is there."""
    known = dict.fromkeys([airlines(), SAMPLE, airlines().with_name("aerospace.toml")])
    for path in paths or [each for each in known if each.exists()]:
        study = load_study(path)
        yield table(study.spec.name, [align(study, firm) for firm in study.firms])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", type=Path, nargs="*", help="weekly studies of daily values")
    for text in run(parser.parse_args().studies):
        print(text, flush=True)
