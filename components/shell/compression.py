"""Gzip for the browsers that accept it.

The length of a compressed reply shows whether text that its asker chose also occurs among its
secrets (the BREACH attack). Another site can make a browser repeat a GET, so the downloads, which
hold a study's figures, are never compressed. A page's content comes by POST, which the guard
refuses to other sites. They can only open a link to it, and random padding blurs what that tells.
"""

import gzip
import io
import secrets
import threading
import zlib

import flask

from components.access.addresses import is_local
from components.access.headers import STATIC

# These describe the app, and hold nothing of a study or of the request.
_STRUCTURE = ("/_dash-dependencies", "/_dash-layout")
_TEXT = ("text/javascript", "text/css", "application/json", "image/svg+xml")
_SMALLEST_BYTES = 500
_MOST_PADDING = 256
_FAST, _THOROUGH = 1, 4
"""Levels of compression. The next one takes 70% longer on Plotly's script, and saves 3%."""


def compress(response: flask.Response) -> flask.Response:
    request = flask.request
    route = request.url_rule.rule if request.url_rule else ""
    is_file = route.startswith(STATIC)
    if not (is_file or route in _STRUCTURE or request.method == "POST"):
        return response
    response.vary.add("Accept-Encoding")
    is_whole_text = response.status_code == 200 and response.mimetype in _TEXT
    if not request.accept_encodings["gzip"] or not is_whole_text:
        return response
    if (response.content_length or 0) < _SMALLEST_BYTES:
        return response
    if is_file:
        return _file(response)
    # On this computer, sending a slider's reply as it is takes less time than compressing it.
    if not is_local(request):
        response.set_data(_padded(response.get_data()))
        response.content_encoding = "gzip"
    return response


def _file(response: flask.Response) -> flask.Response:
    response.direct_passthrough = False
    response.set_data(_FILES.compressed(response.get_data()))
    response.content_encoding = "gzip"
    if tag := response.get_etag()[0]:
        response.set_etag(f"{tag}-gzip")  # Other bytes need another tag.
    response.headers.remove("Accept-Ranges")  # A range would be cut from the plain file.
    response.make_conditional(flask.request)
    return response


def _padded(content: bytes) -> bytes:
    """Gzip in which a file name of random length, which browsers ignore, is the padding."""
    packed, name = io.BytesIO(), "x" * secrets.randbelow(_MOST_PADDING)
    with gzip.GzipFile(name, "wb", _FAST, packed, mtime=0) as file:
        file.write(content)
    return packed.getvalue()


class _Files:
    """The app's own scripts and styles, each compressed when it is first asked for.

    They are known by content, since a visitor can make up any number of addresses for one file.
    """

    def __init__(self) -> None:
        self._packed: dict[tuple[int, int], bytes] = {}
        self._locks: dict[tuple[int, int], threading.Lock] = {}

    def compressed(self, content: bytes) -> bytes:
        key = len(content), zlib.crc32(content)
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._packed:
                self._packed[key] = gzip.compress(content, _THOROUGH, mtime=0)
            return self._packed[key]


_FILES = _Files()
