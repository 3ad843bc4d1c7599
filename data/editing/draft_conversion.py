"""A saved study to a draft, and a draft back to a study or to what it still lacks."""

from collections.abc import Iterator
from typing import Any

from data import indices
from data.editing.draft import Draft, Row, measure
from data.editing.draft_currencies import currency_problems
from data.errors import DataError, suggest
from data.storage.library import slug
from data.study.fields import LONGEST_NAME
from data.study.scenarios_events_limits import follow_factors, follow_renames
from data.study.schema import Answers, StudySpec
from data.study.study_file import validate_study

_EDITED = {"file", "column", "divided_by", "kind", "unit", "invert"}


def from_spec(spec: StudySpec) -> Draft:
    """A draft that `to_spec` turns back into the same study."""
    own = {"name", "currency", "frequency", "week_ends"}
    tables = {"format", "files", "series", "exchange_rates", "factors", "firms", "risk_free"}
    draft = Draft(
        **spec.model_dump(include=own),
        former_currency=spec.currency,
        saved_codes=[spec.currency, *spec.exchange_rates],
        files={each.file: spec.files.get(each.file, Answers()) for each in spec.series.values()},
        other_files={f: each for f, each in spec.files.items() if f not in spec.series_file_names},
        rest=spec.model_dump(mode="json", exclude=own | tables, exclude_defaults=True),
    )

    def add(key: str, **fields: Any) -> None:
        series = spec.series[key]
        draft.add_row(
            key=key,
            former_name=fields["name"] if fields.get("role") in ("firm", "factor", "local") else "",
            **series.model_dump(include={"file", "column", "invert"}),
            divided_by=series.divided_by or "",
            measure=measure(series.kind, series.unit),
            series=series.model_dump(mode="json", exclude=_EDITED, exclude_defaults=True),
            **fields,
        )

    def rate(key: str, code: str) -> dict[str, Any]:
        if not code:
            return {}
        pair = (spec.currency, code) if spec.series[key].invert else (code, spec.currency)
        return {"currency": code, "converts_into": spec.currency, "saved_pair": pair}

    for firm in spec.firms:
        shown = firm.model_dump(
            include={"name", "country", "currency", "market_value"}, exclude_none=True
        )
        edited = {*shown, "series", "shares", "shares_scale"}
        use = firm.model_dump(mode="json", exclude=edited, exclude_defaults=True)
        number = firm.shares * firm.shares_scale if isinstance(firm.shares, float) else None
        add(firm.series, role="firm", **shown, valued_in=spec.currency, shares=number, use=use)
        if isinstance(firm.shares, str):
            owner = {"owner": firm.name, "former_owner": firm.name, "scale": firm.shares_scale}
            add(firm.shares, role="shares", name=f"{firm.name} shares"[:LONGEST_NAME], **owner)
    rates = dict(spec.exchange_rates)
    for factor in spec.factors:
        common = {"name": factor.name, "category": factor.category}
        if isinstance(factor.series, str):
            codes = [code for code, key in rates.items() if key == factor.series]
            code = codes[0] if codes and factor.category == "currency" else ""
            rates.pop(code, None)
            add(factor.series, role="factor", **rate(factor.series, code), **common)
            continue
        for key in dict.fromkeys(factor.series.values()):
            countries = [country for country, each in factor.series.items() if each == key]
            add(key, role="local", country=", ".join(countries), **common)
    for code, key in rates.items():
        add(key, role="exchange_rate", name=f"{code} exchange rate", **rate(key, code))
    if spec.risk_free:
        add(spec.risk_free, role="risk_free", name="Risk-free rate")
    in_use = {row.key for row in draft.rows}
    for key, series in spec.series.items():
        if key not in in_use:
            add(key, name=series.column)
    return draft


def to_spec(draft: Draft) -> StudySpec:
    """The study that a draft describes. A `DataError` names the first thing that it still lacks."""
    if problem := next(_problems(draft), None):
        raise DataError(problem)
    series: dict[str, dict[str, Any]] = {}
    rates, firms, counts, risk_free = {}, [], {}, None
    factors: list[dict[str, Any]] = []
    reserved = {row.key for row in draft.rows}
    for row in draft.rows:
        if row.role == "unused" and not row.key:
            continue
        key = _register(row, series, reserved)
        if code := row.converts:
            rates[code] = key
        if row.role == "firm":
            given = {
                "country": row.country,
                "currency": row.currency,
                "market_value": row.market_value,
                "shares": row.shares,
            }
            optional = {name: value for name, value in given.items() if value not in ("", None)}
            firms.append({"name": row.name, "series": key, **optional, **row.use})
        elif row.role == "shares":
            counts[_owner(draft, row)] = {"shares": key, "shares_scale": row.scale}
        elif row.role == "risk_free":
            risk_free = key
        elif row.role == "factor":
            factors.append({"name": row.name, "category": row.category, "series": key})
        elif row.role == "local":
            _add_local_series(factors, row, key)
    firms = [firm | counts.get(firm["name"], {}) for firm in firms]
    factor_names = {factor["name"] for factor in factors}
    firms = [follow_factors(firm, _renames(draft), factor_names) for firm in firms]
    used = {each["file"] for each in series.values()}
    answers = {file: each for file, each in draft.files.items() if each != Answers()}
    table = {
        "format": 1,
        **draft.model_dump(include={"name", "currency", "frequency", "week_ends"}),
        "files": draft.other_files | {f: each for f, each in answers.items() if f in used},
        "series": series,
        "exchange_rates": rates,
        "factors": factors,
        "firms": firms,
        "risk_free": risk_free,
        "indices": _indices(draft),
        "budgets": _budgets(draft),
    }
    rest = {key: value for key, value in draft.rest.items() if key not in table}
    return validate_study(
        follow_renames(rest, _renames(draft)) | table, "The study cannot be saved yet"
    )


def _add_local_series(factors: list[dict[str, Any]], row: Row, key: str) -> None:
    """Let the series stand for its factor in the row's countries. A new factor is appended."""
    by_country = dict.fromkeys(_countries(row), key)
    for factor in factors:
        if factor["name"] == row.name and isinstance(factor["series"], dict):
            factor["series"].update(by_country)
            return
    factors.append({"name": row.name, "category": row.category, "series": by_country})


def _renames(draft: Draft) -> dict[str, str]:
    return {row.former_name: row.name for row in draft.rows if row.former_name}


def _indices(draft: Draft) -> list[dict[str, Any]]:
    return [indices.renamed(each, _renames(draft)) for each in draft.rest.get("indices", ())]


def _budgets(draft: Draft) -> list[dict[str, Any]]:
    """A budget follows its firm to a new name. The words that it keeps of its files do not."""
    names = _renames(draft)
    return [
        budget | {"firm": names.get(budget.get("firm"), budget.get("firm"))}
        for budget in draft.rest.get("budgets", ())
    ]


def _owner(draft: Draft, row: Row) -> str:
    """The firm whose shares a row counts. The row follows a renamed firm, unless it was reassigned."""
    return _renames(draft).get(row.owner, row.owner) if row.owner == row.former_owner else row.owner


def _register(row: Row, series: dict[str, dict[str, Any]], reserved: set[str]) -> str:
    """Enter the row's series, and give its key. Rows that read alike share one."""
    # The editor hides both choices for a count, so whatever was proposed for it does not apply.
    is_count = row.role == "shares"
    kind, _, unit = ("price" if is_count else row.measure).partition(" ")
    entry = {"file": row.file, "column": row.column, "kind": kind, "unit": unit or None}
    entry |= {"invert": row.invert and not is_count, **row.series}  # type: ignore[dict-item]
    if row.divided_by:
        entry["divided_by"] = row.divided_by
    if row.key and series.get(row.key, entry) == entry:
        key = row.key
    else:
        stem = slug(row.name or row.column)
        key, number = stem, 1
        while key in series or key in reserved:
            number += 1
            key = f"{stem}-{number}"
    series[key] = entry
    return key


def _countries(row: Row) -> list[str]:
    return [country.strip() for country in row.country.split(",") if country.strip()]


def _problems(draft: Draft) -> Iterator[str]:
    """What is missing, in the editor's words and not the study file's."""
    roles = {row.role for row in draft.rows}
    if not draft.name or not draft.currency:
        yield "Give the study a name and a reporting currency."
    needs_a_share = "firm" in roles or not draft.rest.get("budgets")
    if needs_a_share and "firm" not in roles:
        yield "No series has the role Firm. Give it to your share price."
    if needs_a_share and not roles & {"factor", "local"}:
        yield "There is no factor. Add one, such as fuel, a currency or a share index."
    rates = [row.converts for row in draft.rows if row.converts]
    local = [(row.name, c) for row in draft.rows if row.role == "local" for c in _countries(row)]
    for row in draft.rows:
        name = row.name or row.source
        if row.role in ("firm", "factor", "local") and not row.name:
            yield f"The series {name} needs a name."
        if row.role == "exchange_rate" and not row.currency:
            yield f"Say which currency {name} converts."
        if row.role == "local" and not _countries(row):
            yield f"Say which countries {name} stands for."
        if rates.count(row.converts) > 1:
            yield f"Two series convert {row.currency}. Keep one."
        if row.role == "local" and any(local.count((row.name, c)) > 1 for c in _countries(row)):
            yield f"Two series stand for {name} in the same country. Keep one."
    if sum(row.role == "risk_free" for row in draft.rows) > 1:
        yield "Two series have the role Risk-free rate. Keep one."
    yield from currency_problems(draft)
    yield from _member_problems(draft)


def _member_problems(draft: Draft) -> Iterator[str]:
    """Share counts and indices that name a firm which is not there."""
    firms = {row.name: row for row in draft.rows if row.role == "firm"}
    counted = {name for name, row in firms.items() if row.shares}
    for row in draft.rows:
        if row.role != "shares":
            continue
        owner = _owner(draft, row)
        if owner not in firms:
            yield f"Say which firm’s shares {row.column} counts. {suggest(owner, firms)}"
        if owner in counted:
            yield f"The shares outstanding of {owner} are given twice. Keep one number or series."
        counted.add(owner)
    saved = _indices(draft)
    known = {*firms, *(index["name"] for index in saved)}
    for index in saved:
        for name in (*index["members"], *index["holdings"]):
            if name not in known:
                yield (
                    f"{name} is part of {index['name']}, and is no longer a firm. Give it that role "
                    f"again, or remove {index['name']} under Indices and portfolios."
                )
