"""Certificates and proxies, for both HTTP clients: FRED stands for requests, Yahoo for curl."""

import os
import shutil
import socket
import sys

import curl_cffi  # noqa: F401  It reads the certificate variables once, so before any test sets them.
import pytest
import requests.utils

from data.downloads.services import UnavailableError, download, network, routing, transport
from tests.support.mock_network import make_certificates, mock_proxy
from tests.support.mock_services import made_up, mock_services

SERIES = {"fred": "DGS5", "yahoo": "DAL"}
both_clients = pytest.mark.parametrize("service", SERIES)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("The certificates are made with openssl, which is not on PATH")
    folder = tmp_path_factory.mktemp("certificates")
    make_certificates(folder)
    return folder


@pytest.fixture(autouse=True)
def mock(certificates, monkeypatch):
    monkeypatch.setattr(transport, "PAUSES", (0, 0))
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name in network.CERTIFICATE_VARIABLES:
            monkeypatch.delenv(name)
    with mock_services(certificates / "server.pem") as mock:
        yield mock


@pytest.fixture
def proxy(mock, certificates, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificates / "authority.pem"))
    with mock_proxy(mock) as proxy:
        monkeypatch.setenv("HTTPS_PROXY", f"http://{proxy.address}")
        yield proxy


@pytest.fixture
def dead_end():
    """A port of our own on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def assert_downloads(service):
    expected = made_up(SERIES[service]).dropna()
    assert list(download(service, SERIES[service]).values) == pytest.approx(list(expected))


def failure(service):
    with pytest.raises(UnavailableError) as error:
        download(service, SERIES[service])
    return str(error.value)


@both_clients
def test_an_unknown_authority_is_refused_as_such(mock, service):
    assert "certificate is not trusted" in failure(service)
    assert mock.requests == []


@both_clients
@pytest.mark.skipif(sys.platform != "linux", reason="Only OpenSSL's store can be moved for a test")
def test_the_systems_store_is_trusted(certificates, monkeypatch, service):
    monkeypatch.setenv("SSL_CERT_DIR", str(certificates / "store"))
    assert_downloads(service)


@both_clients
@pytest.mark.parametrize(
    ("variable", "name"),
    [
        *((each, "authority.pem") for each in network.CERTIFICATE_VARIABLES),
        ("REQUESTS_CA_BUNDLE", "store"),
    ],
)
def test_named_certificates_are_trusted(certificates, monkeypatch, service, variable, name):
    monkeypatch.setenv(variable, str(certificates / name))
    assert_downloads(service)


@both_clients
@pytest.mark.parametrize("variable", network.CERTIFICATE_VARIABLES)
@pytest.mark.parametrize(
    ("name", "words"), [("nothing.pem", "does not exist"), ("openssl.cnf", "holds no certificate")]
)
def test_a_wrong_variable_is_named(certificates, monkeypatch, service, variable, name, words):
    monkeypatch.setenv(variable, str(certificates / name))
    assert f"{variable} names {certificates / name}, which {words}" in failure(service)


@both_clients
def test_the_proxy_is_followed_unless_the_host_is_exempt(proxy, monkeypatch, service):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    assert_downloads(service)
    assert proxy.tunnels == []
    monkeypatch.delenv("NO_PROXY")
    assert_downloads(service)
    assert proxy.tunnels


@both_clients
def test_the_systems_proxy_and_store_work_together(proxy, certificates, monkeypatch, service):
    """On Windows and macOS, getproxies reads the system's settings. They name no scheme."""
    monkeypatch.delenv("HTTPS_PROXY")
    monkeypatch.setattr(requests.utils, "getproxies", lambda: {"https": proxy.address})
    monkeypatch.delenv("REQUESTS_CA_BUNDLE")
    assert "certificate is not trusted" in failure(service)
    proxy.tunnels.clear()
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / "authority.pem"))
    assert_downloads(service)
    assert proxy.tunnels


@both_clients
def test_a_proxy_that_wants_a_password(proxy, monkeypatch, service):
    proxy.login = "name:right"
    monkeypatch.setenv("HTTPS_PROXY", f"http://name:mistyped@{proxy.address}")
    message = failure(service)
    assert f"{proxy.address} wants a user name" in message and "mistyped" not in message
    monkeypatch.setenv("HTTPS_PROXY", f"http://name:right@{proxy.address}")
    assert_downloads(service)


@both_clients
def test_a_proxy_that_blocks_the_service(proxy, service):
    proxy.only = ""
    assert "did not let the request through (HTTP 403)" in failure(service)


@both_clients
def test_a_dead_proxy_is_told_from_no_connection(dead_end, monkeypatch, service):
    with monkeypatch.context() as changed:
        changed.setenv("HTTPS_PROXY", dead_end)
        assert f"The proxy {dead_end} cannot be reached" in failure(service)
    with monkeypatch.context() as changed:
        changed.setenv(routing.VARIABLE, f"https://{dead_end}")
        assert "The service cannot be reached" in failure(service)


@both_clients
@pytest.mark.parametrize("address", ["http://", "http://127.0.0.1:port", "ftp://127.0.0.1:1"])
def test_a_mistyped_proxy_is_explained(monkeypatch, service, address):
    monkeypatch.setenv("HTTPS_PROXY", address)
    assert "proxy's address cannot be used" in failure(service)


def test_no_proxy_carries_a_mocks_requests_off_the_machine(mock, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "http://proxy.invalid:8080")
    assert network.proxies(mock.address) == {}
    assert network.proxies(mock.address.replace("https:", "http:")) == {}
