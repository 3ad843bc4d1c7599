"""Waitress receives a whole body before it calls the app. Here the guard is asked first."""

from typing import Any

from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask

from components.access import Guard
from components.access.bodies import FORM_BYTES, linger


def refuse_early(server: Any, guard: Guard) -> None:
    """Make a waitress server answer at once when a body is larger than its sender may send."""
    server.guard = guard
    server.channel_class = _Connection


class _Parser(HTTPRequestParser):
    def __init__(self, adjustments: Adjustments, connection: "_Connection") -> None:
        super().__init__(adjustments)
        self._connection = connection
        # Anyone may send this much. Asking the guard can take a look at the sign-ins on disk.
        self._limit: int | None = FORM_BYTES
        self._has_asked = False

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        # A body in chunks declares no length, so it is counted as it comes.
        size = max(self.content_length, self.body_bytes_received)
        if self.completed or not self._is_too_large(size):
            return consumed
        # The request goes on without its body, for the guard to refuse in its own words.
        self.close()
        self.body_rcv = None
        self.headers = {**self.headers, "CONTENT_LENGTH": str(size), "CONNECTION": "close"}
        self.completed, self.expect_continue = True, False
        self._connection.has_unread_body = True
        return len(data)

    def _is_too_large(self, size: int) -> bool:
        if size > FORM_BYTES and not self._has_asked:
            self._limit, self._has_asked = self._connection.largest_body(self), True
        return self._limit is not None and size > self._limit


class _Connection(HTTPChannel):
    server: Any
    has_unread_body = False

    def parser_class(self, adjustments: Adjustments) -> _Parser:  # type: ignore[override]
        return _Parser(adjustments, self)

    def largest_body(self, request: _Parser) -> int | None:
        task = WSGITask(self, request)  # type: ignore[arg-type]  # The stub is wrong.
        return self.server.guard.largest_body(task.get_environment())

    def readable(self) -> bool:
        # What is left of a refused body must never be taken for another request.
        return not self.has_unread_body and super().readable()

    def handle_close(self) -> None:
        if self.has_unread_body and self.socket is not None:
            linger(self.socket)
        super().handle_close()
