"""What Windows does differently, imitated on any system."""

import errno
import mimetypes
import os
import re
from collections import Counter
from pathlib import Path

import pytest

from components.shell.application import create_app
from data import DataError, load_study
from data.storage import files
from data.storage.library import Library
from data.study.study_file import revised
from tests.support import builders
from tests.support.serving import ROOT


@pytest.fixture
def in_use(monkeypatch):
    """Make each named operation fail on each path a number of times before it succeeds."""
    monkeypatch.setattr(files, "WINDOWS", True)
    monkeypatch.setattr(files, "PAUSES", (0,) * 20)
    refused = Counter()

    def refuse(owner, name, times=2):
        real = getattr(owner, name)

        def operation(path, *arguments, **options):
            is_writing = name == "open" and arguments != ("rb",)
            if not is_writing and refused[name, path] < times:
                refused[name, path] += 1
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(path, *arguments, **options)

        monkeypatch.setattr(owner, name, operation)
        return refused

    return refuse


def test_a_study_is_created_saved_read_and_deleted_while_its_files_are_in_use(tmp_path, in_use):
    own = builders.write_study(tmp_path / "own", builders.make_prices(60))
    library = Library(own, tmp_path / "home")
    opened = library.entries()["file-study"]
    for name in "open", "replace", "rename":
        in_use(Path, name)
    refused = in_use(os, "unlink")

    entry = library.create(opened.spec(), opened.files())
    library.save(entry, entry.revision(), revised(entry.spec(), name="Other"))
    assert load_study(entry.path).spec.name == "Other"
    library.delete(entry, entry.revision())
    assert [path for path in (library.folder / "studies").iterdir() if path.is_dir()] == []
    assert {name for name, _ in refused} == {"open", "replace", "rename", "unlink"}


def test_a_file_that_stays_in_use_is_kept_and_the_cure_is_named(tmp_path, in_use):
    path = tmp_path / "prices.csv"
    path.write_bytes(b"old")
    in_use(Path, "replace", times=1000)
    with pytest.raises(DataError, match="has it open, close it"):
        files.write_atomically(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_other_systems_do_not_wait_for_a_permission(tmp_path, in_use, monkeypatch):
    refused = in_use(Path, "replace")
    monkeypatch.setattr(files, "WINDOWS", False)
    with pytest.raises(DataError, match=r"denied\. Check that the folder"):
        files.write_atomically(tmp_path / "prices.csv", b"new")
    assert refused.total() == 1


def test_types_do_not_come_from_the_registry(tmp_path, monkeypatch):
    right = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    client = create_app(data_dir=tmp_path).server.test_client()
    mimetypes.guess_type("a.js")  # which reads the system's table
    for suffix in right:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"

    paths = set(re.findall(r'(?:src|href)="(/[^"?]+)', client.get("/").text))
    assert any(path.startswith("/_dash-component-suites/") for path in paths)
    paths |= {f"/{file.relative_to(ROOT).as_posix()}" for file in ROOT.glob("assets/**/*.*")}
    for path in paths:
        with client.get(path) as reply:
            assert (reply.status_code, reply.mimetype) == (200, right[Path(path).suffix]), path
    assert client.get("/assets/missing.js").mimetype != "text/javascript"
    assert client.get("/page.js").mimetype == "text/html"
