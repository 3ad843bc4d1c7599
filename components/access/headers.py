"""What every reply tells the browser."""

from collections.abc import Sequence
from pathlib import PurePosixPath

import flask
from werkzeug import Request

from components.access.addresses import is_encrypted

# The program's own scripts and styles. Everything else may hold a firm's figures.
STATIC = ("/assets/", "/_dash-component-suites/")
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".map": "application/json",
}


def security_headers(request: Request, script_hashes: Sequence[str]) -> dict[str, str]:
    rules = [
        "default-src 'self'",
        " ".join(["script-src 'self'", *script_hashes]),
        "style-src 'self' 'unsafe-inline'",  # Mantine and Plotly write styles as they draw.
        "img-src 'self' data: blob:",  # A chart becomes a file by way of an image.
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
    headers = {
        "Content-Security-Policy": "; ".join(rules),
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
        # A page's URL can hold a firm's hedges, so other sites must not see it. The stricter
        # "no-referrer" would strip the Origin header from the sign-in form.
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }
    if is_encrypted(request):
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return headers


def may_be_cached(request: Request, status: str, kind: str) -> bool:
    # Dash answers an unknown path with its index page.
    found = status.startswith(("200", "304")) and not kind.startswith("text/html")
    return found and request.path.startswith(STATIC)


def state_type(response: flask.Response) -> flask.Response:
    """Give a script, a style sheet or an icon its true type.

    Flask and Dash ask `mimetypes`, which on Windows believes the registry. That often calls a
    script plain text, and under ``nosniff`` a browser then refuses to run it.
    """
    route = flask.request.url_rule
    is_file = route is not None and route.rule.startswith(STATIC)
    suffix = PurePosixPath(flask.request.path).suffix
    if is_file and response.status_code in (200, 206) and suffix in _TYPES:
        response.mimetype = _TYPES[suffix]
    return response
