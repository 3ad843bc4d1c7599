"""The Dash app, put together: its pages, its assets, and the guard in front of them."""

import os
from pathlib import Path

from dash import Dash

from components.access import Guard, Policy
from components.access.headers import state_type
from components.shell import layout
from data import size_limits
from data.storage.library import Library, default_folder

_ASSETS = Path(__file__).parents[2] / "assets"


def create_app(
    study: str | os.PathLike[str] | None = None,
    *,
    data_dir: str | os.PathLike[str] | None = None,
    access: Policy | None = None,
) -> Dash:
    """Build the dashboard, without serving it.

    Parameters
    ----------
    study
        A study's TOML file or its folder, which the app opens on. By default it opens on the
        sample. The study is read when a page first asks for it, and a fault shows on that page.
    data_dir
        The folder in which users' studies are stored. By default VARPRISM_DATA_DIR names it, or
        else it is the user's data folder.
    access
        Who is let in, and who may change a study. By default `Policy.from_environment`.

    Returns
    -------
    Dash
        Its ``server`` attribute is the WSGI application.

    Raises
    ------
    DataError
        If the environment's access settings cannot be used.
    """
    app = Dash(
        __name__,
        assets_folder=str(_ASSETS),
        title="VaRprism",
        update_title=None,
        # Each page's components exist only while it is shown.
        suppress_callback_exceptions=True,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/logo.svg">'
    )
    # An upload travels as base64, a third larger than its files.
    app.server.config["MAX_CONTENT_LENGTH"] = size_limits.UNPACKED_BYTES * 3 // 2
    app.server.after_request(state_type)
    folder = Path(data_dir) if data_dir else default_folder()
    layout.install(app, Library(Path(study) if study else None, folder))
    policy = access or Policy.from_environment()
    guard = Guard(app.server.wsgi_app, policy, folder, app.csp_hashes())
    app.server.wsgi_app = guard
    return app
