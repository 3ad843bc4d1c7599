"""What ``varprism`` and ``python app.py`` share: the serve command, and how a command ends.

Functions import what they need, so that ``--help`` is quick.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

StudyPath = Annotated[
    Path | None,
    typer.Argument(help="A study's TOML file or folder. Default: the sample.", metavar="STUDY"),
]


def option(text: str) -> Any:
    """An option whose help text states its default itself."""
    return typer.Option(help=text, show_default=False)


def say(text: str) -> None:
    """Write a note to standard error, since standard output is kept for tables."""
    print(text, file=sys.stderr, flush=True)


def new_command(about: str | None = None) -> typer.Typer:
    """A command with plain help and plain errors."""
    return typer.Typer(
        help=about, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )


def run_command(command: typer.Typer, arguments: Sequence[str] | None, name: str) -> None:
    """Run a command and exit. A user's mistake ends in one message and exit status 2."""
    # The matrices are small, so more BLAS threads only contend with the server's own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        command(arguments, prog_name=name)
    except ValueError as error:
        from data.errors import DataError

        if not isinstance(error, DataError):  # asked first, so that `read` never loads the model
            from components.core.analysis import USER_ERRORS

            if not isinstance(error, USER_ERRORS):
                raise
        say(f"Error: {error}")
        sys.exit(2)


def serve(
    study: StudyPath = None,
    host: Annotated[str, typer.Option(help="Address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8050,
    browser: Annotated[bool, typer.Option(help="Open a browser window.")] = True,
    data_dir: Annotated[
        Path | None,
        typer.Option(
            envvar="VARPRISM_DATA_DIR",
            metavar="PATH",
            help="Where your studies are kept. Default: your user data folder.",
        ),
    ] = None,
    password_file: Annotated[
        Path | None, option("A file with the password to ask for; or set VARPRISM_PASSWORD.")
    ] = None,
    sign_on_proxy: Annotated[
        str | None,
        option("Trust, and answer only, your company's sign-on proxy at this IP address."),
    ] = None,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Let nobody change a study.")
    ] = False,
    sign_on_header: Annotated[
        str | None,
        option("Require this header, in which the sign-on proxy names the signed-in user."),
    ] = None,
) -> None:
    """Open the dashboard."""
    from components.access import Policy
    from components.core.analysis import open_study
    from components.shell.application import create_app
    from components.shell.serving import policy_on, run

    asked = Policy.from_environment(
        password_file=password_file,
        sign_on_proxy=sign_on_proxy,
        read_only=read_only,
        sign_on_header=sign_on_header,
    )
    access = policy_on(host, asked, say)
    if study:
        open_study(study)
    server = create_app(study, data_dir=data_dir, access=access).server
    run(server, host, port, open_browser=browser, say=say)


def serve_from_arguments() -> None:
    """Run `serve` alone, on the process's arguments."""
    command = new_command()
    command.command()(serve)
    run_command(command, None, "varprism serve")
