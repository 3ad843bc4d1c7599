"""Odd values for every parameter, field and button that the pages have, through the real routes."""

import base64
import datetime
import json
import os
import shutil
from dataclasses import dataclass, field
from unittest import mock
from urllib.parse import urlencode

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from app import create_app
from benchmarks.callbacks import CONTENT, URL, page_request
from components import reports
from components.core.page import Block
from components.core.query import Query
from components.pages import PAGES, SCREENS
from data.editing.draft_conversion import from_spec
from data.editing.workbench import Workbench
from data.storage import archive
from data.storage.library import Library
from data.study.study_file import validate_study
from tests.data.fuzz_targets import full_study, prices
from tests.support.budget_editor import Treasurer
from tests.support.mock_services import mock_services

ROUNDS = int(os.environ.get("VARPRISM_NONSENSE_ROUNDS", "1"))
TEXTS = [
    *("", " ", "\n", "0", "-1", "1", "2", "0.5", "100", "-100", "1e-320", "1e-9", "1e15", "1e308"),
    *("nan", "-inf", "9" * 5000, "²", "Nobody", "../x", "<b>{0}%s", "a\0b", "A", "A\nA", "Oil"),
    *("0001-01-01", "1800-01-01", "2020-01-02", "2020-06-01", "2020-02-30", "2199-12-31"),
    *("1800-01-01 to 2199-12-31", "2020-06-01\n2020-06-02", "Fund", "Sector", "Half"),
]
VALUES = [*TEXTS, None, True, -1, 0, 1e308, 10**400, [], [[]], [None], ["A", 1], {}, {"a": {}}]
VALUES += ["\ud800", [["a.csv", "data:,AAAA"]], [[1, 2]], [[None, ","]]]
ACTIONS = [name for each in (*PAGES, *SCREENS) for name in each.actions]
TABS = [(page, tab) for page in PAGES for tab in page.tabs or [""]]
CSV = prices(330).to_csv().encode()
FILES = {
    "prices.csv": CSV,
    "lines.csv": b"line,market,direction,unit,2021-03,2021-04,2021-05\nFuel,Oil,pay,bbl,90,90,90\n",
    "hedges.csv": b"id,market,type,side,volume,unit,per,first,last,strike,price_unit\n"
    b"S,Oil,swap,buy,30,bbl,month,2021-03,2021-05,100,USD/bbl\n",
    "policy.csv": b"market,from_month,to_month,minimum,maximum\nOil,1,3,50%,80%\n",
}
TABLES = {table: f"{table}.csv" for table in ("lines", "hedges", "policy")}
TREASURY = {
    "markets": [{"name": "Oil", "series": "oil", "price_unit": "USD/bbl"}],
    "budgets": [{"name": "Plan", "as_of": datetime.date(2021, 2, 28), "firm": "A", **TABLES}],
}


def examples(count):
    # Shrinking would replay slow requests for minutes, and the failing one is printed anyway.
    return settings(max_examples=count * ROUNDS, phases=[Phase.generate])


@dataclass
class Inputs:
    """What a page offers: parameters with their own choices, fields with values, and buttons."""

    parameters: dict = field(default_factory=dict)
    fields: dict = field(default_factory=dict)
    buttons: dict = field(default_factory=dict)

    def collect(self, node):
        if isinstance(node, dict):
            name = node["id"] if isinstance(node.get("id"), dict) else {}
            if "setting" in name:
                offers = [each for each in node.get("data") or [] if isinstance(each, dict)]
                self.parameters[name["setting"]] = [each.get("value", "") for each in offers]
            if "field" in name:
                self.fields[name["field"]] = node.get("value")
            if "data-action" in node:
                self.buttons[node["data-action"]] = json.loads(node["data-argument"])
            node = list(node.values())
        for child in node if isinstance(node, list) else ():
            self.collect(child)


class Site:
    """The app on a small study that has one of everything, with a draft of it."""

    def __init__(self, folder):
        self.folder = folder / "live"
        library = Library(folder=self.folder)
        self.spec = validate_study(full_study() | TREASURY, "Test")
        entry = library.create(self.spec, FILES)
        draft = from_spec(entry.spec())
        draft.target, draft.revision = entry.key, entry.revision()
        bench = Workbench.start(library, draft, entry.files())
        bench.keep()
        self.base = {"study": entry.key, "draft": bench.key}
        budget = Treasurer(library, study=entry.key, budget="Plan")
        budget.press("Change: Oil")
        drafts = {"/data/edit": bench.key, "/data/budget": budget.draft}
        self.original = shutil.copytree(self.folder, folder / "original")
        server = create_app(data_dir=self.folder).server
        server.testing = True  # An error is raised with its traceback, not turned into a 500.
        self.client = server.test_client()
        self.inputs = {each.path: Inputs() for each in (*PAGES, *SCREENS)}
        for screen in SCREENS:
            query = self.query(draft=drafts[screen.path])
            self.inputs[screen.path].collect(self.visit(screen.path, query).json)
        self.inputs["/present"].collect(self.visit("/present", self.query(arrange="1")).json)
        self.read = {}
        for page, tab in TABS:
            self.read[page.key, tab] = self._survey(page, self.query(tab=tab))

    def _survey(self, page, query):
        """Collect the inputs, and name the parameters that the tab reads, with an input or not."""
        names = set()

        class Noting(dict):
            def __contains__(self, name):
                names.add(name)
                return super().__contains__(name)

            def get(self, name, default=None):
                return self[name] if name in self else default  # noqa: SIM401

        def noting(text):
            query = Query(text)
            query.values = Noting(query.values)
            return query

        self.inputs[page.path].collect(self.visit(page.path, query).json)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("components.core.view.Query", noting)
            # Wait for long work, or a slow machine would miss the buttons that follow from it.
            patch.setattr("components.core.background._GRACE_SECONDS", None)
            self.inputs[page.path].collect(self.fill(page, query).json)
        return sorted(names - {"tab"})

    def reset(self):
        shutil.rmtree(self.folder)
        shutil.copytree(self.original, self.folder)

    def query(self, **values):
        return urlencode(self.base | values)

    def fill(self, page, query):
        return self.client.post(CONTENT, json=page_request(page, query))

    def visit(self, path, query):
        return self.call(
            "visit",
            {"path": path, "query": query},
            "content.children",
            "links.children",
            "place.data",
        )

    def act(self, call, fields):
        state = [{"id": {"field": n}, "property": "value", "value": v} for n, v in fields.items()]
        return self.call("action", call, "outcome.data", state=[state])

    def call(self, source, value, *outputs, **more):
        listed = [dict(zip(("id", "property"), each.split("."), strict=True)) for each in outputs]
        body = {
            "output": f"..{'...'.join(outputs)}.." if outputs[1:] else outputs[0],
            "outputs": listed if outputs[1:] else listed[0],
            "inputs": [{"id": source, "property": "data", "value": value}],
            "changedPropIds": [f"{source}.data"],
        }
        return self.client.post(URL, json=body | more)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    # Downloading the paper's study takes seconds, and no input has any part in it.
    nothing = mock.patch(
        "components.pages.data.study_actions.download_all", return_value=({}, {"a": "No."})
    )
    with mock_services(), nothing:
        yield Site(tmp_path_factory.mktemp("site"))


def odd_query(random, site, page, tab):
    """A few of the tab's parameters, each odd or else one of its choices."""
    offered, read = site.inputs[page.path].parameters, site.read[page.key, tab]
    # The parameters that every page has would crowd out its own.
    own = [n for n in read if not all(n in each for each in site.read.values())]
    own = [n for n in own if n not in site.read["overview", ""]] or read
    names = random.sample(own, min(len(own), 3)) + random.sample(sorted({*read, *offered}), 2)
    values = {n: random.choice(random.choice([TEXTS, offered.get(n) or TEXTS])) for n in names}
    return site.query(**values | {"tab": tab})


RANDOM = st.randoms(use_true_random=True)


def test_the_pages_inputs_are_found(site):
    assert {"confidence", "firm", "date"} <= site.inputs["/"].parameters.keys()
    assert {"horizon", "study"} <= set(site.read["overview", ""])
    assert "move.Oil" in site.inputs["/cash-flow"].parameters
    assert "new_name" in site.inputs["/data"].fields
    assert {"save-draft", "download"} <= site.inputs["/data/edit"].buttons.keys()


@pytest.mark.parametrize(("page", "tab"), TABS, ids=lambda each: getattr(each, "key", each))
@examples(3)
@given(RANDOM)
def test_any_link_draws_and_downloads(site, page, tab, random):
    query = odd_query(random, site, page, tab)
    assert site.visit(page.path, query).status_code == 200, query
    assert site.fill(page, query).status_code == 200, query
    blocks = [b for b in page.blocks if isinstance(b, Block) and b.downloads and b.tab in ("", tab)]
    for block in random.sample(blocks, min(1, len(blocks))):
        reply = site.client.get(f"/download/{page.key}/{block.key}.csv?{query}")
        assert reply.status_code in (200, 404, 422), query


@pytest.mark.parametrize("name", [*(f"report.{suffix}" for suffix in reports.TITLES), "study.zip"])
@examples(2)
@given(RANDOM)
def test_any_link_exports(site, name, random):
    query = odd_query(random, site, PAGES[0], "")
    assert site.client.get(f"/download/{name}?{query}").status_code in (200, 422), query


@pytest.mark.parametrize("screen", SCREENS, ids=lambda screen: screen.path)
def test_any_link_opens_a_screen(site, screen):
    for text in TEXTS:
        query = urlencode(dict.fromkeys([*site.base, *site.inputs[screen.path].parameters], text))
        assert site.visit(screen.path, query).status_code == 200, query


@pytest.mark.parametrize("value", [None, 1, "x", [], {}, {"query": [1], "path": {}, "name": []}])
def test_a_callbacks_input_may_have_any_type(site, value):
    request = dict.fromkeys(["query", "first", "dark", "width", "zooms", "later", "done"], value)
    assert site.client.post(CONTENT, json=request | {"page": "overview"}).status_code == 200
    assert site.client.post(CONTENT, json={"page": value}).status_code == 400
    assert site.visit(value, value).status_code == 200
    assert site.act(value, {}).json["response"]["outcome"]["data"]["tone"] == "bad"


@pytest.mark.parametrize("name", ACTIONS)
@examples(5)
@given(RANDOM)
def test_any_button_press_ends_in_a_message_and_a_page(site, name, random):
    owner = next(each for each in (*PAGES, *SCREENS) if name in each.actions)
    inputs = site.inputs[owner.path]
    # A button that is not shown now carries much the same as those that are.
    argument = {k: v for each in inputs.buttons.values() for k, v in each.items()}
    argument = dict(inputs.buttons.get(name, argument))
    if name in ("new-study", "add-files", "replace-file", "import-study", "add-budget-files"):
        content = archive.pack(site.spec, FILES) if name == "import-study" else CSV
        argument["files"] = [["new.csv", "data:," + base64.b64encode(content).decode()]]
    fields = {
        n: value or random.choice([value, "1", "2020-06-01"]) for n, value in inputs.fields.items()
    }
    if owner in SCREENS:
        fields = dict(inputs.fields)
    places = [(each, key) for each in (argument, fields) for key in each]
    for each, key in (random.choice(places), *random.sample(places, random.randrange(2))):
        each[key] = random.choice(VALUES)
    query = site.query()
    if owner in PAGES and random.random() < 0.5:
        query = odd_query(random, site, owner, random.choice(list(owner.tabs or [""])))
    try:
        reply = site.act(
            {"name": name, "token": "0" * 16, "argument": argument, "query": query}, fields
        )
        outcome = reply.json["response"]["outcome"]["data"]
        assert outcome["message"] or outcome["path"] or outcome["query"]
        # Whatever was stored must not break the page that follows.
        path, query = outcome.get("path") or owner.path, site.query(**outcome.get("query", {}))
        if not outcome.get("stay") or owner in SCREENS:
            assert site.visit(path, query).status_code == 200
            for page in (page for page in PAGES if page.path == path):
                assert site.fill(page, query).status_code == 200
    finally:
        site.reset()


@pytest.mark.parametrize(
    ("name", "argument", "fields", "message"),
    [
        ("import-study", {"files": []}, {}, "0 files arrived"),
        ("save-draft", {}, {"name": "\ud800"}, "cannot be stored"),
        ("save-draft", {}, {"1.scale": "nan"}, "cannot be stored"),
        ("save-draft", {}, {"1.shares": "\ud800"}, "and not “?”"),
        ("save-draft", {}, {"1.shares": 10**400}, "must be a number of millions"),
        ("adopt-decays", {"exposure_decay": "\ud800"}, {}, "not on the sliders"),
    ],
)
def test_a_refused_press_leaves_the_draft_whole(site, name, argument, fields, message):
    call = {"name": name, "token": "0" * 16, "argument": site.base | argument}
    assert message in site.act(call, fields).json["response"]["outcome"]["data"]["message"]
    assert "save-draft" in site.visit("/data/edit", site.query()).text
