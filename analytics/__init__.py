"""Returns in, results out. Nothing here reads a file or draws.

`component_var` runs the whole model. Its steps, `fit_exposures`, `estimate_risk` and `decompose`,
can be called apart so that a changed setting repeats only the steps that depend on it.
What-ifs start from an `outlook`. Only the names in ``__all__`` are public.

Returns are simple and in decimals: 0.01 is 1%. A *period* is the step between two rows of returns,
such as a day or a week. VaR and expected shortfall are positive fractions of market value, unless a
docstring says otherwise. An estimate dated t uses the returns up to and including t, and forecasts
what follows t. The *sources* of risk are the factors and the firm's own remainder, whose label is
`SPECIFIC`. `METHODS` maps the key of each forecasting method to its ``label``, a sentence ``about``
it and the settings that it ``uses``. Input that cannot give a result raises `AnalysisError`.
Given peers, `split_sector` sets part of the remainder apart as one more source, `SECTOR`.

Examples
--------
The examples throughout the package use these made-up weekly returns:

>>> import numpy as np
>>> import pandas as pd
>>> from analytics import *
>>> oil, market, own = np.random.default_rng(0).normal(0, [0.04, 0.02, 0.005], (300, 3)).T
>>> returns = pd.DataFrame(
...     {"Airline": -0.3 * oil + 1.2 * market + own, "Oil": oil, "Market": market},
...     index=pd.date_range("2020-01-01", periods=300, freq="7D"),
... )
>>> component_var(returns, "Airline", market="Market")
<ComponentVaR of Airline, 2020-12-23 to 2025-09-24>
"""

from analytics.backtests.coverage import coverage
from analytics.backtests.joint_breaches import Concurrence, concurrence
from analytics.backtests.league import League, league
from analytics.backtests.scorecard import Scorecard, scorecard
from analytics.backtests.tuning import Tuning, tune_decays
from analytics.breach_count import Coverage
from analytics.errors import AnalysisError
from analytics.explain.attribution import Attribution, attribute_return
from analytics.explain.bridge import Bridge, var_bridge
from analytics.explain.events import EventTest, compare_around
from analytics.explain.uncertainty import component_bands
from analytics.horizon import VarianceRatio, variance_ratio
from analytics.inputs import SECTOR, SPECIFIC
from analytics.methods.base import History
from analytics.methods.beta.outlook import BetaOutlook, beta_outlook
from analytics.methods.beta.simulation import Recipe, Simulation, simulate
from analytics.methods.registry import METHODS, Forecast, forecast, riskmetrics
from analytics.model.bands import ExposureBands, exposure_bands
from analytics.model.covariance import RiskModel, estimate_risk
from analytics.model.decomposition import ComponentVaR, Snapshot, component_var, decompose
from analytics.model.exposures import ExposureFit, fit_exposures
from analytics.model.peers import split_sector
from analytics.model.subperiods import PeriodFit, fit_period
from analytics.settings import Settings
from analytics.tails.moments import Moments, moments
from analytics.tails.scaling import Scaling, scaling
from analytics.tails.shape import Shape, shape
from analytics.tails.tsallis import fit_q, tsallis_law
from analytics.weighting import half_life
from analytics.whatif.hedges import Hedge, HedgeEffect, apply_hedge, outcomes
from analytics.whatif.optimal import cost_frontier, hedge_cost, hedge_curve, minimum_var_ratios
from analytics.whatif.options import Option, PricedOption
from analytics.whatif.outlook import Outlook, outlook
from analytics.whatif.portfolio import PortfolioVaR, portfolio_var
from analytics.whatif.recommended import Recommendation, recommend_hedge
from analytics.whatif.replay import Replay, replay_hedge
from analytics.whatif.scenario_var import ScenarioVaR, brute_force_components, decompose_scenarios
from analytics.whatif.scenarios import historical_scenarios, simulated_scenarios
from analytics.whatif.stress import (
    Episode,
    ReverseStress,
    Stress,
    episode,
    reverse_stress,
    stress_test,
    worst_stretches,
)

__all__ = [
    "METHODS",
    "SECTOR",
    "SPECIFIC",
    "AnalysisError",
    "Attribution",
    "BetaOutlook",
    "Bridge",
    "ComponentVaR",
    "Concurrence",
    "Coverage",
    "Episode",
    "EventTest",
    "ExposureBands",
    "ExposureFit",
    "Forecast",
    "Hedge",
    "HedgeEffect",
    "History",
    "League",
    "Moments",
    "Option",
    "Outlook",
    "PeriodFit",
    "PortfolioVaR",
    "PricedOption",
    "Recipe",
    "Recommendation",
    "Replay",
    "ReverseStress",
    "RiskModel",
    "Scaling",
    "ScenarioVaR",
    "Scorecard",
    "Settings",
    "Shape",
    "Simulation",
    "Snapshot",
    "Stress",
    "Tuning",
    "VarianceRatio",
    "apply_hedge",
    "attribute_return",
    "beta_outlook",
    "brute_force_components",
    "compare_around",
    "component_bands",
    "component_var",
    "concurrence",
    "cost_frontier",
    "coverage",
    "decompose",
    "decompose_scenarios",
    "episode",
    "estimate_risk",
    "exposure_bands",
    "fit_exposures",
    "fit_period",
    "fit_q",
    "forecast",
    "half_life",
    "hedge_cost",
    "hedge_curve",
    "historical_scenarios",
    "league",
    "minimum_var_ratios",
    "moments",
    "outcomes",
    "outlook",
    "portfolio_var",
    "recommend_hedge",
    "replay_hedge",
    "reverse_stress",
    "riskmetrics",
    "scaling",
    "scorecard",
    "shape",
    "simulate",
    "simulated_scenarios",
    "split_sector",
    "stress_test",
    "tsallis_law",
    "tune_decays",
    "var_bridge",
    "variance_ratio",
    "worst_stretches",
]
