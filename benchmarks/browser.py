"""How long a first page takes, in Chromium."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import PLAIN, ROOT, made_up_study
from data.storage.loading import SAMPLE
from scripts.get_browser import installed_browser
from tests.support.serving import served


def first_chart(browser: Browser, folder: str) -> Iterator[str]:
    def wait(**how: Any) -> float:
        page, start = browser.new_page(), time.perf_counter()
        with served(SAMPLE, "--data-dir", folder, **how) as address:
            page.goto(address)
            page.wait_for_selector(".js-plotly-plot .trace")
            elapsed = time.perf_counter() - start
            page.close()
        return elapsed

    ours, plain = np.median([(wait(), wait(command=PLAIN, cwd=ROOT)) for _ in range(3)], axis=0)
    yield f"Start to first chart: {ours:.1f} s; the plain one-chart app {plain:.1f} s"


def large(browser: Browser, folder: str) -> Iterator[str]:
    import resource

    study = made_up_study(Path(folder), firms=100, factors=10, dates=30 * 252)
    page = browser.new_page()
    launched = time.perf_counter()
    with served(study, "--data-dir", folder) as address:
        start = time.perf_counter()
        page.goto(address)
        page.wait_for_selector(".barlayer .trace")
        first = time.perf_counter()
        page.wait_for_selector("#overview-peers[data-state=ready]", timeout=120_000)
        ranked = time.perf_counter()
        for path in "/component-var", "/component-var?firms_from=13", "/exposures?peers=on":
            page.goto(address + path)
            page.wait_for_selector(".scatterlayer .trace", timeout=120_000)
        page.close()
    # This is the peak of the largest finished child process, which is the server above.
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    if sys.platform != "darwin":
        peak *= 1024  # macOS counts bytes, and Linux kilobytes.
    yield (
        f"100 firms, 10 factors, 30 years daily: first page {first - start:.1f} s "
        f"({first - launched:.1f} s from launch), all ranked {ranked - start:.1f} s, {peak / 1e9:.2f} GB"
    )


def run() -> Iterator[str]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=installed_browser())
        for benchmark in first_chart, large:
            yield from benchmark(browser, folder)
