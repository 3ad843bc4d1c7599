"""What the recommended hedge promised and delivered, for each firm of the studies given.

Run it as ``python -m benchmarks.hedge_advice STUDY...``. Each firm is in its own currency.
"""

import sys

import pandas as pd

import analytics
from analytics.settings import PRESETS
from data import Study, align, load_study
from data.study.business import business_of, in_own_currency


def record(study: Study, firm: str, preset: str) -> dict[str, float]:
    aligned, business = align(in_own_currency(study, firm), firm), business_of(study, firm)
    result = analytics.component_var(
        aligned.returns,
        firm,
        market=aligned.markets,
        settings=analytics.Settings.preset(preset),
        daily=aligned.daily,
    )
    found = analytics.recommend_hedge(
        analytics.outlook(result),
        buys=business.buys,
        sells=business.sells,
        interest=aligned.interest,
    )
    if found.record is None:
        return {}
    return {
        "promised": found.promised,
        "delivered": found.record.volatility_change,
        "riskier": found.record.volatility_change > 0,
        "recommended": found.verdict == "recommended",
    }


def main(paths: list[str]) -> None:
    rows = {}
    for study in map(load_study, paths):
        for preset in PRESETS.keys() - {"paper"}:
            firms = pd.DataFrame([record(study, firm, preset) for firm in study.firms])
            rows[study.spec.name, preset] = firms.astype(float).mean()
    sys.stdout.write(f"{pd.DataFrame(rows).T.sort_index().round(4)}\n")


if __name__ == "__main__":
    main(sys.argv[1:])
