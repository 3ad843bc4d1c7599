import io
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from data import DataError, load_study, size_limits
from data.storage.archive import pack, unpack
from data.storage.library import Library
from data.study.study_file import revised, write_study
from tests.support import builders
from tests.support.serving import ROOT


@pytest.fixture
def library(tmp_path):
    return Library(
        builders.write_study(tmp_path / "own", builders.make_prices(60)), tmp_path / "home"
    )


@pytest.fixture
def entry(library):
    opened = library.entries()["file-study"]
    return library.create(opened.spec(), opened.files())


def test_a_stored_study_is_found_by_a_new_library(library, entry):
    again = Library(folder=library.folder).entries()
    assert list(again) == ["sample", entry.key]
    assert (
        load_study(again[entry.key].path)
        .levels["share"]
        .equals(load_study(library.opened).levels["share"])
    )


def test_a_study_from_elsewhere_is_copied_and_never_rewritten(library):
    opened, before = library.entries()["file-study"], library.opened.read_bytes()
    copy = library.save(opened, opened.revision(), revised(opened.spec(), frequency="weekly"))
    assert (copy.stored, copy.name, load_study(copy.path).spec.frequency) == (
        True,
        "Test (copy)",
        "weekly",
    )
    assert library.opened.read_bytes() == before
    with pytest.raises(DataError, match="not in your data folder"):
        library.delete(opened, opened.revision())


def test_of_writers_that_saw_the_same_study_exactly_one_wins(library, entry):
    revision, spec = entry.revision(), entry.spec()

    def save(number):
        try:
            library.save(entry, revision, revised(spec, name=f"Tab {number}"))
        except DataError as error:
            assert "changed elsewhere" in str(error)
            return None
        return f"Tab {number}"

    with ThreadPoolExecutor(8) as pool:
        assert list(filter(None, pool.map(save, range(8)))) == [entry.name]
    with pytest.raises(DataError, match="changed elsewhere"):
        library.delete(entry, revision)
    library.delete(entry, entry.revision())
    assert entry.key not in library.entries() and not entry.path.parent.exists()


KILLED = """
import os, sys
from pathlib import Path
from data.storage.library import Library
from data.study.study_file import revised

library, key, steps = Library(folder=Path(sys.argv[1])), sys.argv[2], int(sys.argv[3])
entry = library.entry(key)
series = {name: each.model_copy(update={"file": "new.csv"}) for name, each in entry.spec().series.items()}
changed, revision = revised(entry.spec(), name="New", series=series), entry.revision()

def die(event, arguments):
    global steps
    if event == "os.rename":
        steps -= 1
        if steps < 0:
            os._exit(9)

sys.addaudithook(die)
library.save(entry, revision, changed, {"new.csv": b"date,share,factor\\n2024-01-01,1,2\\n2024-01-02,2,3\\n"})
"""


@pytest.mark.parametrize(
    ("steps", "status", "name", "length"),
    [(0, 9, "Test", 60), (1, 9, "Test", 60), (2, 9, "Test", 60), (3, 0, "New", 2)],
)
def test_a_kill_in_mid_save_leaves_one_study_whole(library, entry, steps, status, name, length):
    command = [sys.executable, "-c", KILLED, library.folder, entry.key, str(steps)]
    assert subprocess.run(command, cwd=ROOT, check=False).returncode == status
    study = load_study(entry.path)
    assert (study.spec.name, len(study.levels["share"])) == (name, length)
    assert entry.path.with_name("prices.csv").exists() == (name == "Test")
    library.save(entry, entry.revision(), revised(study.spec, name="Later"))  # no lock is left held
    assert entry.path.with_name("new.csv").exists() == (name == "New")


def test_a_folder_that_cannot_be_written_is_named(tmp_path, entry):
    (tmp_path / "file").write_text("")
    with pytest.raises(DataError, match="--data-dir"):
        Library(folder=tmp_path / "file").create(entry.spec(), entry.files())


@pytest.mark.parametrize(
    ("key", "most"), [("firms", size_limits.FIRMS), ("factors", size_limits.FACTORS)]
)
def test_too_many_firms_or_factors_are_refused(entry, key, most):
    first = getattr(entry.spec(), key)[0]
    many = [first.model_copy(update={"name": f"Number {n}"}) for n in range(most + 1)]
    assert len(getattr(revised(entry.spec(), **{key: many[1:]}), key)) == most
    with pytest.raises(DataError, match=f"{most + 1} {key}, and the limit is {most}"):
        revised(entry.spec(), **{key: many})


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_a_study_survives_export_and_import(entry):
    assert unpack(pack(entry.spec(), entry.files()), "a.zip") == (entry.spec(), entry.files())


def test_a_zipped_folder_imports_without_its_strays(entry):
    members = {
        "a/s.toml": write_study(entry.spec()),
        "a/prices.csv": b"x",
        "../stray": b"",
        "a/._s.toml": b"",
    }
    assert unpack(zipped(members), "a.zip")[1] == {"prices.csv": b"x"}


@pytest.mark.parametrize(
    "name", ["../prices.csv", "/prices.csv", "a/../../prices.csv", "..\\\\prices.csv"]
)
def test_a_zip_cannot_name_a_file_outside_its_study(entry, name):
    text = write_study(entry.spec()).replace(b"prices.csv", name.encode())
    with pytest.raises(DataError, match="outside the study's folder"):
        unpack(zipped({"study.toml": text, name: b"x"}), "a.zip")


def test_faulty_zips_are_refused(entry, monkeypatch):
    text = write_study(entry.spec())
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 10**6)
    cases = {
        b"not a zip": "cannot be unpacked",
        zipped({"prices.csv": b""}): "0 study files",
        zipped({"study.toml": text}): "lacks 'prices.csv'",
        zipped({"study.toml": text, "prices.csv": bytes(10**6)}): "more than the limit of 1 MB",
    }
    for content, message in cases.items():
        with pytest.raises(DataError, match=message):
            unpack(content, "a.zip")
