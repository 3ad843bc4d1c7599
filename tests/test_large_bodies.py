"""Real servers refuse a large body before it has arrived."""

import json
import sys

import pytest
import requests

from app import Policy, create_app
from benchmarks.callbacks import URL
from components.access.bodies import FORM_BYTES, VIEWER_BYTES
from tests.support.serving import action_request, served, served_by_gunicorn
from tests.support.uploading import upload

PASSWORD, VIEWER = "correct horse battery", "just looking around"
LARGE = 150 * 10**6


@pytest.fixture(scope="module", params=["serve", "gunicorn"])
def address(request):
    if request.param == "gunicorn" and sys.platform == "win32":
        pytest.skip("gunicorn needs Unix")
    env = {"VARPRISM_PASSWORD": PASSWORD, "VARPRISM_VIEWER_PASSWORD": VIEWER}
    is_ours = request.param == "serve"
    with served(env=env) if is_ours else served_by_gunicorn("--threads=2", env=env) as found:
        yield found


def post(url, **more):
    with requests.Session() as session:
        session.trust_env = False
        return session.post(url, allow_redirects=False, timeout=60, **more)


def cookie(address, password):
    reply = post(f"{address}/sign-in", data={"password": password})
    return {"Cookie": reply.headers["Set-Cookie"].partition(";")[0]}


@pytest.mark.parametrize("chunked", [False, True], ids=["declared", "chunked"])
def test_the_refusal_does_not_wait_for_the_body(address, chunked):
    def answer(limit, **more):
        # A declared length is enough to go by. Chunks must pass the limit first.
        stop_at = limit + 100_000 if chunked else 0
        return upload(address, LARGE, chunked=chunked, stop_at=stop_at, **more)[:2]

    assert answer(FORM_BYTES) == (401, "Sign in first, at /sign-in.")
    status, text = answer(VIEWER_BYTES, headers=cookie(address, VIEWER))
    assert status == 413 and "read-only" in text
    from_elsewhere = cookie(address, PASSWORD) | {"Sec-Fetch-Site": "cross-site"}
    assert answer(FORM_BYTES, headers=from_elsewhere)[0] == 403
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert answer(FORM_BYTES, path="/sign-in", headers=form)[0] in (403, 413)


@pytest.mark.parametrize("chunked", [False, True], ids=["declared", "chunked"])
def test_what_may_be_sent_arrives_whole(address, chunked):
    call = json.dumps(action_request("clear-hedge")).encode()
    for password, size in (VIEWER, VIEWER_BYTES - 1000), (PASSWORD, 2 * VIEWER_BYTES):
        body = call.rjust(size)
        headers = cookie(address, password) | {"Content-Type": "application/json"}
        reply = post(address + URL, data=iter([body]) if chunked else body, headers=headers)
        assert reply.json()["response"]["outcome"]["data"]["tone"] == "good"


def test_a_read_only_server_takes_no_upload_either():
    client = create_app(access=Policy(read_only=True)).server.test_client()
    assert client.post(URL, data=b" " * (VIEWER_BYTES + 1)).status_code == 413
