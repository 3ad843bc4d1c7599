"""Two gunicorn workers over one data folder. A kept connection stays with its worker."""

import sys
import time
from contextlib import ExitStack

import pytest
import requests

from benchmarks.callbacks import CONTENT, URL, page_request
from components.pages import PAGES
from data.storage.library import Library
from tests.support.serving import action_request, served_by_gunicorn

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs Unix")
PASSWORD = "correct horse battery"
# Only here does a reply say which process made it.
CONFIGURATION = """
import os

workers, threads, keepalive = 2, 4, 120

def post_worker_init(worker):
    worker.wsgi = lambda environ, start, app=worker.wsgi: app(
        environ, lambda status, headers: start(status, [*headers, ("Worker", str(os.getpid()))])
    )
"""


class Worker(requests.Session):
    def __init__(self, address):
        super().__init__()
        self.address, self.trust_env = address, False
        self.name = super().request("GET", f"{address}/health", timeout=60).headers["Worker"]

    def request(self, method, path, **more):
        reply = super().request(method, self.address + path, timeout=60, **more)
        assert reply.headers["Worker"] == self.name
        return reply

    def sign_in(self, password=PASSWORD):
        return self.post("/sign-in", data={"password": password}, allow_redirects=False).status_code

    def act(self, name, **argument):
        reply = self.post(URL, json=action_request(name, **argument))
        return reply.json()["response"]["outcome"]["data"]


@pytest.fixture
def workers(tmp_path):
    (tmp_path / "gunicorn.conf.py").write_text(CONFIGURATION)
    env = {"VARPRISM_PASSWORD": PASSWORD, "VARPRISM_DATA_DIR": str(tmp_path)}
    with (
        served_by_gunicorn("--config", str(tmp_path / "gunicorn.conf.py"), env=env) as address,
        ExitStack() as connections,
    ):
        found, deadline = {}, time.monotonic() + 120
        while len(found) < 2:
            assert time.monotonic() < deadline, "Only one worker ever answered"
            worker = Worker(address)
            if found.setdefault(worker.name, worker) is worker:
                connections.enter_context(worker)
            else:
                worker.close()
                time.sleep(0.02)
        yield found.values()


def test_two_workers_act_as_one(workers, tmp_path):
    one, other = workers
    assert other.get("/_dash-layout").status_code == 401
    assert one.sign_in() == 303
    other.cookies.update(one.cookies)

    key = one.act("duplicate-study", study="sample")["query"]["study"]
    drawn = {"study": key, "revision": Library(folder=tmp_path).entry(key).revision()}
    data_page = page_request(next(page for page in PAGES if page.path == "/data"), f"study={key}")
    assert "(copy)" in other.post(CONTENT, json=data_page).text  # now in its cache
    assert one.act("rename-study", new_name="Board pack", **drawn)["tone"] == "good"
    assert "Board pack" in other.post(CONTENT, json=data_page).text
    assert "changed elsewhere" in other.act("rename-study", new_name="Late", **drawn)["message"]
    assert Library(folder=tmp_path).entry(key).name == "Board pack"

    overview = page_request(PAGES[0], f"study={key}&confidence=0.99&exposure_decay=0.97")
    answers = [worker.post(CONTENT, json=overview).json() for worker in workers]
    assert answers[0] == answers[1]

    one.post("/sign-out", allow_redirects=False)
    assert other.get("/_dash-layout").status_code == 401
    guesses = [worker.sign_in("wrong") for _ in range(3) for worker in workers]
    assert guesses == [403] * 5 + [429]
