"""Taking what was entered on the budget editor's screen into its draft."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from components.core.actions import Request
from components.pages.data.budget import grids
from components.pages.data.budget.progress import Progress, parts_of
from components.text.typed_numbers import read_number
from data import DataError
from data.downloads.batch import download_each
from data.editing.budget import files, markets
from data.editing.budget.markets import SAME, Need
from data.editing.budget.work import Work
from data.editing.currencies import code_problem, typed_code
from data.editing.draft_budget import Source
from data.study.fields import LONGEST_NAME
from data.wording import count

NO_SHEET = "none"
_DATE_FORMS = ("%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d/%b/%Y", "%d/%B/%Y", "%b/%d/%Y", "%B/%d/%Y")


def source_key(source: Source | None) -> str:
    """A table's source as a choice in its list."""
    if source is None:
        return NO_SHEET
    return (
        sheet_key(source.file, source.reading.sheet)
        if source.origin == "dropped"
        else source.origin
    )


def sheet_key(file: str, sheet: str | None) -> str:
    return f"{file}|{sheet or ''}"


def remember(work: Work, request: Request) -> None:
    """Keep the answers that are not confirmed yet, so that drawing the screen again loses none."""
    budget = work.budget
    names = [name for name in request.fields if name.startswith(("query|", "market|"))]
    budget.entered = {name: request.text(name) for name in names}
    if isinstance(accepted := request.fields.get("accepted"), list):
        budget.accepted = [str(each) for each in accepted]


def take_tables(work: Work, request: Request) -> None:
    """The open grid's rows, and then the sheet that is chosen for each table."""
    budget = work.budget
    shown = {part: source_key(budget.sources.get(part)) for part in parts_of(work)}
    budget.decimal = request.text("decimal") or budget.decimal
    if budget.editing and (rows := request.rows(budget.editing)) is not None:
        grids.take_rows(work, budget.editing, rows)
        if source_key(budget.sources.get(budget.editing)) != shown[budget.editing]:
            budget.edited_sheets.append(shown[budget.editing])
    for part in shown:
        chosen = request.text(f"source|{part}")
        if chosen in ("", shown[part]):
            continue
        file, _, sheet = chosen.partition("|")
        if file in budget.table_files:
            files.use_sheet(work, part, file, sheet or None)
        elif chosen == "carried" and part in budget.carried:
            budget.sources[part] = budget.carried[part]
        elif chosen == NO_SHEET:
            budget.sources.pop(part, None)
        else:
            raise DataError("That sheet is no longer in the draft. Reload the page.")
        budget.typed.pop(part, None)


def take_description(work: Work, request: Request) -> None:
    draft, budget, given = work.bench.draft, work.budget, request.fields
    for name in ("name", "budget_name"):
        if len(request.text(name)) > LONGEST_NAME:
            raise DataError(f"A name has at most {LONGEST_NAME} characters. Shorten it.")
    if "name" in given:
        draft.name = request.text("name")
    if "budget_name" in given:
        budget.name = request.text("budget_name")
    if "as_of" in given:
        budget.as_of = _date(request.text("as_of"))
    if "firm" in given and work.saved:
        firms = [firm.name for firm in work.saved.firms]
        budget.firm = request.text("firm") if request.text("firm") in firms else ""
    if "currency" in given and not work.saved:
        code = typed_code(request.text("currency"))
        if code and (problem := code_problem(code)):
            raise DataError(problem)
        if code != draft.currency:
            # A rate is given in the reporting currency, so each is asked for again.
            draft.currency, budget.exchange_rates = code, {}
            budget.reopened = [name for name in budget.reopened if name in work.markets]


def _date(text: str) -> datetime.date | None:
    if not text:
        return None
    slashed, dates = re.sub(r"[-.,\s]+", "/", text), set()
    for form in _DATE_FORMS:
        with suppress(ValueError):
            dates.add(datetime.datetime.strptime(slashed, form).date())
    if len(dates) > 1:
        either = " or ".join(f"{date.day} {date:%b %Y}" for date in sorted(dates))
        raise DataError(f"“{text}” can be read in two ways. Write {either}.")
    if not dates or not 1900 <= min(dates).year < 2200:
        raise DataError(f"“{text[:30]}” is not a date. Write it as 31 Dec 2025.")
    return dates.pop()


def take_answers(work: Work, progress: Progress) -> list[str]:
    """Keep each answer that was given or changed. Gives a sentence if some are still missing."""
    unanswered = 0
    for query in progress.queries:
        value = work.budget.entered.pop(f"query|{query.id}", "")
        if value and value != query.answer:
            files.answer(work, query, value)
        elif query.answer is None:
            unanswered += 1
    return [f"Answer {count(unanswered, 'more question')} on the tables."] if unanswered else []


def take_markets(work: Work, progress: Progress, report: Callable[[str], None]) -> list[str]:
    """Give each market the prices that were chosen for it. Gives a sentence on each that failed."""
    entered = work.budget.entered
    chosen = {need.name: entered.get(f"market|source|{need.name}", "") for need in progress.needs}
    offers = [need.offer(chosen[need.name]) for need in progress.needs]
    online = [offer.series.download for offer in offers if offer and offer.needs_download]
    found, failed = download_each([(each.service, each.id) for each in online if each], report)
    problems = list(dict.fromkeys(failed.values()))
    if problems:
        problems.append("Try again, or drop a file of those prices.")
    for need in progress.needs:
        try:
            market = _settle(work, need, chosen[need.name], found)
        except DataError as error:
            problems.append(str(error))
            continue
        if market not in work.kinds:
            continue
        work.budget.reopened = [name for name in work.budget.reopened if name != need.name]
        if market.casefold() != need.name.casefold():
            markets.take_for(work, need.name, market, progress.tables, progress.about_markets)
    return problems


def _settle(work: Work, need: Need, key: str, found: Mapping[tuple[str, str], Any]) -> str:
    """Apply one choice, and give the market that the name now stands for, or ""."""
    if key.startswith(SAME):
        return key.removeprefix(SAME)
    if (offer := need.offer(key)) is None:
        raise DataError(f"Choose where the prices of {need.name} come from.")
    series, entered = offer.series, work.budget.entered
    unit = entered.get(f"market|unit|{need.name}") or offer.price_unit
    if offer.needs_download and series.download:
        if (download := found.get((series.download.service, series.download.id))) is None:
            return ""
        series, unit = markets.downloaded(work, series, download), offer.price_unit
    density = None
    if text := entered.get(f"market|density|{need.name}"):
        density = read_number(text)
        if density is None or not 0 < density < math.inf:
            raise DataError(f"Give the barrels in a tonne of {need.name} as a number, such as 7.9.")
    markets.supply(work, need, series, unit, density)
    return need.code or need.name
