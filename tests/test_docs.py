import re
from importlib import import_module

import pytest

from analytics import METHODS
from components import pages
from components.core.page import Chart
from components.core.view import View
from data.storage.library import Library
from data.study.study_file import parse_study
from tests.components.test_pages import shown
from tests.support.serving import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / name).read_text("utf-8"), re.S)


@pytest.mark.parametrize("name", [page.name for page in PAGES[1:] if examples(page.name, "python")])
def test_python_examples_run_and_use_only_public_names(name, capsys):
    code = "\n".join(examples(name, "python"))
    for module, names in re.findall(r"^from (\S+) import (.*)", code, re.M):
        assert set(names.split(", ")) <= {*import_module(module).__all__, "health"}
    exec(code, {})
    assert name != "reference.md" or "Firm-specific" in capsys.readouterr().out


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_architectures_page_and_method_work_as_written(monkeypatch):
    page, method = {}, {}
    for code, names in zip(examples("architecture.md", "py"), (page, method), strict=True):
        exec(code, names)
    assert "A very bad period costs $44.6m" in shown(page["PAGE"], "preset=calibrated")
    monkeypatch.setitem(METHODS, "last-year", method["METHOD"])
    assert View(Library()).coverage("last-year").observations == 899
