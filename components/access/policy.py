"""The rules of access, read from options and the environment."""

import ipaddress
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from components.access.addresses import Network, host_name
from data import DataError

_YES = ("1", "true", "yes", "on")
_NO = ("", "0", "false", "no", "off")
_LONGEST_PASSWORD_LINE = 1000


@dataclass(frozen=True)
class Policy:
    """Who may reach the dashboard, and who may change its studies.

    ``Policy()`` serves only the computer that it runs on, asks for no password and allows every
    change. A password or a sign-on proxy opens the server to other computers. Pass the policy to
    `app.create_app` as ``access``. A policy is frozen, and each parameter is also an attribute.

    Parameters
    ----------
    password : str, default ""
        The password that signs a user in as an editor, who may change studies. If it is empty,
        nobody can sign in as an editor.
    viewer_password : str, default ""
        The password that signs a user in as a viewer, who may see every study and change none.
        If both passwords are empty, there is no sign-in form. Neither shows in the ``repr``.
    read_only : bool, default False
        If true, nobody may change a study, whichever password they gave.
    sign_on_proxies : tuple of IPv4Network or IPv6Network, default ()
        The addresses of proxies that have already checked who the user is, as made by
        `ipaddress.ip_network`. If any are given, requests from other addresses are refused,
        except for ``/health``. A password, if one is set, is still asked for.
    proxies : tuple of IPv4Network or IPv6Network, default ()
        The addresses of ordinary reverse proxies. Wrong passwords that come through one of
        these, or through a sign-on proxy, are counted against the last address in the
        ``X-Forwarded-For`` header and not against the proxy. Listing a proxy grants no access.
    hosts : tuple of str, default ()
        The names, in lower case, that a shared server answers to besides ``localhost`` and
        loopback addresses. If none are given, any name is accepted, except from a sign-on proxy
        on this computer when no password is set. Listing a name does not share the server.
    sign_on_header : str, default ""
        The header in which a sign-on proxy names the signed-in user, such as
        ``"X-Forwarded-User"``. If it is set, a request that lacks it is refused, except for
        ``/health``. The proxy must replace whatever a client sends under that name.

    Raises
    ------
    DataError
        If ``password`` is set and ``viewer_password`` is the same, or if ``sign_on_header`` is
        malformed or is set without ``sign_on_proxies``.

    Examples
    --------
    >>> policy = Policy(password="a long phrase", hosts=("risk.example.com",))
    >>> policy.is_shared
    True
    """

    password: str = field(default="", repr=False)
    """The editors' password, or an empty string if there is none."""
    viewer_password: str = field(default="", repr=False)
    """The viewers' password, or an empty string if there is none."""
    read_only: bool = False
    """Whether changes to studies are refused for everybody."""
    sign_on_proxies: tuple[Network, ...] = ()
    """The proxies that check who the user is. If there are any, other peers are refused."""
    proxies: tuple[Network, ...] = ()
    """The proxies whose X-Forwarded-For header is believed when wrong passwords are counted."""
    hosts: tuple[str, ...] = ()
    """The names that a shared server answers to, besides loopback ones."""
    sign_on_header: str = ""
    """The header in which a sign-on proxy must name the user, or an empty string for none."""

    def __post_init__(self) -> None:
        if self.password and self.password == self.viewer_password:
            raise DataError(
                "The viewers' password is the same as the main one, so viewers could change "
                "studies. Choose another."
            )
        # Servers and proxies drop a header whose name has an underscore.
        if not re.fullmatch("[A-Za-z0-9-]*", self.sign_on_header):
            raise DataError(
                f"{self.sign_on_header!r} cannot be the sign-on header. Give its name in letters, "
                "digits and hyphens, such as X-Forwarded-User."
            )
        if self.sign_on_header and not self.sign_on_proxies:
            raise DataError(
                "A sign-on header is set without a sign-on proxy, so anyone could send it. Give "
                "the proxy's address in --sign-on-proxy or VARPRISM_SIGN_ON_PROXY."
            )

    @property
    def passwords(self) -> dict[str, str]:
        """The passwords that are set, by the role that each one gives.

        Returns
        -------
        dict of str to str
            The passwords in plain text, under the keys ``"editor"`` and ``"viewer"``. A role
            without a password is left out, so the result is empty if there is no sign-in form.
        """
        both = {"editor": self.password, "viewer": self.viewer_password}
        return {role: password for role, password in both.items() if password}

    @property
    def is_shared(self) -> bool:
        """Whether the server may answer other computers.

        Returns
        -------
        bool
            True if either password or a sign-on proxy is set.
        """
        return bool(self.passwords or self.sign_on_proxies)

    @classmethod
    def from_environment(
        cls,
        *,
        password_file: Path | None = None,
        sign_on_proxy: str | None = None,
        read_only: bool = False,
        sign_on_header: str | None = None,
    ) -> "Policy":
        """Read a policy from the environment variables, as they are at the time of the call.

        ================================  =====================================================
        Variable                          Sets
        ================================  =====================================================
        ``VARPRISM_PASSWORD``             `password`
        ``VARPRISM_VIEWER_PASSWORD``      `viewer_password`
        ``VARPRISM_READ_ONLY``            `read_only`: 1, true, yes or on; 0, false, no or off
        ``VARPRISM_SIGN_ON_PROXY``        `sign_on_proxies`: IP addresses or networks
        ``VARPRISM_SIGN_ON_HEADER``       `sign_on_header`: a header's name
        ``VARPRISM_PROXY``                `proxies`: IP addresses or networks
        ``VARPRISM_HOSTS``                `hosts`: names, without ``https://`` or a path
        ================================  =====================================================

        Commas or spaces separate the items of a list. A variable that is unset or empty leaves
        the default, but an empty password is an error. To keep a password in a file, give the
        file's path in ``VARPRISM_PASSWORD_FILE`` or ``VARPRISM_VIEWER_PASSWORD_FILE`` instead.
        Space around a password is dropped.

        Parameters
        ----------
        password_file : pathlib.Path, optional
            A UTF-8 file whose first line is the editors' password. If it is given,
            ``VARPRISM_PASSWORD`` and ``VARPRISM_PASSWORD_FILE`` are ignored.
        sign_on_proxy : str, optional
            IP addresses or networks, such as ``"127.0.0.1, 10.0.4.0/24"``, to use instead of
            ``VARPRISM_SIGN_ON_PROXY``.
        read_only : bool, default False
            If true, the policy is read-only. If false, ``VARPRISM_READ_ONLY`` decides.
        sign_on_header : str, optional
            A header's name, to use instead of ``VARPRISM_SIGN_ON_HEADER``.

        Returns
        -------
        Policy
            The same as ``Policy()`` if no argument is given and no variable is set.

        Raises
        ------
        DataError
            If a password file cannot be read, is not UTF-8 or has an empty first line; if a
            password's variable and its ``_FILE`` variable are both set, or one is empty and the
            other gives no password; if the two passwords are the same; or if a value that is
            used is malformed.
        """
        return cls(
            password=_read(password_file) if password_file else _password("VARPRISM_PASSWORD"),
            viewer_password=_password("VARPRISM_VIEWER_PASSWORD"),
            read_only=read_only or _switch("VARPRISM_READ_ONLY"),
            sign_on_proxies=_networks(
                sign_on_proxy or os.environ.get("VARPRISM_SIGN_ON_PROXY", "")
            ),
            proxies=_networks(os.environ.get("VARPRISM_PROXY", "")),
            hosts=_hosts(os.environ.get("VARPRISM_HOSTS", "")),
            sign_on_header=sign_on_header or os.environ.get("VARPRISM_SIGN_ON_HEADER", "").strip(),
        )


def policy_warnings(policy: Policy) -> list[str]:
    """What whoever starts a server under this policy should be told."""
    if not policy.sign_on_proxies or policy.sign_on_header:
        return []
    return [
        "whatever comes from the sign-on proxy is trusted, even if the proxy has signed nobody "
        "in. Name the header in which it passes on the user, with --sign-on-header or "
        "VARPRISM_SIGN_ON_HEADER."
    ]


def _password(variable: str) -> str:
    text, file = os.environ.get(variable, "").strip(), os.environ.get(f"{variable}_FILE")
    if text and file:
        raise DataError(f"Both {variable} and {variable}_FILE are set. Keep one.")
    if file:
        return _read(Path(file))
    # This is what a script leaves when the secret that it should have filled in is missing.
    for name, content in (variable, "a password"), (f"{variable}_FILE", "a password file's path"):
        if not text and name in os.environ:
            raise DataError(
                f"{name} is set but empty. Give it {content}, or unset it to start without "
                "that password."
            )
    return text


def _read(path: Path) -> str:
    try:
        with path.open(encoding="utf-8-sig") as file:
            password = file.readline(_LONGEST_PASSWORD_LINE).strip()
    except OSError as error:
        raise DataError(
            f"Cannot read the password file {path}: {error.strerror}. Check its name and owner."
        ) from None
    except UnicodeError:
        raise DataError(f"The password file {path} is not UTF-8 text. Save it as such.") from None
    if not password:
        raise DataError(f"The password file {path} is empty. Put the password on its first line.")
    return password


def _switch(variable: str) -> bool:
    # A misspelt "yes" must not leave the studies open to change.
    if (text := os.environ.get(variable, "").strip().lower()) not in _YES + _NO:
        raise DataError(f"{variable} is {text!r}. Set it to 1 or 0.")
    return text in _YES


def _networks(text: str) -> tuple[Network, ...]:
    try:
        return tuple(ipaddress.ip_network(each) for each in text.replace(",", " ").split())
    except ValueError:
        raise DataError(
            f"{text!r} is not a proxy's address. Give IP addresses or networks between commas, "
            "such as 127.0.0.1 or 10.0.4.0/24."
        ) from None


def _hosts(text: str) -> tuple[str, ...]:
    hosts = tuple(text.lower().replace(",", " ").split())
    if not all(map(host_name, hosts)):
        raise DataError(
            f"VARPRISM_HOSTS is {text!r}. Give names between commas, such as risk.example.com, "
            "without https:// or a path."
        )
    return hosts
