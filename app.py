"""The dashboard. ``python app.py`` serves it, and ``app:server`` is its WSGI entry."""

import os
from functools import cache
from typing import Any

from components.access import Policy
from components.shell.application import create_app

__all__ = ["Policy", "create_app", "server"]  # noqa: F822 (__getattr__ makes `server`)


@cache
def __getattr__(name: str) -> Any:
    # Built on first use, so that importing `create_app` does not build a second app.
    if name == "server":
        return create_app(os.environ.get("VARPRISM_STUDY")).server
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if __name__ == "__main__":
    from components.shell.terminal import serve_from_arguments

    serve_from_arguments()
