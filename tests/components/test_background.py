import threading

import pytest

from analytics import AnalysisError
from components.core import background
from components.core.background import Pending, in_background


def finished(key, compute):
    for _ in range(200):
        try:
            return in_background(key, "Working", compute)
        except Pending:
            continue
    raise AssertionError("The job never ended")


def test_a_long_job_reports_progress_runs_once_and_is_cached():
    halfway, go, runs = threading.Event(), threading.Event(), []

    def compute(progress):
        runs.append(1)
        progress(0.5)
        halfway.set()
        assert go.wait(30)
        return "result"

    with pytest.raises(Pending, match="Working"):
        in_background("slow", "Working", compute)
    assert halfway.wait(30)
    with pytest.raises(Pending) as pending:
        in_background("slow", "Working", compute)
    go.set()
    assert pending.value.done == 0.5
    assert [finished("slow", compute), finished("slow", compute), runs] == ["result", "result", [1]]


def test_a_jobs_error_reaches_the_page():
    def compute(progress):
        raise AnalysisError("Too short")

    with pytest.raises(AnalysisError, match="Too short"):
        finished("failing", compute)


def test_a_job_that_nobody_waits_for_is_dropped_and_can_start_again(monkeypatch):
    runs = []
    with monkeypatch.context() as patch:
        patch.setattr(background, "_ABANDONED_SECONDS", -1)
        with pytest.raises(Pending):
            in_background("left", "Working", runs.append)
        background._worker.submit(int).result()
    assert runs == [] and finished("left", lambda progress: 7) == 7
