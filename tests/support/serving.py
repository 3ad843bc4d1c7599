"""The real server, in a process of its own."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]


def served(*arguments, command=(sys.executable, str(ROOT / "app.py")), cwd=None, env=None):
    """Yield the address of a server on a free loopback port. It must log no traceback."""
    return _running([*command, *map(str, arguments), "--port", "0", "--no-browser"], cwd, env)


def served_by_gunicorn(*options, env=None):
    """The same for ``app:server``, as it is deployed."""
    where = ["--bind", "127.0.0.1:0", "--pythonpath", str(ROOT), "--no-control-socket"]
    return _running([sys.executable, "-m", "gunicorn", *where, *options, "app:server"], None, env)


@contextmanager
def _running(command, cwd, env):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        # Sign-ins stay out of the cache folder of whoever runs the tests.
        env = {**os.environ, "VARPRISM_STATE_DIR": folder, **(env or {})}
        with log.open("w") as output:
            process = subprocess.Popen(command, stderr=output, cwd=cwd or folder, env=env)
        try:
            deadline = time.monotonic() + 120
            while not (address := re.search(r"(http://127\.0\.0\.1:\d+)[/ ]", log.read_text())):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield address[1]
        finally:
            process.terminate()
            process.wait()
        assert "Traceback" not in log.read_text(), log.read_text()


def action_request(name, query="", fields=None, **argument):
    """The callback that the browser sends when a button is pressed."""
    call = {"name": name, "argument": argument, "query": query, "token": "0" * 24}
    states = [
        {"id": {"field": field}, "property": "value", "value": value}
        for field, value in (fields or {}).items()
    ]
    return {
        "output": "outcome.data",
        "outputs": {"id": "outcome", "property": "data"},
        "inputs": [{"id": "action", "property": "data", "value": call}],
        "state": [states],
        "changedPropIds": ["action.data"],
    }
