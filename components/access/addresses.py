"""Where a request comes from, and which name it was sent to."""

import ipaddress
import re
from collections.abc import Sequence

from werkzeug import Request

Address = ipaddress.IPv4Address | ipaddress.IPv6Address
Network = ipaddress.IPv4Network | ipaddress.IPv6Network

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::[0-9]{1,5})?")
_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via")


def _address(text: str | None) -> Address | None:
    try:
        address = ipaddress.ip_address(text or "")
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_loopback(name: str | None) -> bool:
    """Whether this is "localhost" or a loopback address.

    Other names are never looked up, because whoever owns a name can point it at 127.0.0.1.
    """
    address = _address(name)
    return address.is_loopback if address else (name or "").lower() == "localhost"


def host_name(host: str) -> str:
    """A Host header without its port; empty if it is malformed."""
    found = _HOST.fullmatch(host.lower())
    return (found[1] or found[2]) if found else ""


def comes_from(request: Request, networks: Sequence[Network]) -> bool:
    peer = _address(request.remote_addr)
    return peer is not None and any(peer in network for network in networks)


def is_local(request: Request) -> bool:
    """Whether the request was made on this computer, and not merely passed on by a proxy here."""
    peer = _address(request.remote_addr)
    relayed = any(name.lower().startswith(_PROXY_HEADERS) for name, _ in request.headers)
    return peer is not None and peer.is_loopback and not relayed


def client(request: Request, proxies: Sequence[Network]) -> str:
    """The address, or IPv6 network, that a request's wrong password is counted against."""
    address = _address(request.remote_addr)
    if comes_from(request, proxies):
        # The proxy wrote the last entry; the client may have made up the others.
        last = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
        address = _address(last.strip()) or address
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber holds a whole /64.
        return str(ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)


def is_cross_site(request: Request, hosts: Sequence[str]) -> bool:
    """Whether a browser says that the request started on another site.

    A script sends no such header and is let through, since it holds no other user's cookie.
    """
    if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        return True
    if request.origin is None:
        return False
    origin = request.origin.partition("://")[2].lower()
    return origin != request.headers.get("Host", "").lower() and origin not in hosts


def is_encrypted(request: Request) -> bool:
    # The headers are believed from any peer: a false claim only makes the sender's cookie stricter.
    claimed = request.headers.get("X-Forwarded-Proto", ""), request.origin or ""
    return request.is_secure or any(text.lower().startswith("https") for text in claimed)
