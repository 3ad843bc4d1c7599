import gzip
import re
from unittest import mock

import pytest

from app import Policy, create_app
from benchmarks.callbacks import URL
from components.shell import compression
from tests.support.serving import action_request
from tests.test_access import PROXY

GZIP = {"Accept-Encoding": "br, gzip, deflate"}
RELAYED = {"X-Forwarded-For": "192.0.2.7"}
TAGGED = ["/assets/js/actions.js", "/_dash-component-suites/plotly/package_data/plotly.min.js"]


@pytest.fixture(scope="module")
def client():
    return create_app(access=Policy(sign_on_proxies=PROXY)).server.test_client()


def get(client, path, headers=None, method="GET"):
    return client.open(path, method=method, headers=headers, buffered=True)


@pytest.mark.parametrize("path", TAGGED)
def test_a_script_has_two_forms_each_with_its_own_tag(client, path):
    plain, packed = get(client, path), get(client, path, GZIP)
    assert gzip.decompress(packed.data) == plain.data
    assert (plain.content_encoding, packed.content_encoding) == (None, "gzip")
    assert get(client, path, GZIP, "HEAD").content_length == len(packed.data)
    for reply, accepted in (plain, {}), (packed, GZIP):
        assert reply.content_length == len(reply.data) and reply.mimetype == "text/javascript"
        again = get(client, path, accepted | {"If-None-Match": reply.headers["ETag"]})
        assert (again.status_code, again.data) == (304, b"")
        assert "Accept-Encoding" in reply.vary and "Accept-Encoding" in again.vary
        assert "no-store" not in again.headers.get("Cache-Control", "")
    assert get(client, path, {"If-None-Match": packed.headers["ETag"]}).data == plain.data
    assert get(client, path, {"Accept-Encoding": "gzip;q=0, br"}).data == plain.data


def test_a_range_is_cut_from_the_plain_file(client):
    part = get(client, TAGGED[0], GZIP | {"Range": "bytes=0-999"})
    assert (part.status_code, part.data) == (206, get(client, TAGGED[0]).data[:1000])


def test_a_script_is_compressed_once_under_any_address(client, monkeypatch):
    monkeypatch.setattr(compression, "_FILES", compression._Files())
    script = re.search(r'src="([^"]*dash_renderer[^"]*)"', client.get("/").text)[1]
    with mock.patch.object(gzip, "compress", wraps=gzip.compress) as spy:
        for path in script, f"{script}?again", re.sub(r"m\d+\.", "m1.", script):
            assert get(client, path, GZIP).content_encoding == "gzip"
    assert spy.call_count == 1


def test_a_pages_reply_is_padded_for_other_computers_and_plain_for_this_one(client):
    call = action_request("rename-study", study="sample", new_name="x" * 5000)
    with mock.patch.object(compression, "_SMALLEST_BYTES", 0):
        plain = client.post(URL, json=call, headers=GZIP)
        packed = [client.post(URL, json=call, headers=GZIP | RELAYED) for _ in range(8)]
    assert plain.content_encoding is None
    assert {gzip.decompress(reply.data) for reply in packed} == {plain.data}
    assert all(reply.content_length == len(reply.data) for reply in packed)
    assert len({reply.content_length for reply in packed}) > 2


def test_what_another_site_can_ask_for_is_not_compressed(client):
    for path in "/download/overview/peers.csv", "/download/study.zip?study=sample", "/?firm=x":
        reply = get(client, path, GZIP | RELAYED)
        assert (reply.status_code, reply.content_encoding) == (200, None)
