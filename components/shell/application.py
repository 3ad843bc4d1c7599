"""The Dash app, put together: its pages, its assets, and the guard in front of them."""

import logging
import os
from pathlib import Path
from urllib.parse import quote

from dash import Dash

from components.access import Guard, Policy
from components.access.headers import state_type
from components.access.policy import policy_warnings
from components.shell import layout
from components.shell.compression import compress
from components.shell.late_scripts import LateScriptsDash
from data import size_limits
from data.storage.data_folder import make_private
from data.storage.library import Library, default_folder

_ASSETS = Path(__file__).parents[2] / "assets"


def create_app(
    study: str | os.PathLike[str] | None = None,
    *,
    data_dir: str | os.PathLike[str] | None = None,
    access: Policy | None = None,
) -> Dash:
    """Build the dashboard, without serving it.

    This makes an existing data folder private to the account, and sweeps it of what killed saves
    left. What stays open to others is logged as a warning.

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
    app = LateScriptsDash(
        __name__,
        assets_folder=str(_ASSETS),
        title="VaRprism",
        update_title=None,
        # Each page's components exist only while it is shown.
        suppress_callback_exceptions=True,
    )
    # Chromium would ask for an icon's file again whenever a slider changes the address.
    icon = f"data:image/svg+xml,{quote((_ASSETS / 'logo.svg').read_text('utf-8'))}"
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", f'<link rel="icon" href="{icon}">'
    )
    # An upload travels as base64, a third larger than its files.
    app.server.config["MAX_CONTENT_LENGTH"] = size_limits.UNPACKED_BYTES * 3 // 2
    # Flask runs these from last to first.
    for step in compress, app.name_late_script, state_type:
        app.server.after_request(step)
    folder = Path(data_dir) if data_dir else default_folder()
    library = Library(Path(study) if study else None, folder)
    layout.install(app, library)
    policy = access or Policy.from_environment()
    for warning in [*policy_warnings(policy), *make_private(folder, to_write=not policy.read_only)]:
        logging.getLogger(__name__).warning("Warning: %s", warning)
    library.sweep()
    guard = Guard(app.server.wsgi_app, policy, folder, app.csp_hashes())
    app.server.wsgi_app = guard
    return app
