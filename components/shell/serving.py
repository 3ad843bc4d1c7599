"""Serving the dashboard through waitress."""

import contextlib
import gc
import logging
import socket
import threading
import webbrowser
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from waitress.server import create_server

from components.access import Policy
from components.access.addresses import is_loopback
from components.shell.early_refusal import refuse_early
from data import DataError

_SHORT_PASSWORD = 12


def policy_on(host: str, policy: Policy, say: Callable[[str], None]) -> Policy:
    """The policy to serve this address under. Asked before anything listens there."""
    if any(len(password) < _SHORT_PASSWORD for password in policy.passwords.values()):
        say(f"Warning: a password is easy to guess. Use {_SHORT_PASSWORD} characters or more.")
    if is_loopback(host):
        return replace(policy, hosts=policy.hosts or ("localhost",))
    if not policy.is_shared:
        raise DataError(
            f"Other computers could reach --host {host!r}, and there is no password. Set "
            "VARPRISM_PASSWORD or give --password-file; behind your company's sign-on, give "
            "--sign-on-proxy with its address. For this computer alone, leave out --host."
        )
    say("Warning: this server does not encrypt. Put a TLS proxy in front of it.")
    return policy


def run(
    application: Any, host: str, port: int, *, open_browser: bool, say: Callable[[str], None]
) -> None:
    """Serve until interrupted."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        raise DataError(
            f"Cannot listen on {host} port {port}: {error}. Choose another --port or --host."
        ) from None
    port = listener.getsockname()[1]
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
    say(f"VaRprism is at {url} (Ctrl+C stops it)")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    # A browser asks for many files at once; a short queue is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    logging.basicConfig()
    # Or the collector would stall a drag now and then, to look through every imported module.
    gc.freeze()
    with contextlib.suppress(KeyboardInterrupt):
        server = create_server(
            application,
            sockets=[listener],
            threads=8,
            # The guard judges these headers, so it must see them.
            clear_untrusted_proxy_headers=False,
            max_request_body_size=application.config["MAX_CONTENT_LENGTH"],
        )
        refuse_early(server, application.wsgi_app)
        server.run()
