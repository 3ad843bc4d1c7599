"""Many users moving sliders at once, each on a study of their own: ``python -m benchmarks.load``.

It starts its own server on loopback, behind a password. Memory is read with ``ps``, so it needs Unix.
"""

import argparse
import os
import random
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import requests

from analytics import Settings
from benchmarks.callbacks import CONTENT, page_request
from components.core.view import DIALS
from components.pages import PAGES
from components.text import formats
from data.storage.library import Library
from data.study.study_file import revised

_PAGES = [page for page in PAGES if page.path in ("/", "/component-var")]
_MOST_REQUESTS = 2000
_PATIENCE = 60  # seconds


@dataclass
class User:
    study: str
    mark: str
    """The study's notice, which every page repeats."""
    seconds: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def _users(folder: Path, count: int) -> list[User]:
    """Copies of the sample that start on different dates, so that no two share a result."""
    library = Library(folder=folder)
    sample, users = library.entry("sample"), []
    spec, files = sample.spec(), sample.files()
    for number in range(count):
        mark, own = f"Study of user {number:03}", dict(files)
        for name in spec.series_file_names:
            header, *rows = files[name].splitlines(keepends=True)
            own[name] = b"".join([header, *rows[5 * number :]])
        users.append(User(library.create(revised(spec, name=mark, notice=mark), own).key, mark))
    return users


@contextmanager
def _server(folder: Path, password: str) -> Iterator[tuple[str, int]]:
    """Start a server, and yield its address and process id."""
    log, app = folder / "log", Path(__file__).parents[1] / "app.py"
    env = {name: value for name, value in os.environ.items() if not name.startswith("VARPRISM_")}
    env |= {"VARPRISM_PASSWORD": password, "VARPRISM_STATE_DIR": str(folder)}
    command = [sys.executable, str(app), "--port", "0", "--no-browser", "--data-dir", str(folder)]
    with log.open("w") as output, subprocess.Popen(command, stderr=output, env=env) as process:
        try:
            deadline = time.monotonic() + _PATIENCE
            while not (address := re.search(r"(http://127\.0\.0\.1:\d+)/", log.read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield address[1], process.pid
        finally:
            process.terminate()
    if "Traceback" in log.read_text():
        sys.exit(f"The server logged an error:\n{log.read_text()}")


def _slide(user: User, address: str, password: str, until: float, pause: float) -> None:
    """Move one slider after another, with one request in flight at a time, as the browser does."""
    chance = random.Random(user.mark)
    page = chance.choice(_PAGES)
    values = {dial.name: dial.high for dial in DIALS}
    with requests.Session() as session:
        session.trust_env = False  # never through a proxy
        session.post(f"{address}/sign-in", {"password": password}, timeout=_PATIENCE)
        for _ in range(_MOST_REQUESTS):
            if time.monotonic() > until:
                return
            dial = chance.choice(DIALS)
            steps = chance.randint(0, round((dial.high - dial.low) / dial.step))
            values[dial.name] = round(dial.low + steps * dial.step, 3)
            body = page_request(page, urlencode({"study": user.study, **values}))
            start = time.perf_counter()
            try:
                reply = session.post(address + CONTENT, json=body, timeout=_PATIENCE)
                reply.raise_for_status()
            except requests.RequestException as error:
                user.faults.append(f"{user.mark}: {error}")
                return
            user.seconds.append(time.perf_counter() - start)
            if fault := _fault(reply.content.decode(), user, values):
                user.faults.append(f"{user.mark}, {page.path}: {fault}")
            time.sleep(pause)


def _fault(text: str, user: User, values: dict[str, float]) -> str | None:
    """A reply must name this user's study and settings, and no others."""
    expected = {
        r"Study of user \d+": user.mark,
        r"([\d.]+%) confidence · ": formats.level(values["confidence"]),
    }
    decays = values["exposure_decay"], values["variance_decay"]
    if decays == (Settings().exposure_decay, Settings().variance_decay):
        expected["default model settings"] = "default model settings"
    else:
        expected[r"exposure decay (0\.\d+)"] = f"{decays[0]:g}"
        expected[r"variance decay (0\.\d+)"] = f"{decays[1]:g}"
    for pattern, own in expected.items():
        if (found := set(re.findall(pattern, text))) != {own}:
            return f"expected {own}, found {sorted(found)}"
    return "the page shows an error" if "notice-bad" in text else None


def _megabytes(process: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process)])) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=20, help="1 to 50")
    parser.add_argument("--seconds", type=float, default=60, help="4 to 600")
    parser.add_argument("--pause", type=float, default=1, help="seconds between moves; 0 drags")
    asked = parser.parse_args()
    if not (1 <= asked.users <= 50 and 4 <= asked.seconds <= 600 and 0 <= asked.pause <= 10):
        parser.error("give 1 to 50 users, 4 to 600 seconds and a pause of 0 to 10.")
    password = secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as folder:
        users = _users(Path(folder), asked.users)
        with (
            _server(Path(folder), password) as (address, process),
            ThreadPoolExecutor(len(users)) as pool,
        ):
            start, memory = time.monotonic(), [_megabytes(process)]
            until = start + asked.seconds
            running = [
                pool.submit(_slide, each, address, password, until, asked.pause) for each in users
            ]
            for twelfth in range(1, 13):
                wait(running, max(0, start + asked.seconds * twelfth / 12 - time.monotonic()))
                memory.append(_megabytes(process))
            for each in running:
                each.result()
            _report(users, memory, time.monotonic() - start)
    if faults := [fault for user in users for fault in user.faults]:
        sys.exit("\n".join(faults[:10]))


def _report(users: list[User], memory: list[float], elapsed: float) -> None:
    seconds = [each for user in users for each in user.seconds]
    print(f"{len(users)} users, {len(seconds)} replies in {elapsed:.0f} s")
    print(f"Errors, or replies with other settings: {sum(len(user.faults) for user in users)}")
    if seconds:
        median, high, most = 1000 * np.percentile(seconds, [50, 95, 100])
        print(f"Latency, ms: median {median:.0f}, 95th percentile {high:.0f}, longest {most:.0f}")
    print("Server memory at each twelfth of the run, MB:", *(f"{each:.0f}" for each in memory))
    # Three twelfths before the last reading, the last quarter began.
    growth = memory[-1] / memory[-4] - 1
    print(f"Over the last quarter: {growth:+.1%}, {'level' if growth < 0.02 else 'still growing'}")


if __name__ == "__main__":
    main()
