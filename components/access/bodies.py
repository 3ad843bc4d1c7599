"""Large requests: telling one, and hanging up on it."""

import io
import socket
import threading
from contextlib import suppress

from werkzeug import Request

FORM_BYTES = 64_000
"""The largest request of someone who is not signed in: room for the sign-in form."""
VIEWER_BYTES = 2 * 10**6
"""The largest request of a viewer: room for a page's fields, and none for an upload."""
_LINGER_SECONDS = 0.5


def is_larger(request: Request, limit: int) -> bool:
    """Whether the body has more bytes than this. One in chunks is read that far, and put back."""
    if request.content_length is not None:
        return request.content_length > limit
    request.max_content_length = limit + 1
    body = request.stream.read()
    request.environ["wsgi.input"] = io.BytesIO(body)
    return len(body) > limit


def may_be_large(request: Request) -> bool:
    return "Transfer-Encoding" in request.headers or (request.content_length or 0) > FORM_BYTES


def linger(connection: socket.socket) -> None:
    """Keep a connection open for a moment, even if the server closes it.

    Closing on unread bytes resets it, and a proxy that is still sending then reports status 502
    in place of the refusal.
    """
    with suppress(OSError):
        second_handle = socket.dup(connection.fileno())
        threading.Timer(_LINGER_SECONDS, socket.close, [second_handle]).start()
