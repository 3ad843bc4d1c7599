"""Long computations, which run aside and report their progress while pages keep answering."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from components.core.cache import cached, lookup

T = TypeVar("T")
Progress = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1."""

_GRACE_SECONDS = 0.15
# A job that nobody has asked about for this long belongs to a view that its user has left.
_ABANDONED_SECONDS = 3


class Pending(Exception):
    """The result is not ready. The page shows how far it has come, and asks again."""

    def __init__(self, label: str, done: float) -> None:
        super().__init__(label)
        self.done = done


class _Abandoned(Exception):
    pass


@dataclass
class _Job:
    future: "Future[Any]" = field(init=False)
    done: float = 0
    asked: float = field(default_factory=time.monotonic)

    def report(self, done: float) -> None:
        if time.monotonic() - self.asked > _ABANDONED_SECONDS:
            raise _Abandoned
        self.done = done


# One worker, so that long jobs never crowd out the threads that answer pages.
_worker = ThreadPoolExecutor(1, "varprism-background")
_jobs: dict[Hashable, _Job] = {}
_lock = threading.Lock()


def in_background(key: Hashable, label: str, compute: Callable[[Progress], T]) -> T:
    """The cached result, or `Pending` while it is being computed. Its errors are raised here."""
    if (found := lookup(key)) is not None:
        return found
    with _lock:
        now = time.monotonic()
        for old in [k for k, job in _jobs.items() if job.future.done() and now - job.asked > 60]:
            del _jobs[old]
        if key not in _jobs:
            new = _jobs[key] = _Job()
            new.future = _worker.submit(_run, key, compute, new)
        job = _jobs[key]
        job.asked = now
    if wait([job.future], _GRACE_SECONDS).not_done:
        raise Pending(label, job.done)
    with _lock:
        _jobs.pop(key, None)
    try:
        return job.future.result()
    except _Abandoned:
        raise Pending(label, 0) from None


def _run(key: Hashable, compute: Callable[[Progress], T], job: _Job) -> T:
    job.report(0)
    return cached(key, lambda: compute(job.report))
