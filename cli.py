"""The ``varprism`` command. Each command imports its work only when it runs, so ``--help`` is quick."""

import inspect
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from components.shell.terminal import StudyPath, new_command, option, run_command, say, serve

if TYPE_CHECKING:
    import pandas as pd


__all__ = ["main"]

command = new_command(
    "Where the risk in a share price comes from. Without a command, opens the dashboard."
)

Firm = Annotated[str | None, option("Default: the study's first.")]
AsOf = Annotated[str | None, option("The as-of date, such as 2020-03-25. Default: the latest.")]
OwnCurrency = Annotated[
    bool, typer.Option("--own-currency", help="Run what-ifs in the firm's listing currency.")
]
Firms = Annotated[list[str] | None, option("Only this firm; may be repeated.")]
BudgetName = Annotated[str | None, option("Default: the study's first.")]
BudgetDate = Annotated[
    str | None, option("A date from the budget's own on, or latest. Default: the budget's own.")
]
ReportDate = Annotated[
    str | None,
    option("Such as 2020-03-25, or latest. Default: a share's latest, and a budget's own."),
]


def _number_option(text: str) -> Any:
    def parse(typed: str) -> float:
        from components.text.typed_numbers import read_number

        if (value := read_number(typed)) is None:
            raise typer.BadParameter(f"{typed!r} is not a number. Write it as 0.95.")
        return value

    return typer.Option(help=text, show_default=False, parser=parse, metavar="NUMBER")


def _model_options(
    *,
    preset: Annotated[
        str | None, option("refined, calibrated or paper. Default: as the study, else calibrated.")
    ] = None,
    confidence: Annotated[
        float | None, _number_option("Confidence of the VaR. Default: 0.95.")
    ] = None,
    decay_regression: Annotated[
        float | None, _number_option("Exposure decay. Default: 0.99.")
    ] = None,
    decay_variance: Annotated[
        float | None, _number_option("Variance decay. Default: 0.94.")
    ] = None,
    mean: Annotated[str | None, option("zero or ew. Default: as the preset.")] = None,
    tail: Annotated[
        str | None, option("student-t, normal, fitted-q or filtered. Default: as the preset.")
    ] = None,
    horizon: Annotated[int | None, option("Periods ahead, up to a year. Default: 1.")] = None,
    residual_market: Annotated[
        bool, typer.Option(help="Purge the market of the other factors.")
    ] = True,
) -> None:
    """Never called: Typer reads options from a signature, and commands share this one."""


def _model_command(*without: str) -> Callable[[Any], Any]:
    """Register a command whose ``**options`` are the model's, but for those named."""

    def register(function: Any) -> Any:
        *own, _ = inspect.signature(function).parameters.values()
        shared = inspect.signature(_model_options).parameters.values()
        function.__signature__ = inspect.Signature(
            [*own, *(p for p in shared if p.name not in without)]
        )
        return command.command()(function)

    return register


@command.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        folder = os.environ.get("VARPRISM_DATA_DIR")
        serve(data_dir=Path(folder) if folder else None)


command.command()(serve)


@_model_command()
def results(
    study: StudyPath = None,
    firm: Firms = None,
    **options: Any,
) -> None:
    """Print exposures, volatilities and the split of VaR for every date, as CSV."""
    from components.shell import share_commands

    _print(share_commands.results(study, firm, options))


@_model_command("confidence", "horizon", "residual_market")
def backtest(
    study: StudyPath = None,
    model: Annotated[
        list[str] | None,
        option("Such as garch, or all; may be repeated. Default: component and riskmetrics."),
    ] = None,
    firm: Firms = None,
    confidence: Annotated[
        float | None, _number_option("A level to test beside the usual four.")
    ] = None,
    window: Annotated[
        int | None, option("Periods that windowed methods look back. Default: 500.")
    ] = None,
    **options: Any,
) -> None:
    """Print how often VaR was breached out of sample, as CSV."""
    from components.shell import share_commands

    options |= {"confidence": confidence, "window": window}
    _print(share_commands.backtest(study, model, firm, options))


@command.command()
def read(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or zip.", metavar="FILE")],
    dates: Annotated[
        Literal["day-first", "month-first", "year-first"] | None,
        option("The order in a date such as 01/02/03."),
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, option("The decimal mark, where 1,234 leaves it open.")
    ] = None,
    duplicates: Annotated[
        Literal["first", "last"] | None, option("Which to keep of two values for one date.")
    ] = None,
    encoding: Annotated[str | None, option("The text's encoding, such as cp1250.")] = None,
    times: Annotated[
        Literal["nearest-day"] | None, option("Count each time from noon on as the next day.")
    ] = None,
) -> None:
    """Print every series found in a data file, as CSV."""
    from data.reading import AmbiguousFile, read_table
    from data.storage.files import read_bytes
    from data.study.schema import Answers

    if encoding is not None and not 0 < len(encoding.strip()) <= 100:
        raise typer.BadParameter("name one such as utf-8 or cp1252.", param_hint="--encoding")
    answers = Answers(
        dates=dates, decimal=decimal, duplicates=duplicates, encoding=encoding, times=times
    )
    try:
        table = read_table(read_bytes(file), file.name, answers)
    except AmbiguousFile as error:
        raise error.with_cure("--{key} {value}") from None
    for note in table.notes:
        say(note)
    _print(table.frame.reset_index())


@command.command()
def refresh(
    study: Annotated[Path, typer.Argument(help="A study's TOML file or folder.", metavar="STUDY")],
) -> None:
    """Download a study's online series again. A series that fails keeps its old data."""
    from data.downloads.refresh import refresh_study
    from data.storage.loading import find_study_file

    report = refresh_study(find_study_file(study), say)
    for key, reason in report.failed.items():
        say(f"{key} keeps its old data. {reason}")
    total = len(report.updated) + len(report.failed)
    say(f"Updated {len(report.updated)} of {total} series.")
    if report.failed:
        raise typer.Exit(2)


@_model_command()
def hedge(
    study: StudyPath = None,
    firm: Firm = None,
    ratio: Annotated[list[str] | None, option('Such as "Jet fuel=0.7"; may be repeated.')] = None,
    date: AsOf = None,
    own_currency: OwnCurrency = False,
    **options: Any,
) -> None:
    """Print the split of VaR before and after a hedge, as CSV. Without a ratio, also advise one."""
    from components.shell import share_commands

    view = share_commands.view_of(study, firm, date, options, own_currency=own_currency)
    _print(share_commands.hedge(view, ratio))


@_model_command()
def report(
    output: Annotated[Path, typer.Option("--output", "-o", help="A .pptx, .xlsx or .html file.")],
    study: StudyPath = None,
    firm: Firm = None,
    budget: Annotated[str | None, option("Default: the first that belongs to the firm.")] = None,
    date: ReportDate = None,
    template: Annotated[
        Path | None, option("The company's .pptx or .potx. Default: the study's, if it has one.")
    ] = None,
    own_currency: OwnCurrency = False,
    **options: Any,
) -> None:
    """Write the results of a firm and its budget as a deck, a workbook or a web page."""
    from components import reports
    from components.shell.share_commands import view_of
    from data.storage.files import read_bytes, write_atomically

    if (suffix := output.suffix.lower()[1:]) not in reports.TITLES:
        raise typer.BadParameter("end the name in .pptx, .xlsx or .html.", param_hint="--output")
    view = view_of(study, firm, date, options, own_currency=own_currency, budget=budget)
    design = read_bytes(template) if template else None
    write_atomically(output, reports.report(view, suffix, template=design))
    for note in (*view.notes(), f"Wrote {output}"):
        say(note)


@command.command()
def cashflow(
    study: StudyPath = None,
    budget: BudgetName = None,
    date: BudgetDate = None,
    months: Annotated[int, typer.Option(help="The months to measure, up to 36.")] = 12,
    year_end: Annotated[
        int | None, option("Measure the fiscal year that ends in this month, 1 to 12, instead.")
    ] = None,
    confidence: Annotated[
        float | None, _number_option("Confidence of the CFaR. Default: 0.95.")
    ] = None,
) -> None:
    """Print a budget's cash flow at risk and its sensitivities by market, as CSV."""
    from components.shell.treasury_commands import cash_flow_table

    _print(cash_flow_table(study, budget, date, months, year_end, confidence))


@command.command()
def cover(
    study: StudyPath = None,
    budget: BudgetName = None,
    date: BudgetDate = None,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with status 1 if a month is outside policy.")
    ] = False,
) -> None:
    """Print each month's hedge cover beside the policy's band, as CSV."""
    from components.shell.treasury_commands import cover_table, report_breaches

    table = cover_table(study, budget, date)
    _print(table)
    if check and report_breaches(table):
        raise typer.Exit(1)


def _print(table: "pd.DataFrame") -> None:
    # As bytes, so that names survive a console or a pipe that is not set to UTF-8.
    sys.stdout.buffer.write(table.to_csv(index=False, lineterminator="\n").encode())
    sys.stdout.flush()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the ``varprism`` command, as the shell would.

    Parameters
    ----------
    arguments
        What follows ``varprism``, such as ``["results", "--firm", "Acme"]``. By default the
        process's own arguments.

    Raises
    ------
    SystemExit
        Always: with status 0 on success, with 1 if ``cover --check`` finds a breach of policy,
        and with 2 after one message on a user's mistake.
    """
    run_command(command, arguments, "varprism")


if __name__ == "__main__":
    main()
