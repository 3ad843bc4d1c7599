"""Reading a draft's files, and turning what is proposed for them into rows."""

import hashlib
from contextlib import suppress

from components.core.cache import cached
from data import DataError
from data.downloads.known import recognise
from data.editing.currencies import Pair
from data.editing.draft import Draft, Role, Row, measure
from data.editing.draft_rates import add_rate
from data.editing.proposals import Proposal, propose
from data.editing.rate_tables import find_rate_table, quotient_pair
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile, Table, read_table
from data.study.fields import LONGEST_NAME
from data.study.schema import Answers

# If a file has more candidate factors than this, they start unused, and the user picks among them.
_MOST_FACTORS_TAKEN = 6


def read(content: bytes, label: str, answers: Answers | None) -> Table:
    key = hashlib.sha256(content).digest(), label, answers
    return cached(key, lambda: read_table(content, label, answers))


def table_of(bench: Workbench, file: str) -> Table:
    return read(bench.content(file), bench.label(file), bench.draft.files[file])


def survey(bench: Workbench, file: str) -> list[Proposal]:
    """The proposals for a file's columns. Its table of rates, if any, is noted in the draft."""
    proposals = propose(table_of(bench, file), bench.label(file))
    pairs = {each.column: each.pair for each in proposals if each.preferred and each.pair}
    if rates := find_rate_table(pairs):
        bench.draft.rate_tables[file] = rates
    return proposals


def propose_rows(bench: Workbench, file: str) -> None:
    """Give a file that has no rows one for each instrument, but none for a long table of rates."""
    draft = bench.draft
    try:
        proposals = survey(bench, file)
    except AmbiguousFile:
        return  # The editor asks, and the answer leads back here.
    if any(row.file == file for row in draft.rows):
        return
    preferred = [each for each in proposals if each.preferred] or proposals[:1]
    rates = draft.rate_tables.get(file)
    if rates and rates.is_folded:
        preferred = [each for each in preferred if not rates.code_of(each.column)]
    factors = [each for each in preferred if each.role != "firm"]
    # An exchange rate starts as a factor too, until the user says that a firm's price needs it.
    factor_role: Role = "unused" if len(factors) > _MOST_FACTORS_TAKEN else "factor"
    for each in preferred:
        role: Role = "firm" if each.role == "firm" else factor_role
        if each.pair and _has_factor(draft, each.pair):
            role = "unused"  # The same rate twice, either way round, could not be told apart.
        add_proposed(draft, file, each, role)


def _has_factor(draft: Draft, pair: Pair) -> bool:
    return any(row.role == "factor" and row.pair in (pair, pair[::-1]) for row in draft.rows)


def add_proposed(draft: Draft, file: str, proposal: Proposal, role: Role) -> None:
    rates = draft.rate_tables.get(file)
    if rates and (code := rates.code_of(proposal.column)):
        # The reporting currency's own column prices the table's base.
        add_rate(draft, file, rates.base if code == draft.currency else code, role)
        return
    row = draft.add_row(
        file=file,
        column=proposal.column,
        name="" if proposal.pair else proposal.name[:LONGEST_NAME],
        currency=proposal.currency,
        country=proposal.country,
        pair=proposal.pair,
        role=role,
        category="currency" if proposal.role == "exchange_rate" else proposal.category,
        measure=measure(proposal.kind, proposal.unit),
    )
    draft.orient(row)
    draft.name_apart(row)


def follow_former_names(bench: Workbench) -> None:
    """Give a stored study's columns the names that the reader gives them now."""
    for row in bench.draft.rows:
        with suppress(DataError):  # The editor says what is wrong with the file.
            names = table_of(bench, row.file).former_names
            row.column = names.get(row.column, row.column)
            row.divided_by = names.get(row.divided_by, row.divided_by)


def recall_pairs(bench: Workbench) -> None:
    """Find each exchange rate's two currencies again, since a study file does not store them.

    They come from the catalogue for a download, and else from the series' own file.
    """
    draft = bench.draft
    rates = [row for row in draft.rows if row.role == "exchange_rate" or row.category == "currency"]
    for file in dict.fromkeys(row.file for row in rates):
        quoted = {}
        with suppress(DataError):  # The editor says what is wrong with the file.
            quoted = {proposal.column: proposal.pair for proposal in survey(bench, file)}
        for row in rates:
            if row.file == file:
                draft.recall_pair(row, _pair_of(row, quoted))


def _pair_of(row: Row, quoted: dict[str, Pair | None]) -> Pair | None:
    if row.divided_by:
        return quotient_pair(quoted.get(row.column), quoted.get(row.divided_by))
    source = row.series.get("download")
    known = recognise(source["id"], source["service"]) if source else None
    return (known.pair if known else None) or quoted.get(row.column)
