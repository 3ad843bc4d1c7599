"""A company's network: its proxy, its certificates, and how each of them fails."""

import os
import re
import ssl
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from data.downloads.services.base import PassingError, UnavailableError
from data.downloads.services.routing import mock_address

if TYPE_CHECKING:
    import requests

CERTIFICATE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")

TIMED_OUT = "The service did not answer in time. Try again later, or upload the series as a file."
UNREACHABLE = (
    "The service cannot be reached. Check the internet connection. If your company sets its proxy "
    "by a script, set HTTPS_PROXY to the proxy's address."
)
UNTRUSTED = (
    "The service's certificate is not trusted. If your company inspects its traffic, have its "
    "certificate added to this computer's store, or set REQUESTS_CA_BUNDLE to the certificate's "
    "file. Otherwise check the computer's clock."
)
_BAD_PROXY = (
    "The proxy's address cannot be used. Set HTTPS_PROXY, or the system's proxy, to one such as "
    "http://proxy.example.com:8080."
)


class CertificateError(UnavailableError):
    """No trusted authority vouches for the service."""


def new_session() -> "requests.Session":
    """A session that trusts the system's certificate store. Give each request its `proxies`."""
    import requests
    from requests.adapters import HTTPAdapter

    context = trusted_authorities()

    class SystemTrust(HTTPAdapter):
        def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
            host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
            return host, {**pool, "ssl_context": context}

        def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
            if proxy.startswith("https:"):
                options["proxy_ssl_context"] = context
            return super().proxy_manager_for(proxy, **options)

    session = requests.Session()
    session.trust_env = False  # This module reads the environment, for Yahoo's client too.
    session.mount("https://", SystemTrust())
    return session


def trusted_authorities() -> ssl.SSLContext:
    """The system's store, and the certificates that the environment names.

    A variable that names no certificates is an `UnavailableError`.
    """
    import truststore

    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    for variable in CERTIFICATE_VARIABLES:
        if not (path := os.environ.get(variable)):
            continue
        try:
            if Path(path).is_dir():
                context.load_verify_locations(capath=path)
            else:
                context.load_verify_locations(cafile=path)
        except OSError as error:
            fault = "cannot be read"
            if isinstance(error, ssl.SSLError):
                fault = "holds no certificate in PEM form"
            elif isinstance(error, FileNotFoundError):
                fault = "does not exist"
            raise UnavailableError(
                f"{variable} names {path}, which {fault}. Correct the variable, or unset it to use "
                "this computer's own certificates, and start VaRprism again."
            ) from None
    return context


def proxies(url: str) -> dict[str, str]:
    """The proxy for an address, from the environment or else from the system's settings."""
    from requests.utils import get_environ_proxies, select_proxy

    # Only a mock speaks plain HTTP, and no proxy may carry a mock's requests off the machine.
    if url.startswith("http:"):
        return {}
    if not (proxy := select_proxy(url, get_environ_proxies(url))):
        return {}
    if "://" not in proxy:
        proxy = f"http://{proxy}"
    try:
        parts = urlsplit(proxy)
        is_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_address = False
    if not is_address or not re.fullmatch(r"https?|socks(4a?|5h?)", parts.scheme):
        raise UnavailableError(_BAD_PROXY)
    if mock_address() and parts.hostname not in ("127.0.0.1", "::1"):
        return {}
    return {"https": proxy}


def explain(error: Exception, url: str) -> Exception | None:
    """What to raise for a failure of the network on the way to ``url``; None for any other."""
    # Errors are told apart by name, since they come from either of two HTTP libraries.
    names = {kind.__name__ for kind in type(error).__mro__}
    text = str(error)
    if names & {"SSLError", "ProxyError"} and re.search(
        r"(?i)certificate|CertVerif|trust anchors", text
    ):
        return CertificateError(UNTRUSTED)
    if proxy := proxies(url).get("https"):
        # Whoever has a proxy connects to nothing else, but curl does not name it in its error.
        if "ProxyError" in names or re.search(r"CONNECT|Failed to connect", text):
            return _proxy_failure(proxy, text)
        if names & {"InvalidSchema", "InvalidURL"}:
            return UnavailableError(_BAD_PROXY)
    if "Timeout" in names:
        return UnavailableError(TIMED_OUT)
    if "ConnectionError" in names:
        return PassingError(UnavailableError(UNREACHABLE))
    return None


def _proxy_failure(proxy: str, text: str) -> UnavailableError:
    address = urlsplit(proxy).netloc.rpartition("@")[2]  # without a password
    refusal = re.search(r"(?:Tunnel connection failed:|tunnel failed, response) (\d{3})", text)
    if not refusal:
        return UnavailableError(
            f"The proxy {address} cannot be reached. Connect to the company's network, or correct "
            "HTTPS_PROXY or the system's proxy settings."
        )
    if refusal[1] == "407":
        return UnavailableError(
            f"The proxy {address} wants a user name and a password. Set HTTPS_PROXY to "
            f"http://NAME:PASSWORD@{address}, or upload the series as a file."
        )
    return UnavailableError(
        f"The proxy {address} did not let the request through (HTTP {refusal[1]}). Ask whoever "
        "runs it to allow the service, or upload the series as a file."
    )
