"""The manual is run: its Python, its commands, its links and the names that it mentions."""

import ast
import re
import shlex
import shutil
import textwrap
import tomllib
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
import tomli_w

import cli
from analytics import METHODS
from components import pages
from components.core.page import Chart
from components.core.view import View
from data.downloads.services import series_table
from data.storage.library import Library
from data.storage.loading import SAMPLE
from data.study.study_file import parse_study
from tests.components.test_pages import shown
from tests.support.mock_services import mock_services
from tests.support.serving import ROOT
from tests.support.templates import company

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC_MODULES = (
    *("analytics", "analytics.cashflow", "app", "cli"),
    *("data", "data.health", "data.indices", "data.treasury"),
)
# These pages are for developers, so they may name what is private.
FOR_DEVELOPERS = "architecture.md", "CONTRIBUTING.md"
# What a page leaves to its reader, and what stands in for it from `readers_folder`.
STAND_INS = {"STUDY": "study.toml", "FILE": "market-data.csv", "Acme": "Exxon Mobil"}
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.S | re.M)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    found = FENCED.findall(page.read_text("utf-8"))
    return [textwrap.dedent(code) for language, code in found if language in languages]


def examples(name, language):
    return blocks(ROOT / "docs" / name, language)


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def commands():
    """The arguments of each different ``varprism`` command in a shell block, up to any pipe."""
    found = set()
    for page in PAGES:
        script = "".join(blocks(page, "sh", "bash", "bat")).replace("\\\n", " ")
        found.update(re.findall(r"(?:^|&& )(?:\w+=\S+ )*varprism\b([^\n#>|&]*)", script, re.M))
    return sorted({line.strip() for line in found})


def anchors(page):
    """The anchors that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def is_public(name):
    """Whether a dotted name is a public module, or a name that such a module lists."""
    module, _, last = name.rpartition(".")
    if name in PUBLIC_MODULES:
        return True
    if module in PUBLIC_MODULES:
        return last in import_module(module).__all__
    return bool(module) and is_public(module) and last[0] != "_" and exists(name)


def exists(name):
    try:
        resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """A working folder with the files that the docs suppose: the sample, twice, and a template."""
    for folder in tmp_path, tmp_path / "my-study":
        shutil.copytree(SAMPLE.parent, folder, dirs_exist_ok=True)
    (tmp_path / "board.potx").write_bytes(company())
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run_and_use_only_public_names(page, readers_folder):
    code = "\n".join(blocks(page, "python"))
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and (ROOT / node.module.split(".")[0]).is_dir():
            imported = [f"{node.module}.{each.name}" for each in node.names]
            assert [name for name in imported if not is_public(name)] == []
    exec(code, {})


def test_the_notebook_finds_what_its_invented_prices_hold():
    names = {}
    exec("\n".join(examples("notebook.md", "python")), names)
    exposures = names["refined"].at().table["exposure"]
    assert exposures[["Fuel", "Market"]].tolist() == pytest.approx([-0.3, 1.2], abs=0.1)
    # The swap fixes 6,000 of each month's 10,000 barrels.
    assert names["risk"].cfar == pytest.approx(0.4 * names["risk"].cfar_unhedged)


@pytest.fixture
def online_study(readers_folder):
    """The sample has nothing to refresh, so it gains a series that a mock service answers for."""
    path = readers_folder / "study.toml"
    study = tomllib.loads(path.read_text("utf-8"))
    study["series"]["jet"] = series_table("fred", "DJFUELUSGULF")
    path.write_text(tomli_w.dumps(study), "utf-8")
    with mock_services():
        yield


@pytest.mark.parametrize("line", commands())
def test_commands_run(line, readers_folder, request, monkeypatch, capsys):
    if line.startswith("refresh"):
        request.getfixturevalue("online_study")
    arguments = [STAND_INS.get(word, word) for word in shlex.split(line)]
    assert not any(Path(word).is_absolute() for word in arguments), "Keep to the working folder."
    # `serve` builds its app, and stops short of listening.
    served = []
    monkeypatch.setattr("components.shell.serving.run", lambda *given, **_: served.append(given))
    with pytest.raises(SystemExit) as stop:
        cli.main(arguments)
    output = capsys.readouterr()
    # With --check, the status 1 is an answer: a month is outside policy.
    assert stop.value.code in ((0, 1) if "--check" in arguments else (0,)), output.err
    if "-o" in arguments:
        assert (readers_folder / arguments[arguments.index("-o") + 1]).stat().st_size > 0
    else:
        assert served or output.out or output.err


@each_page
def test_links_lead_to_files_and_headings(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_pages_that_the_code_names_exist():
    folders = [ROOT / name for name in ("analytics", "benchmarks", "components", "data")]
    sources = [*ROOT.glob("*.py"), *(path for each in folders for path in each.rglob("*.py"))]
    code = "\n".join(path.read_text("utf-8") for path in sources)
    named = set(re.findall(r"docs/([\w-]+\.md)", code))
    assert named and named <= {page.name for page in PAGES}


@each_page
def test_dotted_names_exist(page):
    names = re.findall(r"`((?:analytics|app|cli|components|data)(?:\.\w+)+)[`(]", prose(page))
    names = [name for name in names if not name.endswith((".py", ".csv", ".xlsx", ".zip"))]
    is_right = exists if page.name in FOR_DEVELOPERS else is_public
    assert [name for name in names if not is_right(name)] == []


def test_the_table_of_public_names_has_each_module_and_only_its_names():
    rows = re.findall(r"^\| `([\w.]+)` \|[^|]+\|(.+)\|$", prose(ROOT / "docs/notebook.md"), re.M)
    assert {module for module, _ in rows} == set(PUBLIC_MODULES)
    listed = [f"{module}.{name}" for module, cell in rows for name in re.findall(r"`(\w+)`", cell)]
    assert [name for name in listed if not is_public(name)] == []


def test_every_chart_is_taught_under_its_title():
    guide = (ROOT / "docs" / "reading-charts.md").read_text("utf-8")
    taught = re.findall(r"^(?:### |- \*\*)(.+?)(?:\.?\*\*|$)", guide, re.M)
    blocks = [block for page in pages.PAGES if page.path != "/present" for block in page.blocks]
    assert {block.title for block in blocks if isinstance(block, Chart)} - set(taught) == set()


def test_the_example_study_is_valid():
    assert (
        parse_study(examples("study-file.md", "toml")[0].encode(), "example").firms[0].country
        == "NO"
    )


def test_the_architectures_page_and_method_work_as_written(monkeypatch):
    page, method = {}, {}
    for code, names in zip(examples("architecture.md", "py"), (page, method), strict=True):
        exec(code, names)
    assert "A very bad period costs $44.6m" in shown(page["PAGE"], "preset=calibrated")
    monkeypatch.setitem(METHODS, "last-year", method["METHOD"])
    assert View(Library()).coverage("last-year").observations == 899
