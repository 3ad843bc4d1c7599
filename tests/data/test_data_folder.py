"""The data folder is private, forgets what is deleted, and is swept of what killed saves leave."""

import errno
import os
import shutil
import stat
import time

import pytest

from app import create_app
from data import DataError
from data.editing.draft import Draft
from data.editing.workbench import Workbench
from data.storage import library as storing
from data.storage.data_folder import make_private
from data.storage.files import write_atomically
from data.storage.library import Library
from data.study.study_file import parse_study

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
PART = ".0123456789abcdef.part"


def spec_on(file):
    text = f"""format = 1
        name = "Plan"
        currency = "USD"
        frequency = "weekly"
        series.a = {{ file = "{file}", column = "A" }}
        series.m = {{ file = "{file}", column = "M" }}
        firms = [{{ name = "A", series = "a" }}]
        factors = [{{ name = "M", series = "m", category = "market" }}]"""
    return parse_study(text.encode(), "study.toml")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@pytest.fixture
def library(tmp_path):
    return Library(folder=tmp_path / "data")


@pytest.fixture
def entry(library):
    return library.create(spec_on("old.csv"), {"old.csv": b"secret"})


def draft_of(library, key):
    return Workbench.start(library, Draft(target=key), {"old.csv": b"secret"})


def everything(folder):
    return [folder, *folder.rglob("*")]


def open_to_others(folder):
    return {path for path in everything(folder) if path.stat().st_mode & 0o077}


def open_up(folder):
    for path in everything(folder):
        path.chmod(0o755 if path.is_dir() else 0o644)


def names(folder):
    return {path.name for path in folder.iterdir()}


def put(path, hours_old=0):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("text")
    age(path, hours_old)
    return path


def age(path, hours):
    os.utime(path, (time.time() - 3600 * hours,) * 2)


def test_all_that_is_written_is_private(library, entry, tmp_path):
    draft_of(library, entry.key).add_file("budget.csv", b"more")
    library.save(entry, entry.revision(), spec_on("in/new.csv"), {"in/new.csv": b"newer"})
    write_atomically(entry.path.parent / "in/new.csv", b"refreshed")
    assert open_to_others(library.folder) == set()
    write_atomically(tmp_path / "report.html", b"to hand on")
    assert stat.S_IMODE((tmp_path / "report.html").stat().st_mode) == 0o644


def test_starting_closes_and_sweeps_an_existing_folder(library, entry, caplog):
    draft_of(library, entry.key)
    put(library.folder / "progress" / ("0" * 24))
    half = put(library.folder / "studies/.plan-abc123/old.csv").parent
    open_up(library.folder)
    entry.path.chmod(0o444)
    revision = entry.revision()
    create_app(data_dir=library.folder)
    assert open_to_others(library.folder) == set() and caplog.text == ""
    assert stat.S_IMODE(entry.path.stat().st_mode) == 0o400
    assert entry.revision() == revision and not half.exists()


def test_other_things_in_the_folder_are_left_and_named(library, entry, caplog):
    folder = library.folder
    draft_of(library, entry.key)
    theirs = [put(folder / name, 9999) for name in ("a.txt", "drafts/novel/draft.json")]
    theirs += [put(folder / name, 9999) for name in ("studies/.git/HEAD", "progress/notes.txt")]
    open_up(folder)
    create_app(data_dir=folder)
    holders = {parent for path in theirs for parent in path.parents}
    assert open_to_others(folder) == {*theirs, *holders} & set(everything(folder))
    assert all(path.exists() for path in theirs)
    assert f"{folder} (and 3 more) was not made private: it holds other things" in caplog.text


def test_no_link_is_followed_out_of_the_folder(library, entry, tmp_path):
    outside = tmp_path / "outside"
    kept = [put(outside / name, 9999) for name in (PART, "0" * 24, "draft.json", "prices.csv")]
    (library.folder / "progress").symlink_to(outside)
    (library.folder / "drafts").mkdir()
    (library.folder / "drafts" / ("1" * 24)).symlink_to(outside)
    (entry.path.parent / "linked").symlink_to(outside)
    (entry.path.parent / "twin.csv").hardlink_to(outside / "prices.csv")
    (note,) = make_private(library.folder)
    assert "(and 2 more) was not made private: it is a link" in note
    library.sweep()
    library.delete(entry, entry.revision())
    assert open_to_others(outside) == {outside, *kept}


def test_a_folder_of_another_account_is_left_and_named(library, entry, monkeypatch):
    open_up(library.folder)
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    (note,) = make_private(library.folder)
    assert "belongs to another account" in note
    assert open_to_others(library.folder) == set(everything(library.folder))


def test_a_read_only_disk_is_named(library, entry, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    open_up(library.folder)
    monkeypatch.setattr(os, "fchmod", refuse)
    monkeypatch.setattr(os, "access", lambda *_: False)
    closing, writing = make_private(library.folder)
    assert "Read-only file system" in closing and "--data-dir" in writing
    assert make_private(library.folder, to_write=False) == [closing]


def test_a_studys_drafts_go_with_it_and_do_not_come_back(library, entry):
    doomed = [draft_of(library, entry.key) for _ in range(2)]
    others = {draft_of(library, key).key for key in ("", "sample", "file-airlines")}
    library.delete(entry, entry.revision())
    assert names(library.folder / "drafts") == others
    for late in (
        doomed[0].keep,
        lambda: doomed[1].add_file("late.csv", b"secret"),
        lambda: draft_of(library, entry.key),
        lambda: Workbench.open(library, doomed[0].key),
    ):
        with pytest.raises(DataError, match="deleted with its study"):
            late()
        assert names(library.folder / "drafts") == others


def test_drafts_that_outlived_their_study_cannot_be_opened_and_are_swept(library, entry):
    opened, _ = draft_of(library, entry.key), draft_of(library, entry.key)
    shutil.rmtree(entry.path.parent)
    with pytest.raises(DataError, match="deleted with its study"):
        Workbench.open(library, opened.key)
    library.sweep()
    assert names(library.folder / "drafts") == set()


def test_only_abandoned_files_are_swept(library, entry):
    live, expired, drafts = draft_of(library, ""), draft_of(library, ""), library.folder / "drafts"
    age(expired.folder / "draft.json", 31 * 24)
    age(live.folder / "draft.json", 29 * 24)
    places = entry.path.parent, live.folder / "files", library.folder / "progress"
    old = [put(place / PART, 2) for place in places] + [put(places[2] / ("a" * 24), 2)]
    old += [expired.folder, put(drafts / ("a" * 24) / "files/old.csv").parents[1]]
    age(old[-1], 2)
    fresh = [put(place / PART.replace("0", "f")) for place in places]
    fresh += [put(drafts / ("b" * 24) / PART), put(entry.path.parent / "notes.part", 9999)]
    library.sweep()
    assert [path for path in old if path.exists()] == []
    assert all(path.exists() for path in [*fresh, live.folder / "draft.json"])


@pytest.mark.parametrize(("after", "stays"), [("new.csv", "old.csv"), ("study.toml", "new.csv")])
def test_a_killed_save_is_swept_and_a_running_one_is_not(
    library, entry, tmp_path, monkeypatch, after, stays
):
    write, killed = storing.write_privately, Library(folder=tmp_path / "killed")

    def write_and_be_watched(path, content):
        write(path, content)
        library.sweep()  # It takes the lock anew, as another process would.
        if path.name == after and not killed.folder.exists():
            shutil.copytree(library.folder, killed.folder)  # what a kill would leave now

    put(entry.path.parent / "notes.txt")
    monkeypatch.setattr(storing, "write_privately", write_and_be_watched)
    library.save(entry, entry.revision(), spec_on("new.csv"), {"new.csv": b"newer"})
    assert names(entry.path.parent) == {"study.toml", "new.csv", "notes.txt"}
    assert library.create(spec_on("a.csv"), {"a.csv": b"whole"}).files() == {"a.csv": b"whole"}

    left = killed.entry(entry.key).path.parent
    assert {"old.csv", "new.csv"} < names(left)
    killed.sweep()
    assert names(left) == {"study.toml", stays, "notes.txt"}
