import subprocess
import sys
from types import SimpleNamespace

import pytest

import cli
from tests.support.serving import ROOT


def run(*arguments):
    with pytest.raises(SystemExit) as stopped:
        cli.main([str(argument) for argument in arguments])
    return stopped.value.code


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("Prices\nDatum;Kurs\n02.02.2024;2,5\n01.02.2024;1,5\n")
    return path


def test_read_names_the_option_that_settles_a_file_and_obeys_it(file, capsys):
    assert run("read", file) == 2
    assert "--dates day-first (1 February 2024)" in capsys.readouterr().err
    assert run("read", file, "--dates", "day-first") == 0
    output = capsys.readouterr()
    assert output.out == "date,Kurs\n2024-02-01,1.5\n2024-02-02,2.5\n"
    assert "line 1" in output.err


def test_read_loads_neither_dash_nor_scipy(file):
    code = (
        "import atexit, sys, cli; "
        "atexit.register(lambda: print({'dash', 'scipy'} & set(sys.modules))); cli.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "read", file], cwd=ROOT, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (2, "set()\n")


@pytest.mark.parametrize(("failed", "status"), [({}, 0), ({"oil": "It timed out."}, 2)])
def test_refresh_names_what_failed(failed, status, monkeypatch, capsys):
    report = SimpleNamespace(updated=("euro",), failed=failed)
    module = SimpleNamespace(refresh_study=lambda path, progress: report)
    monkeypatch.setitem(sys.modules, "data.downloads.refresh", module)
    assert run("refresh", "study.toml") == status
    assert ("oil keeps its old data. It timed out." in capsys.readouterr().err) == bool(failed)


def test_read_takes_the_nearest_day_when_asked(file, capsys):
    file.write_text("Date,Close\n2023-01-01 23:00:00+00:00,1.5\n2023-01-02 23:00:00+00:00,2.5\n")
    assert run("read", file) == 0
    output = capsys.readouterr()
    assert "2023-01-01,1.5" in output.out and "--times nearest-day" in output.err
    assert run("read", file, "--times", "nearest-day") == 0
    assert capsys.readouterr().out == "date,Close\n2023-01-02,1.5\n2023-01-03,2.5\n"
