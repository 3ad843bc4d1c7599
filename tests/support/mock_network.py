"""A company's network on loopback: an authority of its own, and a proxy."""

import base64
import select
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_CONFIGURATION = """
[req]
distinguished_name = name
[name]
[authority]
basicConstraints = critical, CA:TRUE
keyUsage = critical, keyCertSign
subjectKeyIdentifier = hash
[server]
subjectAltName = IP:127.0.0.1
authorityKeyIdentifier = keyid
"""


def make_certificates(folder):
    """Write authority.pem, the folder ``store`` that holds it as a system does, and server.pem."""

    def openssl(arguments):
        command = ["openssl", *arguments.split()]
        return subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    (folder / "openssl.cnf").write_text(_CONFIGURATION)
    request = "req -config openssl.cnf -newkey rsa:2048 -nodes"
    openssl(
        f"{request} -x509 -extensions authority -subj /CN=Company -keyout authority.key -out authority.pem"
    )
    openssl(f"{request} -subj /CN=Mock -keyout server.key -out server.csr")
    signed = openssl(
        "x509 -req -in server.csr -CA authority.pem -CAkey authority.key -set_serial 2 -days 2 "
        "-extfile openssl.cnf -extensions server"
    )
    (folder / "server.pem").write_text(signed + (folder / "server.key").read_text())
    (folder / "store").mkdir()
    name = openssl("x509 -in authority.pem -noout -hash").strip()
    shutil.copy(folder / "authority.pem", folder / "store" / f"{name}.0")


@dataclass
class Proxy:
    address: str
    """Its host and port."""
    only: str
    """The one host and port to which it opens tunnels."""
    login: str = ""
    """The "name:password" that it asks for, if any."""
    tunnels: list[str] = field(default_factory=list)


class _Tunnel(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        proxy = self.server.proxy
        expected = f"Basic {base64.b64encode(proxy.login.encode()).decode()}"
        if proxy.login and self.headers.get("Proxy-Authorization") != expected:
            self.send_error(407)
        elif self.path != proxy.only:
            self.send_error(403)
        else:
            proxy.tunnels.append(self.path)
            host, port = self.path.split(":")
            with socket.create_connection((host, int(port))) as far, suppress(ConnectionError):
                self.send_response(200)
                self.end_headers()
                self._relay({self.connection: far, far: self.connection})

    def _relay(self, other_end):
        while ready := select.select(list(other_end), [], [], 30)[0]:
            if not (data := ready[0].recv(65536)):
                return
            other_end[ready[0]].sendall(data)

    def log_message(self, *_):
        pass


@contextmanager
def mock_proxy(mock):
    """A proxy that leads to the mock of the services, and nowhere else."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Tunnel) as server:
        server.proxy = Proxy(f"127.0.0.1:{server.server_port}", mock.address.partition("://")[2])
        thread = threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True)
        thread.start()
        try:
            yield server.proxy
        finally:
            server.shutdown()
            thread.join()
