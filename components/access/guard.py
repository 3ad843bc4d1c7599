"""The WSGI layer that every request passes before Flask sees it."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.datastructures import Headers
from werkzeug.exceptions import HTTPException

from components.access import addresses, visitor
from components.access.bodies import FORM_BYTES, VIEWER_BYTES, is_larger, linger, may_be_large
from components.access.headers import may_be_cached, security_headers
from components.access.ledger import Ledger
from components.access.policy import Policy
from components.access.sign_in import SIGN_IN, SIGN_OUT, Door
from data import DataError

HEALTH = "/health"
_READING = ("GET", "HEAD", "OPTIONS")
_DRAWING = ("/_dash-update-component", "/content")


class Guard:
    def __init__(
        self, inner: WSGIApplication, policy: Policy, data_folder: Path, scripts: Sequence[str]
    ) -> None:
        """``scripts`` are the hashes of the inline scripts that may run."""
        self._inner, self._policy, self._scripts = inner, policy, scripts
        self._door = Door(policy, Ledger.of(data_folder)) if policy.passwords else None

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        request = Request(environ, populate_request=False)

        def start_safely(status: str, given: list[tuple[str, str]], *error: Any) -> Any:
            headers = Headers(given)
            headers.update(security_headers(request, self._scripts))
            if not may_be_cached(request, status, headers.get("Content-Type", "")):
                headers["Cache-Control"] = "no-store"
            return start(status, headers.to_wsgi_list(), *error)

        try:
            answer = self._choose(request)
        except HTTPException as error:
            answer = error
        except DataError as error:
            logging.getLogger(__name__).error("%s", error)
            answer = Response("Sign-ins cannot be checked now. The server's log says why.", 503)
        if answer is not self._inner and "gunicorn.socket" in environ and may_be_large(request):
            linger(environ["gunicorn.socket"])
        return answer(environ, start_safely)

    def largest_body(self, environ: WSGIEnvironment) -> int | None:
        """The most bytes that are worth receiving after these headers; None for an editor.

        It reads no body and changes nothing, so a server can ask before it receives one. A larger
        body would be refused or ignored.
        """
        request, policy = Request(environ, populate_request=False, shallow=True), self._policy
        if (
            request.path in (HEALTH, SIGN_IN, SIGN_OUT)
            or self._wrong_peer(request)
            or self._wrong_host(request)
            or addresses.is_cross_site(request, policy.hosts)
        ):
            return FORM_BYTES
        try:
            role = self._door.role(request) if self._door else "editor"
        except DataError:
            role = None
        if role is None:
            return FORM_BYTES
        return None if self._may_write(role) else VIEWER_BYTES

    def _may_write(self, role: str | None) -> bool:
        return role == "editor" and not self._policy.read_only

    def _choose(self, request: Request) -> WSGIApplication:
        """The app if the request may reach it, or else the guard's own reply."""
        policy = self._policy
        refusal = self._wrong_peer(request) or self._wrong_host(request)
        # A load balancer checks health from its own address, and uses an IP address as the host.
        if request.path == HEALTH and (policy.is_shared or not refusal):
            return Response("ok")
        if refusal:
            return Response(refusal, 403)
        changes = request.method not in _READING
        if changes and addresses.is_cross_site(request, policy.hosts):
            return Response(
                "This request came from another site. Open VaRprism at its own address. If you "
                "did, its proxy must pass on the Host header, or VARPRISM_HOSTS must name it.",
                403,
            )
        role: str | None = "editor"
        if self._door:
            if request.path == SIGN_IN:
                return self._door.sign_in(request)
            if request.path == SIGN_OUT and request.method == "POST":
                return self._door.sign_out(request)
            if (role := self._door.role(request)) is None:
                return self._door.turn_away(request)
        may_write = self._may_write(role)
        # Pages are drawn by POST too. Among callbacks, `dispatch` decides what a viewer may do.
        if changes and not may_write and request.path not in _DRAWING:
            return Response("You have read-only access, so nothing was changed.", 403)
        if not may_write and is_larger(request, VIEWER_BYTES):
            return Response(
                "You have read-only access, so you cannot upload. Nothing was changed.", 413
            )
        request.environ[visitor.MAY_WRITE] = may_write
        request.environ[visitor.SIGNED_IN] = self._door is not None
        return self._inner

    def _wrong_peer(self, request: Request) -> str | None:
        """The reason to refuse the address that the request came from, or None."""
        proxies = self._policy.sign_on_proxies
        if proxies and not addresses.comes_from(request, proxies):
            return "This server answers only its sign-on proxy. Use your company's address for it."
        header = self._policy.sign_on_header
        if header and not request.headers.get(header, "").strip():
            return (
                "The sign-on proxy did not say who you are. Sign in through your company's "
                "address. If you did, the proxy must pass on the header that this server requires."
            )
        if not (self._policy.is_shared or addresses.is_local(request)):
            return (
                "This server has no password, so it answers only its own computer, and no proxy. "
                "To share it, set VARPRISM_PASSWORD or VARPRISM_SIGN_ON_PROXY and start it again."
            )
        return None

    def _wrong_host(self, request: Request) -> str | None:
        """The reason to refuse the request's Host header, or None if the name is accepted.

        Without this check, a hostile page could point its own name at this computer and then
        read the replies.
        """
        policy, name = self._policy, addresses.host_name(request.headers.get("Host", ""))
        if addresses.is_loopback(name):
            return None
        if not policy.is_shared:
            return (
                "This server has no password, so it answers only to localhost or 127.0.0.1. Use "
                "one of those, or set VARPRISM_PASSWORD and start it again."
            )
        if policy.hosts:
            known = name in map(addresses.host_name, policy.hosts)
        else:
            # A hostile page has no cookie, so a password stops it. Without a password, its
            # requests would pass for those of a sign-on proxy that runs on this computer.
            known = bool(policy.passwords) or not addresses.is_loopback(request.remote_addr)
        return None if known else "This server does not go by that name. Add it to VARPRISM_HOSTS."
