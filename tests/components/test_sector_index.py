import io

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from cli import command
from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages import overview
from components.pages.data import index_actions, study_actions
from components.pages.data.editor import draft_actions
from data import DataError, align, load_study
from data.editing.workbench import Workbench
from data.indices import with_portfolio
from data.storage.library import Library


def press(action, view, fields=(), **argument):
    return action(Request(view, forms.of_study(view) | argument, dict(fields)))


@pytest.fixture
def view(tmp_path):
    """A copy of the sample with the index Retail."""
    library = Library(folder=tmp_path)
    start = View(library, "members=Walmart%0AHome+Depot")
    outcome = press(index_actions.save, start, {"index_name": "Retail"})
    return View(library, f"study={outcome.query['study']}&firm={outcome.query['firm']}")


def test_a_saved_index_is_a_firm_on_screen_and_on_the_command_line(view):
    assert overview.answer(view).headline.startswith("Retail has")
    printed = CliRunner().invoke(command, ["results", str(view.entry.path), "--firm", "Retail"])
    assert pd.read_csv(io.StringIO(printed.stdout))["var"].iloc[-1] == pytest.approx(view.now.var)
    assert "equal weights" in printed.stderr
    printed = CliRunner().invoke(command, ["backtest", str(view.entry.path), "--firm", "Retail"])
    assert set(pd.read_csv(io.StringIO(printed.stdout))["firm"]) == {"Retail"}


def test_a_portfolio_of_one_firm_has_its_risk_in_the_money_held(view):
    spec = with_portfolio(view.study.spec, "Stake", {"Walmart": 5e6})
    view.library.save(view.entry, view.revision, spec)
    stake, firm = (
        View(view.library, f"study={view.entry.key}&firm={name}") for name in ("Stake", "Walmart")
    )
    assert stake.now.var == firm.now.var and stake.money.base == 5e6


def test_a_firms_name_is_refused(view):
    with pytest.raises(DataError, match="already uses the name Walmart"):
        press(index_actions.save, view, {"index_name": "Walmart"})


def test_the_editor_takes_shares_as_a_number_and_as_a_series_and_a_risk_free_rate(view):
    key = press(study_actions.edit, view).query["draft"]
    file = b"date,Count,Bill\n1999-01-04,2,4.5\n2005-03-15,1,3.1\n2012-06-15,1.5,0.2\n"
    bench = Workbench.open(view.library, key)
    draft_actions.add_files(bench, [("more.csv", file)])
    row = {each.name: each.id for each in bench.draft.rows}
    fields = {
        f"{row['Walmart']}.name": "Stores",
        f"{row['Walmart']}.shares": 3,
        f"{row['Count']}.role": "shares",
        f"{row['Count']}.owner": "Home Depot",
        f"{row['Count']}.scale": "1000000.0",
        f"{row['Bill']}.role": "risk_free",
        f"{row['Bill']}.measure": "yield percent",
    }
    press(draft_actions.ACTIONS["save-draft"], view, fields, draft=key)
    study = load_study(view.entry.path)
    assert study.spec.series[study.spec.risk_free].kind == "yield"
    worth = (3 * study.levels["wmt"] + 1.5 * study.levels["hd"])["2013":"2016"]
    returns = align(study, "Retail").returns["Retail"]
    np.testing.assert_allclose(returns["2015-06-17"], worth["2015-06-17"] / worth["2015-06-10"] - 1)
