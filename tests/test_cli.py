import ast
import io
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analytics import Settings, component_var, fit_exposures
from cli import main
from data import align, load_study
from tests.support.builders import make_prices, write_study


@pytest.fixture
def varprism(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        output = capsys.readouterr()
        table = pd.read_csv(io.StringIO(output.out)) if output.out else None
        return stop.value.code, table, output.err

    return run


def test_airline_results_match_one_statsmodels_fit_per_date(varprism, shared):
    expected = pd.read_csv(shared / "data" / "airlines-expected-results.csv")
    status, table, notes = varprism("results", shared / "data" / "airlines.toml")
    assert status == 0 and list(table.columns[:9]) == list(expected.columns)
    assert "Data remedy: Air France-KLM starts on 2005-07-18." in notes
    keys = ["date", "firm", "factor"]
    expected = expected.set_index(keys)
    found = table.set_index(keys).loc[expected.index, expected.columns]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8)
    ends = [
        each.reset_index().groupby("firm")["date"].agg(["min", "max"]) for each in (table, expected)
    ]
    assert ends[0].equals(ends[1])


@pytest.mark.parametrize("preset", ["calibrated", "paper"])
def test_airline_breach_counts_match_exactly(varprism, shared, preset):
    expected = pd.read_csv(shared / "data" / "airlines-expected-backtest.csv")
    expected = expected[expected.pop("preset") == preset]
    _, table, _ = varprism("backtest", shared / "data" / "airlines.toml", "--preset", preset)
    assert sorted(set(table["confidence"])) == [0.9, 0.95, 0.975, 0.99]
    found = table.loc[table["confidence"] == 0.95, expected.columns]
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()


def test_every_option_reaches_the_result_at_full_precision(varprism):
    options = "--preset paper --tail student-t --confidence 0.99 --decay-regression 0.98"
    more = "--decay-variance 0.9 --horizon 13 --no-residual-market --firm Walmart"
    _, table, notes = varprism("results", *options.split(), *more.split())
    settings = Settings(
        mean="ew", confidence=0.99, exposure_decay=0.98, variance_decay=0.9, horizon=13
    )
    study = load_study()
    peers = {
        firm: fit_exposures(align(study, firm).returns, firm, settings=settings).specific_returns
        for firm in ("Home Depot", "Best Buy")
    }
    expected = component_var(
        align(study, "Walmart").returns, "Walmart", settings=settings, peers=pd.DataFrame(peers)
    )
    assert table["component_var"].tolist() == expected.component_var.to_numpy().ravel().tolist()
    assert table["factor"].iloc[-1] == "Firm-specific"
    assert "Example data" in notes and "moves tend to reverse" in notes


def test_one_firms_failure_leaves_the_others(varprism, tmp_path):
    path = write_study(
        tmp_path,
        make_prices(),
        series='young = { file = "prices.csv", column = "share", start = 2021-07-01 }',
        firm='[[firms]]\nname = "Young"\nseries = "young"',
    )
    status, table, notes = varprism("backtest", path, "--model", "riskmetrics")
    assert (status, set(table["firm"]), set(table["model"])) == (0, {"Acme"}, {"riskmetrics"})
    assert "Young is left out. Young has 8 returns" in notes
    assert varprism("results", path, "--firm", "Young")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("results nowhere.toml", "nowhere.toml"),
        ("serve nowhere.toml", "nowhere.toml"),
        ("results --confidence 95", "such as 0.95"),
        ("results --confidence high", "Invalid value for '--confidence'"),
        ("results --horizon 53", "52 weeks"),
        ("results --firm Walmar", "Did you mean 'Walmart'"),
        ("backtest --model magic", "no model 'magic'. Choose from: component, "),
        ("hedge --ratio Oil=70", "hedges 70%"),
        ("hedge --ratio Oil", "hedges 70%"),
        ("hedge --ratio Gold=1", "Oil, Euro"),
        ("hedge --date 1990-01-01", "2000-01-05 or later"),
        ("hedge --date soon", "not a date"),
        ("backtest --preset best", "calibrated, paper"),
    ],
)
def test_a_mistake_gives_a_message_and_status_2(varprism, arguments, message):
    status, table, error = varprism(*arguments.split())
    assert (status, table) == (2, None) and message in error


def test_a_port_in_use_is_explained(varprism):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, error = varprism("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert status == 2 and "Choose another --port" in error


def test_only_serve_imports_dash():
    command = [sys.executable, "-X", "importtime", "cli.py", "backtest"]
    run = subprocess.run(
        command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "pandas" in imported and not imported & {"dash", "plotly", "flask"}


def test_hedge_advises_warns_and_works_in_the_firms_own_currency(varprism, shared):
    assert "of Oil forward." in varprism("hedge")[2]
    assert "Warning: Exxon Mobil sells Oil" in varprism("hedge", "--ratio", "Oil=-1")[2]
    lufthansa = "hedge", str(shared / "data" / "airlines.toml"), "--firm", "Lufthansa"
    _, dollars, warned = varprism(*lufthansa, "--ratio", "Euro=1")
    _, euros, told = varprism(*lufthansa, "--ratio", "Euro=1", "--own-currency")
    assert "investor’s translation" in warned and "per €1bn" in told
    translation = dollars["exposure_before"][1] - euros["exposure_before"][1]
    assert translation == pytest.approx(1, abs=0.02)


def test_hedge_prints_the_split_before_and_after(varprism):
    status, table, notes = varprism(
        "hedge",
        "--firm",
        "Exxon Mobil",
        "--ratio",
        "Oil=0.7",
        "--ratio",
        "Euro=50%",
        "--date",
        "2015-01-01",
    )
    _, results, _ = varprism("results", "--firm", "Exxon Mobil")
    before = results[results["date"] == "2014-12-31"]
    assert status == 0 and list(table.columns[:5]) == [
        *(
            "factor",
            "exposure_before",
            "exposure_after",
            "component_var_before",
            "component_var_after",
        )
    ]
    np.testing.assert_allclose(table["component_var_before"], before["component_var"])
    np.testing.assert_allclose(
        table["exposure_after"], before["exposure"] * [0.3, 0.5, 1, 1, 1, 1, 1]
    )
    assert f"Sell ${700 * before['exposure'].iloc[0]:.0f}m of Oil forward" in notes


@pytest.mark.parametrize(("entry", "other"), [("app", "cli"), ("cli", "app")])
def test_neither_entry_point_imports_the_other(entry, other):
    """import-linter holds the packages apart, but it cannot see these two single modules."""
    tree = ast.parse((Path(__file__).parents[1] / f"{entry}.py").read_text("utf-8"))
    imported = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            imported.add(node.module)
        elif isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
    assert "components.shell.terminal" in imported and other not in imported


def test_all_methods_run_on_monthly_data_but_for_the_one_that_needs_days(varprism, tmp_path):
    path = write_study(tmp_path, make_prices(200, freq="ME", start="2000-01-31"), "monthly")
    _, table, notes = varprism("backtest", path, "--model", "all")
    assert "garch" in set(table["model"]) and "gjr-garch is left out" in notes
