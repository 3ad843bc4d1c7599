"""What the server alone takes: sliders, reports and the command's start."""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from unittest import mock

import analytics
from app import create_app
from benchmarks.callbacks import CONTENT, page_request
from benchmarks.common import ROOT, airlines, seconds
from components import reports
from components.core.page import Page
from components.pages import component_var, hedging, overview


def run() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        client = create_app(airlines(), data_dir=folder).server.test_client()
        steps = itertools.count(1)  # Each request has a new value, so that no answer is cached.

        def ask(page: Page, query: str) -> None:
            reply = client.post(CONTENT, json=page_request(page, query.format(next(steps))))
            assert b"There is no result" not in reply.data and reply.status_code == 200

        collar = "study=sample&hedge.Oil={}&option=collar&tab=options"
        elapsed = seconds(lambda: ask(hedging.PAGE, collar))
        yield f"Hedge slider with a collar on 20,000 scenarios: {1000 * elapsed:.0f} ms"
        ask(component_var.PAGE, "")
        with mock.patch.multiple(
            analytics, fit_exposures=mock.DEFAULT, estimate_risk=mock.DEFAULT
        ) as spies:
            elapsed = seconds(lambda: ask(component_var.PAGE, "confidence=0.9{:03}"))
        refits = sum(spy.call_count for spy in spies.values())
        yield f"Confidence slider on Component VaR: {1000 * elapsed:.0f} ms, {refits} refits"
        for dial in "exposure_decay", "variance_decay":
            for page in overview.PAGE, component_var.PAGE:
                calibrated, refined = (
                    seconds(partial(ask, page, f"preset={preset}&{dial}=0.95{{:04}}"))
                    for preset in ("calibrated", "refined")
                )
                yield (
                    f"Slider {dial} on {page.title}: {1000 * refined:.0f} ms refined, "
                    f"{1000 * calibrated:.0f} ms calibrated"
                )

        def command(*arguments: str) -> None:
            subprocess.run(
                [sys.executable, ROOT / "cli.py", *arguments], check=True, capture_output=True
            )

        yield f"varprism --help: {seconds(lambda: command('--help'), 7):.2f} s"
        for suffix in reports.TITLES:
            elapsed = seconds(
                partial(command, "report", str(airlines()), "-o", f"{folder}/report.{suffix}"), 3
            )
            yield f"varprism report, .{suffix}, from a cold start: {elapsed:.1f} s"
