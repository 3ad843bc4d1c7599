"""A budget's draft together with the study that it goes into, and the study that the two give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from data.downloads.services import SERVICES
from data.editing.draft_budget import BudgetDraft
from data.editing.workbench import Workbench
from data.errors import DataError
from data.reading import Table
from data.storage.files import inside, read_bytes
from data.storage.library import Entry
from data.storage.loading import build_study
from data.storage.stored_names import plain_name
from data.study import Study
from data.study.schema import FORMAT, Answers, SeriesSpec, StudySpec
from data.study.study_file import validate_study
from data.study.treasury_schema import TABLES, BudgetSpec, MarketSpec
from data.treasury.parts import table_of
from data.treasury.versions import stacked, with_comments_moved, without_version


@dataclass(frozen=True)
class Work:
    bench: Workbench
    budget: BudgetDraft
    read: Callable[[bytes, str, Answers | None], Table]
    """`read_table`, behind the caller's cache."""
    entry: Entry | None = None
    """The study that the budget goes into, unless that is a new one."""
    saved: StudySpec | None = None
    revision: str = ""

    @property
    def currency(self) -> str:
        return self.saved.currency if self.saved else self.bench.draft.currency

    @property
    def series(self) -> dict[str, SeriesSpec]:
        return (self.saved.series if self.saved else {}) | self.budget.series

    @property
    def markets(self) -> dict[str, MarketSpec]:
        saved = {market.name: market for market in self.saved.markets} if self.saved else {}
        return saved | self.budget.markets

    @property
    def exchange_rates(self) -> dict[str, str]:
        return (self.saved.exchange_rates if self.saved else {}) | self.budget.exchange_rates

    @property
    def market_series(self) -> dict[str, str]:
        """The key of each market's series, as `data.treasury.budgets.market_series` will give it."""
        series = self.series
        return {name: market.series for name, market in self.markets.items()} | {
            code: key
            for code, key in self.exchange_rates.items()
            if series[key].kind == "price" and code != self.currency
        }

    @property
    def kinds(self) -> dict[str, str]:
        """Whether each market is a commodity, a rate or a currency. The reporting one is listed."""
        kinds = dict.fromkeys([*self.market_series, self.currency], "currency")
        for name, market in self.markets.items():
            kinds[name] = "rate" if self.series[market.series].kind == "yield" else "commodity"
        return kinds

    def content(self, file: str) -> bytes:
        if self.entry is None or file in self.bench.draft.files:
            return self.bench.content(file)
        return read_bytes(inside(self.entry.path.parent, file))

    def label(self, file: str) -> str:
        """What the user calls a file."""
        for series in self.series.values():
            if series.file == file and (source := series.download) and source.service in SERVICES:
                return f"{source.id} from {SERVICES[source.service].label}"
        return self.bench.draft.labels.get(file) or plain_name(file)

    def history(self, file: str) -> Table:
        """A file of prices by date."""
        return self.read(self.content(file), self.label(file), self._answers.get(file))

    @property
    def _answers(self) -> dict[str, Answers]:
        given = {
            f: answers for f, answers in self.bench.draft.files.items() if answers != Answers()
        }
        return (self.saved.files if self.saved else {}) | given

    def spec(self, *, replacing: bool = False) -> StudySpec:
        """The study with the budget as its newest version, or ``replacing`` the former one."""
        budgets = stacked(self.saved.budgets if self.saved else (), self._version())
        keys = {"format": FORMAT, "name": self.bench.draft.name, "frequency": "weekly"}
        if self.saved:
            keys = self.saved.model_dump()
        used = {*self.market_series.values(), *(self.saved.series if self.saved else ())}
        series = {key: each for key, each in self.series.items() if key in used}
        files = {each.file for each in series.values()}
        files |= self.saved.budget_file_names if self.saved else set()
        keys |= {
            "currency": self.currency,
            "files": {file: each for file, each in self._answers.items() if file in files},
            "series": series,
            "exchange_rates": self.exchange_rates,
            "markets": list(self.markets.values()),
            "budgets": budgets,
        }
        spec = validate_study(keys, "The budget cannot be saved yet")
        if not self.follows_former:
            return spec
        retired = budgets[-1]["name"]
        if replacing:
            return without_version(spec, retired)
        return with_comments_moved(spec, {self.budget.name: retired})

    @property
    def follows_former(self) -> bool:
        """Whether it is the next version of a saved budget. Under another name it stands alone."""
        return self.budget.former is not None and self.budget.former.name == self.budget.name

    def _version(self) -> BudgetSpec:
        budget = self.budget
        budgets = self.saved.budgets if self.saved else ()
        present = next((each for each in budgets if each.name == budget.name), None)
        if present and not self.follows_former:
            raise DataError(
                f"The study already has a budget called {budget.name}. Choose another name, or "
                "drop the files on that budget on the Data page to make its next version."
            )
        if present and budget.former and _tables_of(present) != _tables_of(budget.former):
            raise DataError(
                f"{budget.name} was changed elsewhere after this draft was begun. Give this one "
                "another name to keep both, or start again from the Data page."
            )
        # Trades that are being considered were priced for their own date.
        is_same_day = present and present.as_of == budget.as_of
        first = {part: source for part, source in budget.sources.items() if part in TABLES}
        further = [
            {"table": table_of(part), "file": source.file, "reading": source.reading}
            for part, source in budget.sources.items()
            if part not in first
        ]
        return BudgetSpec.model_validate(
            {
                "name": budget.name,
                "as_of": budget.as_of,
                "firm": budget.firm or None,
                "reading": {table: source.reading for table, source in first.items()},
                "further": further,
                "reviewed": True,
                "scenarios": present.scenarios if present and is_same_day else (),
                **{table: source.file for table, source in first.items()},
            }
        )

    def study(self, spec: StudySpec) -> Study:
        """The study as it will load once it is saved."""
        study = build_study(Path(), spec, self.history, "unsaved")
        files = {source.file: self.content(source.file) for source in self.budget.sources.values()}
        return replace(study, budget_files=files)

    def files(self, spec: StudySpec) -> dict[str, bytes]:
        """What `Library.save` needs. A file that the study had lost stays lost."""
        kept = self.entry.files(missing_ok=True) if self.entry else {}
        added = spec.file_names & self.bench.draft.files.keys()
        return kept | {file: self.bench.content(file) for file in added}


def _tables_of(budget: BudgetSpec) -> dict:
    return budget.model_dump(exclude={"scenarios", "previous"})
