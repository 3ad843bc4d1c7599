"""The reference pages name every option, variable, URL parameter, route and key, and no other."""

import re
from collections import defaultdict
from typing import get_args

import pytest
import typer
from pydantic import BaseModel

import cli
from app import create_app
from components.access.guard import HEALTH
from components.access.sign_in import SIGN_IN, SIGN_OUT
from components.core.query import Query
from components.core.view import PARAMETERS, View
from components.pages import PAGES
from components.reports import deck
from components.shell import frame
from data.storage.library import Library
from data.study import deck_schema, scenarios_events_limits, schema, treasury_schema
from tests.support.serving import ROOT
from tests.test_docs import blocks, prose

DOCS = ROOT / "docs"
COMMANDS = typer.main.get_command(cli.command).commands


def sections(name):
    """A page's text under each heading, up to the next heading of any level."""
    _, *parts = re.split(r"^#+ (.*)\n", prose(DOCS / name), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def rows(text):
    """The cells of each table row, by every name that its first cell quotes."""
    cells = [line.strip("| ").split("|") for line in text.splitlines() if line.startswith("|")]
    return {name: [cell.strip() for cell in row] for row in cells for name in quoted(row[0])}


def source(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return "\n".join(path.read_text("utf-8") for path in [*paths, *ROOT.glob("*.py")])


# Commands


def test_the_commands_are_listed():
    listed = rows(sections("reference.md")["Commands"])
    assert {usage.split()[1] for usage in listed} == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_options_are_listed(name):
    page = sections("reference.md")
    listed, model = list(rows(page[name])), list(rows(page["The model's settings"]))
    if name in ("results", "hedge", "report"):
        listed += model
    elif name == "backtest":
        listed += model[:5]
    flags = [flag for each in COMMANDS[name].params for flag in (*each.opts, *each.secondary_opts)]
    assert sorted(listed) == sorted(flag for flag in flags if flag.startswith("-"))


@pytest.mark.parametrize("name", ["results", "backtest", "hedge", "cashflow", "cover"])
def test_a_commands_columns_are_listed(name, capsys):
    one_firm = ["--firm", "Chevron"] if name in ("results", "backtest") else []
    with pytest.raises(SystemExit):
        cli.main([name, *one_firm])
    header = capsys.readouterr().out.splitlines()[0]
    if name == "backtest":
        header, _, further = header.partition(",kupiec,")
        explained = quoted(prose(DOCS / "backtest.md"))
        assert {each.removesuffix("_p_value") for each in further.split(",")} <= set(explained)
    assert f"{header}\n" in blocks(DOCS / "reference.md", "text")


def test_the_environment_variables_are_listed():
    listed = rows(sections("reference.md")["Environment variables"])
    assert set(listed) == set(re.findall(r"VARPRISM_[A-Z_]+", source("components", "data")))


# Links


def family(parameter):
    """``hedge.`` for ``hedge.Oil``, ``hedge.FACTOR`` and ``hedge.{name}``. Other names stay."""
    return re.sub(r"\.[A-Z{].*", ".", parameter)


def parameters_of(page):
    text = sections("links.md")[f"{page.title}: `{page.path}`"]
    return {family(name): cells for name, cells in rows(text).items()}


def every_pages_parameters():
    return rows(sections("links.md")["Every page"])


def is_carried(name):
    carried = [*PARAMETERS, *(each for page in PAGES for each in page.carried)]
    return name in carried or re.sub(r"\..*", ".", name) in carried


@pytest.fixture(scope="module")
def asked():
    """By page, the parameters that its controls ask a link for, each with any choices on offer."""
    found = {page.key: defaultdict(set) for page in PAGES}

    def record(patch, method, names):
        read = getattr(Query, method)

        def recording(query, name, *arguments):
            names[family(name)].update(arguments[0] if method == "choice" else ())
            return read(query, name, *arguments)

        patch.setattr(Query, method, recording)

    for page in PAGES:
        with pytest.MonkeyPatch.context() as patch:
            for method in "text", "choice", "choices", "number", "entry", "date":
                record(patch, method, found[page.key])
            frame.layout(page, View(Library()), "")
    return found


def test_the_parameters_of_every_page_are_listed():
    assert set(every_pages_parameters()) == set(PARAMETERS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.key)
def test_a_pages_controls_are_listed_with_their_choices(page, asked):
    listed = every_pages_parameters() | parameters_of(page)
    assert [name for name in asked[page.key] if name not in listed and not is_carried(name)] == []
    # The methods have a page of their own, and the windows are given by example.
    for name in asked[page.key].keys() & listed.keys() - {"model", "months"}:
        words = {each for each in asked[page.key][name] if re.fullmatch(r"[a-z-]+", each)}
        assert words <= set(quoted(" ".join(listed[name][1:]))), name
    assert quoted(listed["tab"][1] if "tab" in listed else "") == list(page.tabs)


def test_no_parameter_is_missing_or_invented(asked):
    # A control can be absent from the sample, and some parameters have none. So read the code too.
    code = source("components")
    written = re.findall(
        r'query\.(?:text|items|choices?|number|entry|whole|date)\(\s*f?"([^"]+)"', code
    )
    written += re.findall(r'(?:tables\.paged|ticket\.content)\(view, [\w, ]*"(\w+)"', code)
    real = {family(name) for name in written}.union(PARAMETERS, *asked.values())
    real.remove("option.")  # Its members have fixed names, and each has a control.
    listed = set(every_pages_parameters()).union(*map(parameters_of, PAGES))
    assert listed == real


def test_the_parameters_that_links_carry_are_marked():
    for table in every_pages_parameters(), *map(parameters_of, PAGES):
        marks = {name: cells[-1] for name, cells in table.items()}
        assert marks == {name: "Yes" if is_carried(name) else "No" for name in table}


def test_the_routes_are_listed(tmp_path):
    adapter = create_app(data_dir=tmp_path).server.url_map.bind("localhost")
    listed = set(rows(sections("links.md")["Other routes"]))
    guards = {HEALTH, SIGN_IN, SIGN_OUT}
    assert guards <= listed
    matched = {adapter.match(path, return_rule=True)[0].rule for path in listed - guards}
    rules = {rule.rule for rule in adapter.map.iter_rules()}
    assert matched == {rule for rule in rules if rule.startswith("/download/")}


# The study file

TABLES = {
    schema.StudySpec: "Top level",
    schema.SeriesSpec: "`[series]`",
    schema.Answers: '`[files."NAME"]`',
    schema.FactorSpec: "`[[factors]]`",
    schema.FirmSpec: "`[[firms]]`",
    schema.IndexSpec: "`[[indices]]`",
    scenarios_events_limits.ScenarioSpec: "`[[scenarios]]`",
    scenarios_events_limits.OptionSpec: "A scenario's option",
    scenarios_events_limits.EventSpec: "`[[events]]`",
    scenarios_events_limits.LimitSpec: "`[[limits]]`",
    treasury_schema.MarketSpec: "`[[markets]]`",
    treasury_schema.BudgetSpec: "`[[budgets]]`",
    treasury_schema.FurtherSheetSpec: "`[[budgets.further]]`",
    treasury_schema.TicketSpec: "`[[budgets.scenarios]]`",
    treasury_schema.TradeSpec: "The Hedges table",
    treasury_schema.ReadingSpec: "Answers",
    deck_schema.DeckSpec: "`[deck]`",
    deck_schema.CommentSpec: "`[[deck.comments]]`",
}
# These small tables are shown by an example, in the row of the key that holds them.
INLINE = {
    schema.DownloadSpec: ("study-file.md", "download"),
    schema.RealSpec: ("data-health.md", "real"),
}


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        inner = [field.annotation for field in annotation.model_fields.values()]
        return {annotation}.union(*map(models_in, inner))
    return set().union(*map(models_in, get_args(annotation)))


def test_every_table_of_a_study_has_its_place():
    assert models_in(schema.StudySpec) == {*TABLES, *INLINE}


@pytest.mark.parametrize("model", TABLES, ids=lambda model: model.__name__)
def test_a_tables_keys_are_listed_and_the_required_ones_are_bold(model):
    listed = rows((sections("budget-files.md") | sections("study-file.md"))[TABLES[model]])
    assert set(listed) == set(model.model_fields)
    bold = {name for name, cells in listed.items() if f"**`{name}`**" in cells[0]}
    required = {name for name, field in model.model_fields.items() if field.is_required()}
    # A file may leave `per` out, which a saved trade may not.
    assert bold == required - {"per"}


@pytest.mark.parametrize("model", INLINE, ids=lambda model: model.__name__)
def test_an_inline_tables_example_has_its_keys(model):
    page, key = INLINE[model]
    example = re.search(rf"^\| `{key}\b.*?{{(.*?)}}", prose(DOCS / page), re.M)[1]
    assert set(re.findall(r"(\w+) =", example)) == set(model.model_fields)


def test_the_slides_are_listed_in_their_order():
    _, _, names = sections("study-file.md")["`[deck]`"].partition("A share's slides")
    assert quoted(names) == [topic.name for topic in deck.TOPICS]
