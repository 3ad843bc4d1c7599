import json
import re

import numpy as np
import pytest

from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages import exposures
from components.pages.data import study_actions
from components.pages.data.editor import draft_actions, screen
from components.pages.data.editor.amounts import read_millions, write_millions
from data import DataError, load_study
from data.editing.workbench import Workbench
from data.indices import with_portfolio
from data.storage.library import Library
from data.study.study_file import revised
from tests.support.builders import make_prices, write_study

PRICES = make_prices(600, columns=("Kranich", "Delta", "Brent", "EURUSD"))
PRICES["EURUSD"] /= 80

LEVELS = {"USD": 1.1, "JPY": 130, "GBP": 0.85, "SEK": 10, "CHF": 1.1, "NOK": 10, "CAD": 1.5}
PER_EURO = make_prices(600, columns=tuple(LEVELS))
PER_EURO *= np.array(list(LEVELS.values())) / PER_EURO.median()


def csv(prices):
    return prices.to_csv(index_label="Date").encode()


class Editor:
    """A draft, and its buttons. Fields are given by column, as in ``Delta_currency``."""

    def __init__(self, library, key):
        self.library, self.key = library, key

    @property
    def bench(self):
        return Workbench.open(self.library, self.key)

    @property
    def screen(self):
        return str(screen.build(View(self.library, f"draft={self.key}")))

    def press(self, action, argument=(), **typed):
        rows = self.bench.draft.rows
        fields = {f"{row.id}.market_value": write_millions(row.market_value) for row in rows}
        ids = {row.column: row.id for row in rows}
        ids |= {row.foreign: row.id for row in rows if row.foreign}
        for name, value in typed.items():
            column, _, field = name.partition("_")
            fields[f"{ids[column]}.{field}" if field else name] = value
        request = Request(View(self.library, ""), {"draft": self.key, **dict(argument)}, fields)
        return screen.SCREEN.actions[action](request)

    def add_currency(self, code, **typed):
        (file,) = self.bench.draft.rate_tables
        return self.press("add-currency", {"file": file}, **{f"{file}.currency": code}, **typed)

    @property
    def names(self):
        return [row.name for row in self.bench.draft.rows]

    def refusal(self, **typed):
        """Why the study cannot be saved, whether or not the editor is drawn again to say so."""
        try:
            outcome = self.press("save-draft", **typed)
        except DataError as error:
            return str(error)
        assert outcome.tone == "bad"
        return outcome.message

    def saved(self, **typed):
        return View(self.library, f"study={self.press('save-draft', **typed).query['study']}")


def reopened(view):
    outcome = study_actions.edit(Request(view, forms.of_study(view), {}))
    return Editor(view.library, outcome.query["draft"])


def uploaded(tmp_path, **files):
    library = Library(folder=tmp_path)
    draft = Editor(library, study_actions.new(Request(View(library, ""), {}, {})).query["draft"])
    draft_actions.add_files(
        draft.bench, [(f"{name}.csv", csv(each)) for name, each in files.items()]
    )
    return draft


@pytest.fixture
def new(tmp_path):
    return uploaded(tmp_path, prices=PRICES)


@pytest.fixture
def view(new):
    """A saved study in euros, with a firm that is listed in dollars."""
    typed = {"Kranich_currency": "EUR", "Kranich_market_value": "7850,5", "Delta_currency": "USD"}
    outcome = new.press("save-draft", currency="EUR", **typed)
    return View(new.library, f"study={outcome.query['study']}")


@pytest.mark.parametrize(
    ("typed", "millions"),
    [
        *((text, 7850.5) for text in ("7850,5", "7850.5", "7,850.5", "7.850,5", "7\u202f850,5")),
        *((text, 12.5e6) for text in ("12,500,000", "12.500.000", "12'500'000", "1,25,00,000")),
        ("0,850", 0.85),
        ("7,85", 7.85),
        ("7 850", 7850),
        ("7.8500", 7.85),
    ],
)
def test_an_amount_is_read_with_either_decimal_mark(typed, millions):
    assert read_millions(typed, None, "value") == pytest.approx(1e6 * millions)


@pytest.mark.parametrize("typed", ["7,850", "7.850"])
def test_an_amount_with_two_readings_is_asked_about(typed):
    with pytest.raises(DataError, match=r"Write 7850 for the larger amount, or 7\.85 for"):
        read_millions(typed, None, "value")


@pytest.mark.parametrize("typed", ["7,850,5", "78 5", "7.8bn", "-5", "0", ",", "nan", "1,2,3"])
def test_what_is_no_amount_is_refused(typed):
    with pytest.raises(DataError, match="number of millions above zero"):
        read_millions(typed, None, "value")


@pytest.mark.parametrize("value", [7.853e6, 1.0, 1e10 / 3, 5e17])
def test_an_amount_that_is_left_alone_stays_exact(value):
    assert read_millions(write_millions(value), value, "value") == value


def test_a_market_value_does_not_pass_into_another_reporting_currency(view):
    draft = reopened(view)
    outcome = draft.press("save-draft", currency="USD")
    assert "market value of Kranich (EUR) is not converted" in outcome.message
    assert "They are in USD already" in draft.screen
    assert view.entry.spec().currency == "EUR"
    draft.press("save-draft", Kranich_market_value="8800")
    spec = view.entry.spec()
    assert (spec.currency, spec.firms[0].market_value) == ("USD", 8.8e9)
    assert not spec.series[spec.exchange_rates["EUR"]].invert


def test_holdings_and_assumed_prices_pass_into_another_currency_only_when_confirmed(tmp_path):
    library, path = Library(folder=tmp_path), write_study(tmp_path / "own", make_prices())
    spec = with_portfolio(load_study(path).spec, "Stake", {"Acme": 5e6})
    entry = library.create(spec, {"prices.csv": path.with_name("prices.csv").read_bytes()})
    draft = reopened(View(library, f"study={entry.key}"))
    assert "Acme were taken to be in USD" in draft.press("save-draft", currency="EUR").message
    assert "holdings of Stake are in USD" in draft.screen
    draft.press("keep-amounts", {"code": "GBP"})
    assert "holdings of Stake are in USD" in draft.screen
    draft.press("keep-amounts", {"code": "EUR"})
    draft.press("save-draft")
    assert entry.spec().currency == "EUR"


def test_a_saved_rate_is_refused_upside_down(view):
    with pytest.raises(DataError, match="Delta needs EUR per USD, and EURUSD gives USD per EUR"):
        reopened(view).press("save-draft", EURUSD_invert="quoted")
    typed = {"currency": "USD", "EURUSD_currency": "EUR", "Kranich_market_value": "8800"}
    message = reopened(view).refusal(**typed)
    assert "Kranich needs USD per EUR, and EURUSD gives EUR per USD" in message


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"currency": "Euro"}, "reporting currency “Euro” is not a currency code. Enter EUR"),
        ({"currency": "yen"}, "Enter JPY"),
        ({"currency": "Kronor"}, "Enter its three letters"),
        ({"currency": "GBP", "Delta_currency": "GBp"}, "hundredths of GBP. Enter GBP. Its returns"),
        ({"Delta_currency": "gbx"}, "hundredths of GBP"),
        ({"EURUSD_currency": "€"}, "Enter EUR"),
    ],
)
def test_a_currency_must_be_a_code(new, typed, message):
    assert re.search(message, new.refusal(**typed))


def test_a_corrected_code_is_no_change_of_currency(new):
    assert "Enter EUR" in new.refusal(currency="Euro", Kranich_market_value="10")
    assert "is saved" in new.press("save-draft", currency="Eur").message


def replaced(view, prices, monkeypatch, place=0):
    draft = reopened(view)
    monkeypatch.setattr(Request, "uploads", lambda _: [("newer.csv", csv(prices))])
    return draft, draft.press("replace-file", {"file": list(draft.bench.draft.files)[place]})


def test_a_shorter_file_says_what_it_loses_and_can_be_taken_back(view, monkeypatch):
    before = view.entry.spec()
    draft, outcome = replaced(view, PRICES[100:], monkeypatch)
    lost = "100 values of Kranich from 1 Jan 2020 to 19 May 2020"
    assert outcome.tone == "warn" and lost in outcome.message and lost in draft.screen
    draft.press("restore-file", {"file": next(iter(draft.bench.draft.files))})
    assert lost not in draft.screen
    draft.press("save-draft")
    assert view.entry.spec() == before


def test_a_file_with_all_the_dates_loses_nothing(view, monkeypatch):
    draft, outcome = replaced(view, PRICES.round(3), monkeypatch)
    assert outcome.tone == "good" and "Put the old file back" not in draft.screen


def test_a_study_cannot_take_the_name_of_another(view):
    taken = load_study().spec.name
    with pytest.raises(DataError, match="already a study called"):
        study_actions.rename(Request(view, forms.of_study(view), {"new_name": taken.upper()}))
    with pytest.raises(DataError, match="already a study called"):
        reopened(view).press("save-draft", name=taken)
    study_actions.rename(Request(view, forms.of_study(view), {"new_name": "MY STUDY"}))
    assert view.entry.name == "MY STUDY"


@pytest.mark.parametrize(
    ("start", "periods"),
    [("2017-01-01", ["2017", "2018", "2019"]), ("2017-12-28", ["2017-2018", "2019"])],
)
def test_default_periods_are_the_firms_own(tmp_path, start, periods):
    prices = make_prices(2080, columns=("share", "factor", "young"), start="2012-01-02")
    prices["young"] = prices["young"][start:]
    young = 'young = { file = "prices.csv", column = "young" }'
    firms = "".join(
        f'\n[[firms]]\nname = "{name}"\nseries = "{key}"'
        for name, key in (("Old", "share"), ("Young", "young"))
    )
    path = write_study(tmp_path, prices, series=young, firm=firms)
    view = View(Library(path, tmp_path), "firm=Young")
    assert exposures.period_input(view).value == periods
    assert "notice" not in str(exposures.by_period(view).body)


@pytest.fixture
def rates(tmp_path):
    """A draft in dollars with a share, oil, and seven currencies per euro."""
    return uploaded(tmp_path, prices=PRICES[["Kranich", "Brent"]], rates=PER_EURO)


def assert_prices(study, key, foreign, home):
    per_euro = PER_EURO.assign(EUR=1.0)
    expected = [day[home] / day[foreign] for day in per_euro.to_dict("records")]
    np.testing.assert_allclose(study.levels[key], expected, rtol=1e-12)


def test_many_currencies_fold_into_one_choice(rates):
    assert rates.names == ["Kranich", "Brent"]
    assert rates.screen.count("Add a currency") == 1 and "Other series" not in rates.screen
    rates.add_currency("JPY")
    latest = PER_EURO["USD"].iloc[-1] / PER_EURO["JPY"].iloc[-1]
    assert f"latest {latest:.{4 if latest >= 0.01 else 5}f} USD per JPY" in rates.screen
    for code, message in ("JPY", "already here"), ("USD", "reporting currency"), ("", "Choose"):
        with pytest.raises(DataError, match=message):
            rates.add_currency(code)


@pytest.mark.parametrize(
    ("home", "foreign"), [("USD", "JPY"), ("SEK", "USD"), ("GBP", "EUR"), ("EUR", "JPY")]
)
def test_a_table_serves_any_reporting_currency_and_reopens_unchanged(rates, home, foreign):
    rates.add_currency(foreign, currency=home)
    view = rates.saved(Kranich_currency="CHF")
    study = load_study(view.entry.path)
    assert study.factors == ("Brent", f"{foreign} in {home}")
    assert_prices(study, study.spec.factors[1].series, foreign, home)
    assert_prices(study, study.spec.exchange_rates["CHF"], "CHF", home)
    assert reopened(view).saved().entry.spec() == study.spec

    study = load_study(reopened(view).saved(currency="NOK").entry.path)
    assert study.factors == ("Brent", f"{foreign} in NOK")
    assert_prices(study, study.spec.factors[1].series, foreign, "NOK")
    assert_prices(study, study.spec.exchange_rates["CHF"], "CHF", "NOK")


def test_rates_keep_their_name_and_direction_through_changes_of_currency(rates):
    for code in "JPY", "EUR", "GBP":
        rates.add_currency(code)
    rates.press("update-rates", JPY_name="Yen", GBP_invert="inverted")
    rates.press("update-rates", currency="Euro")
    rates.press("update-rates", currency="EUR")
    assert rates.names[2:] == ["Yen", "USD in EUR", "EUR in GBP"]
    study = load_study(rates.saved().entry.path)
    pairs = ("JPY", "EUR"), ("USD", "EUR"), ("EUR", "GBP")
    for factor, pair in zip(study.spec.factors[1:], pairs, strict=True):
        assert_prices(study, factor.series, *pair)
    assert set(study.spec.exchange_rates) == {"JPY", "USD"}


def test_a_refusal_draws_the_rates_again_if_they_have_turned(rates):
    rates.add_currency("JPY")
    outcome = rates.press("save-draft", currency="EUR", Brent_name="")
    assert "needs a name" in outcome.message and outcome.path == draft_actions.PATH
    assert rates.names[-1] == "JPY in EUR"


def test_a_shares_rate_comes_and_goes_with_its_need(rates):
    rates.press("update-rates", Kranich_currency="SEK")
    assert rates.names[2:] == ["SEK in USD"]
    removal = rates.press("remove-row", {"row": rates.bench.draft.rows[-1].id})
    assert "SEK in USD stays" in removal.message
    rates.press("update-rates", Kranich_currency="GBP")
    assert rates.names[2:] == ["GBP in USD"]
    rates.add_currency("GBP")
    rates.press("update-rates", Kranich_currency="USD")
    assert [(row.name, row.role) for row in rates.bench.draft.rows[2:]] == [
        ("GBP in USD", "factor")
    ]


def test_a_table_does_not_convert_into_a_currency_that_it_lacks(rates):
    rates.add_currency("JPY", Kranich_currency="JPY")
    assert "listed in JPY and the study reports in AED" in rates.refusal(currency="AED")
    assert "no rate for AED" in rates.screen


def test_a_newer_file_must_have_both_columns_of_a_cross_rate(rates, monkeypatch):
    rates.add_currency("JPY")
    view = rates.saved()
    for column in "USD", "JPY":
        with pytest.raises(DataError, match=f"has no series '{column}'"):
            replaced(view, PER_EURO.drop(columns=column), monkeypatch, 1)
    gaps = PER_EURO.assign(JPY=PER_EURO["JPY"][3:])
    draft, outcome = replaced(view, gaps, monkeypatch, 1)
    assert "3 values of JPY in USD" in outcome.message and "Add a currency" in draft.screen


def test_a_draft_that_was_stored_without_tables_of_rates_still_opens(new):
    path = new.bench.folder / "draft.json"
    stored = json.loads(path.read_text())
    del stored["rate_tables"]
    for row in stored["rows"]:
        del row["divided_by"], row["foreign"], row["automatic"]
    path.write_text(json.dumps(stored))
    assert "EUR in USD" in new.screen
    assert new.saved(currency="EUR").entry.spec().factors[-1].name == "USD in EUR"


def test_two_files_of_one_series_are_named_apart(tmp_path):
    close = PRICES[["Brent"]].set_axis(["Close"], axis=1)
    files = {"^spx_d": close, "%5EGSPC": close * 2, "eurusd_d": close / 80, "DEXUSEU": close / 81}
    draft = uploaded(tmp_path, **files)
    assert draft.names == ["S&P 500", "S&P 500 (2)", "EUR in USD", "EUR in USD (2)"]
    assert [row.role for row in draft.bench.draft.rows[2:]] == ["factor", "unused"]
    draft.press("update-rates", currency="EUR")
    assert sorted(draft.names[2:]) == ["USD in EUR", "USD in EUR (2)"]


def test_a_yield_in_basis_points_is_loaded_in_decimals(tmp_path):
    prices = PRICES[["Kranich", "Brent"]].set_axis(["Kranich", "Swap (bp)"], axis=1)
    study = load_study(uploaded(tmp_path, prices=prices).saved().entry.path)
    np.testing.assert_allclose(study.levels[study.spec.factors[0].series], PRICES["Brent"] / 1e4)


def test_the_remedies_for_dates_outlast_editing_and_a_newer_file(view, monkeypatch):
    entry, spec = view.entry, view.entry.spec()
    (file,) = spec.file_names
    remedies = {"shift_days": 1, "real": [{"kind": "jump", "first": "2020-03-02"}]}
    series = spec.series | {
        "brent": spec.series["brent"].model_dump() | remedies,
        "delta": spec.series["delta"].model_dump() | {"last_of": "week"},
    }
    spec = revised(spec, series=series, files={file: {"times": "nearest-day"}})
    view.library.save(entry, entry.revision(), spec, entry.files())
    monkeypatch.setattr(draft_actions, "check", lambda *_: None)  # Delta's prices are daily.
    monkeypatch.setattr(draft_actions, "arrive", lambda *_: None)

    draft = reopened(view)
    assert "Change my answers" not in draft.screen
    draft.press("answer", {"file": file, "key": "decimal", "answer": "point"})
    assert "Change my answers" in draft.screen
    draft.press("ask-again", {"file": file})
    draft.press("save-draft")
    assert entry.spec() == spec

    draft, _ = replaced(view, PRICES.round(3), monkeypatch)
    draft.press("save-draft")
    after = entry.spec()
    (newer,) = after.file_names
    assert newer != file and after.files == {newer: spec.files[file]}
    assert after.series == {
        key: each.model_copy(update={"file": newer}) for key, each in spec.series.items()
    }
