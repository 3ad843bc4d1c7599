import shutil

import numpy as np
import pandas as pd
import pytest

from components.core.treasury import Treasury
from data import load_study
from tests.test_cli import varprism  # noqa: F401

# ruff: noqa: F811


def test_the_example_airline_matches_a_million_paths(varprism, shared):
    expected = pd.read_csv(shared / "treasury" / "expected.csv")
    status, table, _ = varprism("cashflow", shared / "treasury")
    assert status == 0 and list(table.columns) == list(expected.columns)
    assert table["source"].tolist() == expected["source"].tolist()
    for column in expected.columns[1:]:
        total = expected["cfar_unhedged" if column.endswith("unhedged") else "cfar"].iloc[-1]
        given, allowed = (
            expected[column].notna(),
            0.5 if column.startswith(("up", "down")) else 0.02 * total,
        )
        np.testing.assert_allclose(
            table[column][given], expected[column][given], rtol=0, atol=allowed
        )


def test_the_example_airline_from_january_to_july(shared):
    july = (
        Treasury(load_study(shared / "treasury"), date=pd.Timestamp("2026-07-31"))
        .realised()
        .iloc[-1]
    )
    assert (july[["surprise_unhedged", "surprise"]] / 1e6).round().tolist() == [-155, -44]
    assert july[["percentile_unhedged", "percentile"]].round(2).tolist() == [0.01, 0.02]


def test_cover_shows_what_the_sample_has_to_fix(varprism):
    status, table, notes = varprism("cover", "--date", "2016-12-31")
    assert status == 0 and "Oil in bbl" in notes
    assert ",".join(table.columns) == "market,month,exposure,hedged,cover,minimum,maximum,status"
    july = table.set_index(["market", "month"]).loc["Oil", "2017-07"]
    assert july.tolist() == [120_000, 45_000, 0.375, 0.5, 0.8, "below"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--budget", "Other"], "no budget 'Other'"),
        (["--date", "soon"], "not a date"),
        (["--months", "40"], "from 1 to 36"),
        (["--year-end", "13"], "from 1 to 12"),
        (["--confidence", "95"], "onfidence"),
    ],
)
def test_a_mistake_ends_in_one_message(varprism, arguments, message):
    status, table, notes = varprism("cashflow", *arguments)
    assert (status, table) == (2, None) and message in notes


@pytest.mark.parametrize(
    ("band", "expected_status", "message"),
    [
        ("Oil,1,12,0.3,1", 0, "within policy"),
        ("Oil,1,12,0.4,1", 1, "Oil is below its band in 2017-07, 2017-08 and 2017-09"),
        ("Oil,10,10,0,0.3", 1, "Oil is above its band in 2017-07."),
        ("Oil,30,36,0.3,1", 2, "nothing to check"),
    ],
)
def test_the_check_fails_on_a_breach_of_policy(varprism, tmp_path, band, expected_status, message):
    sample = load_study()
    folder = shutil.copytree(sample.path.parent, tmp_path / "study")
    policy = folder / sample.spec.budgets[0].policy
    policy.write_text(f"market,from_month,to_month,minimum,maximum\n{band}\n")
    status, _, notes = varprism("cover", folder, "--check")
    assert status == expected_status and message in notes


def test_latest_is_the_last_day_with_prices(varprism):
    last = max(levels.index[-1] for levels in load_study().levels.values())
    assert f"as of {last:%Y-%m-%d}" in varprism("cover", "--date", "latest")[2]


def test_a_scheduled_run_hears_of_a_repeated_trade(varprism, tmp_path):
    sample = load_study()
    folder = shutil.copytree(sample.path.parent, tmp_path / "study")
    book = folder / sample.spec.budgets[0].hedges
    trades = pd.read_csv(book, dtype=str)
    pd.concat([trades, trades.head(1).assign(id="Twin")]).to_csv(book, index=False)
    assert "Twin" in varprism("cover", folder)[2]
