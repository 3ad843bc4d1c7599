"""What crosses the network: a first visit, and an upload that is refused."""

import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import requests
from playwright.sync_api import Page, sync_playwright

from scripts.get_browser import installed_browser
from tests.support.serving import served, served_by_gunicorn
from tests.support.uploading import upload

_UPLOAD_BYTES = 150 * 10**6
_VIEWER = "just looking around"


def first_visit(page: Page, address: str) -> dict[str, int]:
    """The bytes that a fresh browser receives until the overview is drawn, by address.

    They are counted by Chromium as they arrive, with their headers.
    """
    addresses: dict[str, str] = {}
    received: dict[str, int] = {}

    def started(event: dict[str, Any]) -> None:
        addresses[event["requestId"]] = event["request"]["url"]

    def finished(event: dict[str, Any]) -> None:
        url = addresses[event["requestId"]]
        received[url] = received.get(url, 0) + event["encodedDataLength"]

    session = page.context.new_cdp_session(page)
    session.on("Network.requestWillBeSent", started)
    session.on("Network.loadingFinished", finished)
    session.send("Network.enable")
    page.goto(address)
    page.wait_for_selector(".js-plotly-plot .trace")
    page.wait_for_load_state("networkidle")
    session.detach()
    return received


def visit(folder: str) -> Iterator[str]:
    with sync_playwright() as playwright, served("--data-dir", folder) as address:
        browser = playwright.chromium.launch(executable_path=installed_browser())
        received = first_visit(browser.new_page(), address)
        browser.close()
    yield f"First visit: {sum(received.values()) / 1e6:.2f} MB"


def _peak_memory() -> int:
    """The most bytes that any process below this one has held. Only Linux tells."""

    def below(process: str) -> Iterator[str]:
        for child in Path(f"/proc/{process}/task/{process}/children").read_text().split():
            yield from (child, *below(child))

    states = "".join(Path(f"/proc/{each}/status").read_text() for each in below(str(os.getpid())))
    return 1024 * max(map(int, re.findall(r"VmHWM:\s+(\d+)", states)))


def refusals(folder: str) -> Iterator[str]:
    env = {
        "VARPRISM_DATA_DIR": folder,
        "VARPRISM_PASSWORD": "correct horse battery",
        "VARPRISM_VIEWER_PASSWORD": _VIEWER,
    }
    servers = {"serve": served(env=env), "gunicorn": served_by_gunicorn("--threads=4", env=env)}
    for name, server in servers.items():
        with server as address, requests.Session() as viewer:
            viewer.trust_env = False
            viewer.post(f"{address}/sign-in", {"password": _VIEWER})
            cookie = {"Cookie": "=".join(viewer.cookies.items()[0])}
            before = _peak_memory()
            for who, headers in ("stranger", {}), ("viewer", cookie):
                for chunked in False, True:
                    start = time.perf_counter()
                    status, _, sent = upload(
                        address, _UPLOAD_BYTES, headers=headers, chunked=chunked
                    )
                    yield (
                        f"{name}, a {who}'s 150 MB{' in chunks' if chunked else ''}: status {status} "
                        f"after {1000 * (time.perf_counter() - start):.0f} ms and {sent / 1e6:.1f} MB "
                        f"sent; peak memory +{(_peak_memory() - before) / 1e6:.0f} MB"
                    )


def run() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        yield from visit(folder)
        if sys.platform == "linux":
            yield from refusals(folder)
