import datetime

import pytest

from data import DataError, load_study
from data.downloads.catalogue import paper_study
from data.editing.draft import Draft
from data.editing.draft_conversion import from_spec, to_spec
from data.editing.workbench import Workbench
from data.storage.library import Library
from data.study.schema import RealSpec
from data.study.study_file import parse_study, revised, validate_study, write_study


def remedied():
    spec, day = load_study().spec, datetime.date(2001, 2, 3)
    changes = {"exclude": (day, (day, day)), "breaks": (day,), "start": day, "duration": "years"}
    changes |= {"last_of": "week", "shift_days": -1, "divided_by": "EURUSD"}
    changes["real"] = (RealSpec(kind="jump", first=day, last=day), RealSpec(kind="stale"))
    series = spec.series | {
        "oil": spec.series["oil"].model_copy(update=changes),
        "years": spec.series["us5y"].model_copy(update={"unit": "basis-points"}),
    }
    files = {"market-data.csv": {"dates": "day-first", "times": "nearest-day"}}
    return revised(
        spec, series=series, files=files, exchange_rates={"X": "oil"}, week_ends="Friday"
    )


@pytest.mark.parametrize("make", [remedied, lambda: validate_study(paper_study(), "paper")])
def test_editing_and_saving_without_a_change_changes_nothing(make):
    spec = make()
    stored = Draft.model_validate_json(from_spec(spec).model_dump_json())
    assert parse_study(write_study(to_spec(stored)), "again") == spec


def draft_of(*rows):
    draft = Draft()
    for number, row in enumerate(rows):
        draft.add_row(file="a.csv", column=f"c{number}", **row)
    return draft


FIRM, OIL = {"role": "firm", "name": "Acme"}, {"role": "factor", "name": "Oil"}


def test_roles_become_firms_factors_and_rates():
    spec = to_spec(
        draft_of(
            FIRM | {"currency": "EUR", "country": "FR", "market_value": 2e9},
            {
                "role": "factor",
                "name": "Euro",
                "category": "currency",
                "currency": "EUR",
                "invert": True,
            },
            {"role": "local", "name": "Bond", "country": "DE, FR", "measure": "yield percent"},
            {"role": "local", "name": "Bond", "country": "US", "measure": "yield decimal"},
            {"role": "unused"},
        )
    )
    assert spec.exchange_rates == {"EUR": "euro"} and spec.series["euro"].invert
    assert spec.factors[1].series == {"DE": "bond", "FR": "bond", "US": "bond-2"}
    assert [each.unit for each in spec.series.values()] == [None, None, "percent", "decimal"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([OIL], "No series has the role Firm"),
        ([FIRM], "There is no factor"),
        ([FIRM | {"currency": "EUR"}, OIL], "converts EUR, or report in EUR"),
        ([FIRM, OIL, {"role": "exchange_rate"}], "which currency c2 converts"),
        (
            [FIRM, OIL, *[{"role": "exchange_rate", "currency": "EUR"}] * 2],
            "Two series convert EUR",
        ),
        ([FIRM, *[OIL | {"role": "local", "country": "US"}] * 2], "Oil in the same country"),
        ([FIRM, OIL | {"name": ""}], "c1 needs a name"),
        ([FIRM, OIL, OIL], "'Oil' names 2"),
    ],
)
def test_an_incomplete_draft_says_what_it_lacks(rows, message):
    with pytest.raises(DataError, match=message):
        to_spec(draft_of(*rows))


def test_an_uploads_name_cannot_leave_the_draft(tmp_path):
    library = Library(folder=tmp_path)
    bench = Workbench.start(library, Draft(), {})
    name = bench.add_file("..\\../=Kurse März.CSV", b"content")
    bench.keep()
    assert name.startswith("kurse-marz-") and name.endswith(".csv")
    assert Workbench.open(library, bench.key).content(name) == b"content"
    with pytest.raises(DataError, match="saved or discarded"):
        Workbench.open(library, f"../drafts/{bench.key}")


def test_a_saved_scenario_follows_a_renamed_firm_and_factor():
    option = {"factor": "Oil", "kind": "put", "notional": 0.1, "strike": 0.9, "maturity": 1}
    scenario = {
        "name": "Oil",
        "firm": "Exxon Mobil",
        "ratios": {"Oil": 0.7, "Euro": 1},
        "option": option,
    }
    draft = from_spec(revised(load_study().spec, scenarios=[scenario]))
    for row in draft.rows:
        row.name = {"Oil": "WTI", "Exxon Mobil": "Exxon"}.get(row.name, row.name)
    (after,) = to_spec(draft).scenarios
    assert (after.name, after.firm, after.option.factor) == ("Oil", "Exxon", "WTI")
    assert after.ratios == {"WTI": 0.7, "Euro": 1}
