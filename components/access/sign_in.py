"""Signing in and out, and the cookie that proves a user is signed in."""

import hashlib
import hmac
import math
import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from itsdangerous import BadData, URLSafeSerializer
from werkzeug import Request, Response
from werkzeug.utils import redirect

from components.access import addresses
from components.access.bodies import FORM_BYTES
from components.access.ledger import SESSION_SECONDS, Ledger
from components.access.policy import Policy

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"


class Door:
    def __init__(self, policy: Policy, ledger: Ledger) -> None:
        self._policy, self._ledger = policy, ledger
        # Browsers share cookies between ports, so two servers on one host need two names.
        self._cookie = f"varprism-{ledger.path.stem}"
        # Asked for now, so that an unwritable folder fails at start-up and not at the first sign-in.
        ledger.secret()

    def role(self, request: Request) -> str | None:
        role, session = self._read(request)
        return role if session and self._ledger.has_session(session) else None

    def turn_away(self, request: Request) -> Response:
        """A person goes to the form, and from there back to the link. A script gets a refusal."""
        if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
            query = quote(request.query_string, safe="%&=+")
            target = quote(request.path) + (f"?{query}" if query else "")
            # As few characters as possible are escaped, because servers limit a URL's length.
            return redirect(f"{SIGN_IN}?{urlencode({'next': target}, safe='/?=')}", 303)
        return Response(f"Sign in first, at {SIGN_IN}.", 401, {"WWW-Authenticate": "Cookie"})

    def sign_in(self, request: Request) -> Response:
        target = _own_address(request.args.get("next", ""))
        if request.method != "POST":
            return redirect(target, 303) if self.role(request) else _form()
        request.max_content_length = FORM_BYTES
        role = self._role_of(request.form.get("password", "").strip())
        client = addresses.client(request, self._policy.proxies + self._policy.sign_on_proxies)
        # An early guess is refused and not delayed, since a sleeping thread can answer nobody else.
        if wait := math.ceil(self._ledger.attempt(client, right=role is not None)):
            span = "1 second" if wait == 1 else f"{wait} seconds"
            reply = _form(f"Too many wrong passwords from this address. Try again in {span}.", 429)
            reply.headers["Retry-After"] = str(wait)
            return reply
        if role is None:
            return _form("That is not the password. Check it and try again.", 403)
        reply = redirect(target, 303)
        signed = self._signer().dumps([role, self._ledger.begin_session()])
        reply.set_cookie(self._cookie, signed, SESSION_SECONDS, **_cookie_rules(request))
        return reply

    def sign_out(self, request: Request) -> Response:
        _, session = self._read(request)
        if session:
            self._ledger.end_session(session)  # Any copy of the cookie stops working too.
        reply = redirect(SIGN_IN, 303)
        reply.delete_cookie(self._cookie, **_cookie_rules(request))
        return reply

    def _role_of(self, guess: str) -> str | None:
        # Digests are compared, so that the time taken does not give away a password's length.
        roles = [
            role
            for role, password in self._policy.passwords.items()
            if hmac.compare_digest(_digest(guess), _digest(password))
        ]
        return roles[0] if roles else None

    def _read(self, request: Request) -> tuple[str | None, str | None]:
        """The role and the session in the request's cookie, if its signature is valid."""
        if self._cookie not in request.cookies:
            return None, None
        try:
            role, session = self._signer().loads(request.cookies[self._cookie])
        except BadData:
            return None, None
        return role, session

    def _signer(self) -> URLSafeSerializer:
        # The key is random, so a cookie is no help in guessing. The passwords are mixed in, so
        # changing one signs everybody out.
        return URLSafeSerializer(
            self._ledger.secret(),
            salt=b"".join(map(_digest, (self._policy.password, self._policy.viewer_password))),
            signer_kwargs={"key_derivation": "hmac", "digest_method": hashlib.sha256},
        )


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="backslashreplace")).digest()


def _cookie_rules(request: Request) -> dict[str, Any]:
    # Lax, so that a link in a message opens without signing in again.
    return {"httponly": True, "samesite": "Lax", "secure": addresses.is_encrypted(request)}


def _own_address(target: str) -> str:
    """The target if it is a plain path on this server, or else the home page.

    A browser reads two leading slashes, or a backslash, as the start of another site's address.
    """
    return target if re.fullmatch(r"/([\w-][\w./-]*)?(\?[!-~]*)?", target, re.ASCII) else "/"


def _form(problem: str = "", status: int = 200) -> Response:
    return Response(_template().render(problem=problem), status, mimetype="text/html")


@cache
def _template() -> jinja2.Template:
    """Style and logo are inside the page, so that no asset is served before sign-in."""
    here = Path(__file__)
    logo = quote((here.parents[2] / "assets" / "logo.svg").read_text("utf-8"))
    return jinja2.Environment(autoescape=True).from_string(
        here.with_suffix(".html").read_text("utf-8"), {"logo": f"data:image/svg+xml,{logo}"}
    )
