"""The recipes of docs/sharing.md, in a real nginx on loopback. Only ports and paths are changed."""

import json
import os
import re
import shutil
import socket
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection, HTTPSConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from benchmarks.callbacks import URL
from tests.support.serving import ROOT, action_request, served_by_gunicorn

NGINX = shutil.which("nginx", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")
pytestmark = pytest.mark.skipif(
    not (NGINX and shutil.which("openssl")) or os.name == "nt",
    reason="Needs nginx and openssl: on Debian, apt-get install nginx-light openssl",
)

GUIDE = (ROOT / "docs" / "sharing.md").read_text("utf-8")
HOST, PASSWORD, VIEWER = "risk.example.com", "correct horse battery", "just looking around"
ZIP, SECRET = "/download/study.zip?study=sample", "hedge.Takeover"
LINK = f"/hedging?{SECRET}=70"
LONG_LINK = (LINK + "&hedge.S%26P%C3%A9=50" * 1500)[:30_000].rpartition("&")[0]
PERSON = {"Accept": "text/html", "Referer": f"https://{HOST}{LINK}"}
SIGNED_IN = {"Cookie": "session=treasurer"}
# The defaults of a distribution, which log all that the recipe does not keep from them.
MAIN = """daemon off; master_process off; pid nginx.pid; error_log main-error.log info; events {}
http { access_log main-access.log; %s include varprism.conf; }"""


class SignOnService(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.heard.append(f"{self.path} {self.headers}")
        session = re.search(r"session=(\w*)", self.headers.get("Cookie", ""))
        if self.path.startswith("/oauth2/start"):
            self.send_response(200)
        else:
            self.send_response(202 if session else 401)
        if session and session[1]:
            self.send_header("X-Auth-Request-User", session[1])
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


def printed(language):
    return re.search(rf"```{language}\n(.*?)```", GUIDE, re.S)[1]


def gunicorn_of_the_unit(folder, env):
    unit = printed("ini")
    variables = dict(re.findall(r"(VARPRISM_\w+)=(\S+)", unit))
    variables |= {"VARPRISM_DATA_DIR": str(folder / "data"), "VARPRISM_STATE_DIR": str(folder)}
    variables = {name: value for name, value in (variables | env).items() if value}
    options = re.search(r"--bind \S+ (.*) app:server", unit)[1].split()
    # A second worker would only double the time to start; test_workers.py has two.
    return served_by_gunicorn(*options, "--workers=1", env=variables)


@contextmanager
def nginx(folder, configuration, upstream):
    """Yield a function that sends one request through nginx, and gives the reply."""
    with (
        socket.create_server(("127.0.0.1", 0)) as one,
        socket.create_server(("127.0.0.1", 0)) as two,
    ):
        plain, encrypted = one.getsockname()[1], two.getsockname()[1]
    places = {
        "listen 80": f"listen 127.0.0.1:{plain}",
        "listen 443": f"listen 127.0.0.1:{encrypted}",
        "http://127.0.0.1:8050": upstream,
        **dict.fromkeys(("/etc/ssl/private", "/etc/ssl", "/var/log/nginx"), str(folder)),
    }
    for old, new in places.items():
        assert old in configuration
        configuration = configuration.replace(old, new)
    (folder / "varprism.conf").write_text(configuration)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    (folder / "nginx.conf").write_text(MAIN % "".join(f"{k}_temp_path {k};" for k in kinds))
    certify = (
        f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={HOST}"
    )
    files = f"-addext subjectAltName=IP:127.0.0.1 -keyout {HOST}.key -out {HOST}.pem"
    subprocess.run(f"{certify} {files}".split(), cwd=folder, check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=folder / f"{HOST}.pem")

    def ask(path, headers=None, body=None, *, method="GET", tls=True):
        if tls:
            connection = HTTPSConnection("127.0.0.1", encrypted, timeout=60, context=trust)
        else:
            connection = HTTPConnection("127.0.0.1", plain, timeout=60)
        try:
            connection.request(method, path, body, {"Host": HOST, **(headers or {})})
            reply = connection.getresponse()
            return SimpleNamespace(status=reply.status, headers=reply.headers, data=reply.read())
        finally:
            connection.close()

    process = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf"])
    try:
        deadline = time.monotonic() + 30
        while not (folder / "nginx.pid").exists():
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.02)
        yield ask
    finally:
        process.terminate()
        process.wait()


def logs(folder):
    return "".join(path.read_text() for path in folder.glob("*.log"))


def test_behind_a_sign_on_service(tmp_path):
    service = ThreadingHTTPServer(("127.0.0.1", 0), SignOnService)
    service.heard = []
    threading.Thread(target=service.serve_forever, args=[0.02], daemon=True).start()
    configuration = printed("nginx").replace(":4180", f":{service.server_port}")
    with service, ExitStack() as application:
        upstream = application.enter_context(gunicorn_of_the_unit(tmp_path, {}))
        with nginx(tmp_path, configuration, upstream) as ask:
            assert ask(ZIP, SIGNED_IN).data.startswith(b"PK")
            for name in "X-Forwarded-User", "X_Forwarded_User", "X-Auth-Request-User":
                assert ask(ZIP, {name: "me"}).status == 401
                # The service lets this one pass without a name, and the client's is not taken.
                assert ask(ZIP, {name: "me", "Cookie": "session="}).status == 403
            upload = {"Content-Length": "150000000"}  # of which nothing is sent
            assert ask(URL, upload, method="POST").status == 401
            call = json.dumps(action_request("clear-hedge")).rjust(4 * 10**6)
            kind = {"Content-Type": "application/json"}
            assert b'"good"' in ask(URL, SIGNED_IN | kind, call, method="POST").data

            for link in LINK, LONG_LINK:
                assert ask(link, PERSON).headers["Location"].endswith("/oauth2/start?rd=/")
                assert ask(link, PERSON | SIGNED_IN).status == 200
            assert ask("/oauth2/start?rd=/", PERSON).status == 200
            assert ask(LINK, PERSON, tls=False).headers["Location"] == f"https://{HOST}{LINK}"

            # Faults are what an error log records.
            assert ask(LINK + "x" * 70_000, PERSON).status == 414
            assert ask(LINK, PERSON | {"Content-Length": "400000000"}).status == 413
            application.close()
            assert ask(LINK, PERSON | SIGNED_IN).status == 502
            service.shutdown()
            service.server_close()
            assert ask(LINK, PERSON | SIGNED_IN).status == 500
    assert "GET /hedging 502" in logs(tmp_path)
    assert SECRET not in logs(tmp_path) + "".join(service.heard)


def test_with_a_password(tmp_path):
    configuration = re.sub(r".*# sign-on\n", "", printed("nginx"))
    configuration = configuration.partition("location = /oauth2/auth")[0] + "}"
    env = {
        "VARPRISM_SIGN_ON_PROXY": "",
        "VARPRISM_SIGN_ON_HEADER": "",
        "VARPRISM_PROXY": "127.0.0.1",
        "VARPRISM_PASSWORD": PASSWORD,
        "VARPRISM_VIEWER_PASSWORD": VIEWER,
    }
    with (
        gunicorn_of_the_unit(tmp_path, env) as upstream,
        nginx(tmp_path, configuration, upstream) as ask,
    ):
        assert ask(ZIP).status == 401
        form = ask(LONG_LINK, PERSON).headers["Location"]
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        back = ask(form, kind, f"password={VIEWER}", method="POST").headers
        assert back["Location"] == LONG_LINK and "Secure" in back["Set-Cookie"]
        cookie = {"Cookie": back["Set-Cookie"].partition(";")[0]}
        assert ask(LONG_LINK, PERSON | cookie).status == 200
        refusal = ask(URL, cookie | {"Content-Length": "150000000"}, method="POST")
        assert refusal.status == 413 and b"read-only" in refusal.data
        # While nginx is still sending, a hasty hang-up would turn the refusal into a 502.
        body = b" " * 10**7
        assert {ask(URL, cookie, body, method="POST").status for _ in range(10)} == {413}
    assert SECRET not in logs(tmp_path)
