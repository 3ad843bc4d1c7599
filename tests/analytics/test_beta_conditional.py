import numpy as np
import pandas as pd
import pytest

import analytics
from analytics import AnalysisError, Settings
from analytics.methods.base import History
from analytics.methods.beta.conditional import beta_conditional, beta_conditional_weighted
from analytics.methods.beta.outlook import beta_outlook
from analytics.methods.beta.simulation import Recipe, simulate
from tests.support.builders import FACTORS, make_returns
from tests.test_docs import examples

TABLE = make_returns(400)
SHARE, RATE = TABLE["Acme"].iloc[-120:], pd.Series(0.001, TABLE.index)


@pytest.mark.parametrize(
    ("method", "decay"), [(beta_conditional, 1), (beta_conditional_weighted, 0.99)]
)
@pytest.mark.parametrize("confidence", [0.99, 0.93])
def test_each_threshold_is_the_outlook_of_the_period_before(method, decay, confidence):
    done = []
    record = method(History(SHARE, None, TABLE[FACTORS], RATE), Settings(), done.append)
    assert done and list(record.threshold(confidence).index) == list(SHARE.index[50:])
    issued, due = SHARE.index[80:82]
    known = simulate(SHARE[:issued], TABLE[FACTORS][:issued], Recipe(decay=decay), risk_free=RATE)
    found = beta_outlook(known, issued, confidence)
    assert record.ahead(issued, confidence) == pytest.approx((found.var, found.es))
    limits = record.threshold, record.shortfall, record.upper_threshold
    np.testing.assert_allclose(
        [each(confidence)[due] for each in limits], [-found.var, -found.es, found.gain]
    )
    assert record.until(due).upside_breaches(confidence).index[-1] == due


def test_a_models_own_factors_serve_but_a_longer_history_starts_sooner():
    model = analytics.component_var(TABLE.iloc[-120:], "Acme", market="Market").model
    short = beta_conditional(History.of(model), Settings())
    long = beta_conditional(History(SHARE, model, TABLE[FACTORS]), Settings())
    assert (len(short.breaches(0.99)), len(long.breaches(0.99))) == (20, 68)
    with pytest.raises(AnalysisError, match="at least 100 observations of the factors"):
        short.ahead(SHARE.index[60], 0.99)
    pd.testing.assert_frame_equal(short.simulation.betas, simulate(SHARE, TABLE[FACTORS]).betas)


def test_what_is_missing_is_named():
    with pytest.raises(AnalysisError, match="needs the factors"):
        beta_conditional(History(SHARE), Settings())
    young = beta_conditional(History(SHARE.iloc[:30], None, TABLE[FACTORS]), Settings())
    assert young.breaches(0.95).empty
    with pytest.raises(AnalysisError, match="at least 50 observations"):
        young.ahead(None, 0.95)
    ended = beta_conditional(History(SHARE, None, TABLE[FACTORS], RATE.iloc[:-5]), Settings())
    with pytest.raises(AnalysisError, match="risk-free"):
        ended.ahead(None, 0.95)


def test_the_manuals_example_runs(capsys):
    exec(examples("beta-conditional.md", "python")[0], {})
    assert "upside" in capsys.readouterr().out
