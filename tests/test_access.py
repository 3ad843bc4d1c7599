"""The guard, through Flask's test client: peers and headers are made up, and nothing listens."""

import ipaddress
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from app import Policy, create_app
from benchmarks.callbacks import CONTENT, URL, page_request
from cli import main
from components.access import ledger
from components.core.actions import READ_ONLY, VIEWING
from components.pages import PAGES, SCREENS
from components.shell import dispatch, serving
from data.storage.library import Library
from tests.support.serving import action_request

PASSWORD, VIEWER = "correct horse é battery", "just looking around"
LOCKED = Policy(PASSWORD, VIEWER)
ACTIONS = {name for owner in (*PAGES, *SCREENS) for name in owner.actions}
ELSEWHERE = {"REMOTE_ADDR": "192.0.2.7"}
PROXY = (ipaddress.ip_network("127.0.0.1"),)


@pytest.fixture
def client_of(tmp_path, monkeypatch):
    monkeypatch.setenv("VARPRISM_STATE_DIR", str(tmp_path / "state"))
    return lambda policy=None: create_app(
        data_dir=tmp_path / "data", access=policy
    ).server.test_client()


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=time.time(), time=lambda: clock.now)
    monkeypatch.setattr(ledger, "time", clock)
    return clock


def sign_in(client, password=PASSWORD, path="/sign-in", **more):
    return client.post(path, data={"password": password}, **more)


def status(client, **more):
    return client.get("/_dash-layout", **more).status_code


def act(client, name, query="", **argument):
    return client.post(URL, json=action_request(name, query, **argument)).json["response"][
        "outcome"
    ]["data"]


def test_without_a_password_only_this_computer_is_answered(client_of):
    client = client_of()
    for host in ("localhost", "LOCALHOST:8050", "127.0.0.1:8050", "[::1]:8050"):
        assert status(client, headers={"Host": host}) == 200
    for host in ("evil.example", "localhost.evil.example", "127.0.0.1.evil.example", "a@localhost"):
        assert status(client, environ_overrides={"HTTP_HOST": host}) == 403
    for header in ("X-Forwarded-For", "X-Forwarded-Proto", "Forwarded", "X-Real-IP", "Via"):
        assert status(client, headers={header: "127.0.0.1"}) == 403
    assert status(client, environ_base={"REMOTE_ADDR": ""}) == 403
    assert "VARPRISM_PASSWORD" in client.get("/", environ_base=ELSEWHERE).text


def test_another_site_changes_nothing(client_of, tmp_path):
    client, press = client_of(), action_request("duplicate-study", study="sample")
    origins = ("http://evil.example", "null", "http://localhost:9000", "")
    for headers in (
        *({"Origin": origin} for origin in origins),
        *({"Sec-Fetch-Site": site} for site in ("cross-site", "same-site")),
    ):
        assert client.post(URL, json=press, headers=headers).status_code == 403
    assert not (tmp_path / "data").exists()
    assert status(client, headers={"Sec-Fetch-Site": "cross-site"}) == 200  # a followed link
    client.post(
        URL, json=press, headers={"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}
    )
    assert len(Library(folder=tmp_path / "data").entries()) == 2


def test_a_password_guards_every_route_but_health(client_of):
    client = client_of(LOCKED)
    paths = [rule.rule for rule in client.application.url_map.iter_rules()]
    for path in (*paths, "/assets/js/actions.js", "/health/../download/study.zip", "/sign-in/x"):
        assert client.get(path).status_code == client.post(path).status_code == 401, path
    assert client.get("/health", environ_base=ELSEWHERE).text == "ok"
    sign_in(client, environ_base=ELSEWHERE)
    assert client.get("/download/study.zip?study=sample", environ_base=ELSEWHERE).data[:2] == b"PK"


def test_a_link_survives_signing_in_and_leads_nowhere_else(client_of):
    client, link = client_of(LOCKED), "/hedging?firm=Exxon+Mobil&hedge.S%26P+500=50"
    form = client.get(link, headers={"Accept": "text/html"}).location
    assert "<script" not in client.get(form).text
    assert sign_in(client, path=form).location == link
    for target in ("//evil.example", "/\\evil.example", "https://evil.example", "/\t/x", "/a\n"):
        assert sign_in(client, query_string={"next": target}).location == "/"


def test_the_cookie_is_guarded_and_ends(client_of, clock):
    client = client_of(LOCKED)
    plain = sign_in(client).headers["Set-Cookie"]
    assert "HttpOnly" in plain and "SameSite=Lax" in plain and "Secure" not in plain
    name, value = plain.split(";")[0].split("=", 1)

    def accepted(value, policy=LOCKED):
        other = client_of(policy)
        other.set_cookie(name, value)
        return status(other) == 200

    assert accepted(value)
    assert not accepted("A" + value[1:])
    assert not accepted(value, Policy("a changed password", VIEWER))
    client.post("/sign-out")
    assert not accepted(value)
    behind_tls = sign_in(client, headers={"X-Forwarded-Proto": "https"}).headers
    assert "Secure" in behind_tls["Set-Cookie"] and "Strict-Transport-Security" in behind_tls
    assert status(client) == 200
    clock.now += ledger.SESSION_SECONDS + 1
    assert status(client) == 401


def test_wrong_guesses_slow_only_the_guesser(client_of, clock):
    first, second = client_of(LOCKED), client_of(LOCKED)

    def guess(number):
        return sign_in(first, "wrong", headers={"X-Forwarded-For": f"192.0.2.{number}"}).status_code

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(guess, range(12))) == [403] * 5 + [429] * 7
    refused = sign_in(second)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "5")
    assert sign_in(second, environ_base=ELSEWHERE).status_code == 303
    clock.now += 6
    assert sign_in(second, VIEWER).status_code == 303  # which must not clear the count
    assert guess(0) == 403
    assert sign_in(first).headers["Retry-After"] == "10"


def test_a_declared_proxy_tells_guessers_apart(client_of, clock):
    client = client_of(Policy(PASSWORD, proxies=PROXY))
    for number in range(6):
        made_up = {"X-Forwarded-For": f"192.0.2.{number}, 2001:db8::{number}"}
        reply = sign_in(client, "wrong", headers=made_up)
    assert reply.status_code == 429
    assert sign_in(client, headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 303


def test_a_sign_on_proxy_is_the_only_way_in(client_of):
    client = client_of(Policy(sign_on_proxies=PROXY, hosts=("risk.example",)))
    relayed = {"Host": "risk.example", "X-Forwarded-For": "127.0.0.1"}
    assert status(client, headers=relayed) == 200
    assert status(client, headers=relayed, environ_base=ELSEWHERE) == 403
    assert status(client, headers={"Host": "evil.example"}) == 403
    assert status(client_of(Policy(sign_on_proxies=PROXY)), headers=relayed) == 403


def test_a_sign_on_proxy_must_name_the_user(client_of, monkeypatch, caplog):
    monkeypatch.setenv("VARPRISM_SIGN_ON_PROXY", "127.0.0.1")
    assert status(client_of()) == 200
    assert "--sign-on-header" in caplog.text
    caplog.clear()
    monkeypatch.setenv("VARPRISM_SIGN_ON_HEADER", "X-Forwarded-User")
    client, named = client_of(), {"x-forwarded-user": "treasurer"}
    assert caplog.text == ""
    assert status(client, headers=named) == 200
    assert status(client) == status(client, headers={"X-Forwarded-User": " "}) == 403
    assert status(client, headers=named, environ_base=ELSEWHERE) == 403
    assert client.get("/health").text == "ok"


@pytest.mark.parametrize("policy", [Policy(read_only=True), LOCKED], ids=["server", "viewer"])
def test_read_only_refuses_all_but_what_ifs(client_of, tmp_path, monkeypatch, policy):
    client = client_of(policy)
    sign_in(client, VIEWER)
    assert VIEWING < ACTIONS
    study = {"study": "sample", "revision": Library().entry("sample").revision()}
    for name in ACTIONS - VIEWING:
        assert act(client, name, **study)["message"] == READ_ONLY, name
    assert any(act(client, "best-hedge")["query"].values())
    assert client.post(CONTENT, json=page_request(PAGES[0], "")).status_code == 200
    assert client.post("/a-future-route").status_code == 403
    assert "Read-only" in client.get("/_dash-layout").text
    monkeypatch.setattr(dispatch, "VIEWING", {"duplicate-study"})  # listed by mistake
    assert act(client, "duplicate-study", **study)["message"] == READ_ONLY
    assert not (tmp_path / "data").exists()


def test_every_reply_has_the_headers_and_only_code_is_cached(client_of):
    client = client_of(LOCKED)
    replies = [client.get(path) for path in ("/", "/health", "/sign-in")]
    replies += [sign_in(client, "x" * 100_000), sign_in(client)]
    assert replies[3].status_code == 413
    replies += [client.get(path) for path in ("/", "/download/study.zip?study=gone")]
    replies.append(client.post(CONTENT, json=page_request(PAGES[0], "")))
    for reply in replies:
        assert reply.headers["Cache-Control"] == "no-store"
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]
    with client.get("/assets/js/actions.js") as script:
        assert "no-store" not in script.headers["Cache-Control"]


@pytest.mark.parametrize(
    ("options", "variables", "cure"),
    [
        (["--host", "0.0.0.0"], {}, "--password-file"),
        (["--host", "::", "--read-only"], {}, "--password-file"),
        ([], {"PASSWORD": ""}, "VARPRISM_PASSWORD is set but empty. Give it a password"),
        (["--host", "::", "--read-only"], {"PASSWORD": " "}, "set but empty"),
        (["--sign-on-proxy", "127.0.0.1"], {"PASSWORD_FILE": ""}, "_FILE is set but empty"),
        ([], {"PASSWORD": PASSWORD, "VIEWER_PASSWORD": ""}, "VIEWER_PASSWORD is set but empty"),
        ([], {"PASSWORD_FILE": "empty"}, "first line"),
        (["--sign-on-header", "X-User"], {}, "without a sign-on proxy"),
        ([], {"SIGN_ON_PROXY": "127.0.0.1", "SIGN_ON_HEADER": "X_User"}, "hyphens"),
        (["--password-file", "missing"], {}, "Cannot read"),
        (["--password-file", "empty"], {}, "first line"),
        (["--sign-on-proxy", "yes"], {}, "IP addresses"),
        ([], {"READ_ONLY": "ture"}, "1 or 0"),
        ([], {"PASSWORD": PASSWORD, "VIEWER_PASSWORD": PASSWORD}, "Choose another"),
        ([], {"PASSWORD": PASSWORD, "STATE_DIR": "empty"}, "VARPRISM_STATE_DIR"),
        ([], {"HOSTS": "https://risk.example"}, "without https://"),
    ],
)
def test_an_unsafe_start_is_refused(options, variables, cure, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(serving, "run", lambda *_, **__: pytest.fail("It would have listened"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").touch()
    for name, value in variables.items():
        monkeypatch.setenv(f"VARPRISM_{name}", value)
    with pytest.raises(SystemExit) as stop:
        main(["serve", *options])
    assert stop.value.code == 2 and cure in capsys.readouterr().err


def test_a_password_file_opens_other_addresses(client_of, tmp_path):
    (tmp_path / "password").write_text(f"{PASSWORD}\n", "utf-8")
    asked, named = (
        Policy.from_environment(password_file=tmp_path / "password"),
        {"Host": "risk.example"},
    )
    assert (
        sign_in(client_of(serving.policy_on("0.0.0.0", asked, print)), headers=named).status_code
        == 303
    )
    assert (
        sign_in(client_of(serving.policy_on("127.0.0.1", asked, print)), headers=named).status_code
        == 403
    )
