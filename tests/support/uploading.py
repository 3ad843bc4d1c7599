"""A large upload to a server on loopback, by a client that listens while it sends."""

import select
import socket
from http.client import HTTPResponse
from urllib.parse import urlsplit

from benchmarks.callbacks import URL

_PIECE = b" " * 50_000


def upload(address, size, *, path=URL, headers=None, chunked=False, stop_at=None):
    """Post ``size`` blanks, and give the reply's status and text and the bytes sent until it came.

    With ``stop_at``, the client sends only that many and then waits, so a server that wants the
    whole body first never answers.
    """
    where = urlsplit(address)
    framing = {"Transfer-Encoding": "chunked"} if chunked else {"Content-Length": size}
    fields = {"Host": where.netloc, "Content-Type": "application/json", **framing}
    lines = [f"{name}: {value}" for name, value in (fields | (headers or {})).items()]
    piece = b"%x\r\n%s\r\n" % (len(_PIECE), _PIECE) if chunked else _PIECE
    sent, most = 0, size if stop_at is None else stop_at
    with socket.create_connection((where.hostname, where.port), timeout=30) as connection:
        connection.sendall("\r\n".join([f"POST {path} HTTP/1.1", *lines, "", ""]).encode())
        try:
            while sent < most and not select.select([connection], [connection], [])[0]:
                connection.sendall(piece)
                sent += len(_PIECE)
            if chunked and sent == size:
                connection.sendall(b"0\r\n\r\n")
        except ConnectionError:
            pass  # The server has answered and hung up.
        with HTTPResponse(connection) as reply:
            reply.begin()
            return reply.status, reply.read().decode(), sent
