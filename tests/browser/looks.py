"""Faults of layout that a script can see, and studies that provoke them."""

import pandas as pd

from benchmarks.common import made_up_returns

FACTORS = {
    "Stock market": "market",
    "Jet fuel, US Gulf Coast spot price": "commodity",
    "Brent crude oil": "commodity",
    "Natural gas (Henry Hub)": "commodity",
    "Aluminium": "commodity",
    "Euro": "currency",
    "Japanese yen": "currency",
    "Pound sterling": "currency",
    "Trade-weighted dollar, emerging markets": "currency",
    "Ten-year government bonds": "rates",
    "Investment-grade corporate bonds": "rates",
    "Carbon allowances": "other",
}
_FIRMS = ("Consolidated Intercontinental Airways Holdings {}", "Air {}", "Northern Freight {}")
_STEPS = {"daily": "B", "monthly": "ME"}
_FAULTS = """() => {
    const found = [], root = document.documentElement;
    if (root.scrollWidth > root.clientWidth) found.push("the page scrolls sideways");
    // The corners of a text, which may be turned, without the space above and below its letters.
    const corners = (text) => {
        const box = text.getBBox(), turn = text.getScreenCTM();
        const [top, bottom, right] = [box.y + 2.5, box.y + box.height - 2.5, box.x + box.width];
        return [[box.x, top], [right, top], [right, bottom], [box.x, bottom]].map(
            ([x, y]) => new DOMPoint(x, y).matrixTransform(turn));
    };
    const apart = (a, b) => [0, 1, 2, 3].some((side) => {
        const [p, q] = [a[side], a[(side + 1) % 4]];
        return b.every((r) => (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x) <= 0);
    });
    for (const block of document.querySelectorAll(".blocks > [id]:not([data-state=hidden])")) {
        const say = (fault) => found.push(`${block.id}: ${fault}`);
        for (const part of [block, ...block.querySelectorAll(".table, .card")]) {
            const extra = part.scrollWidth - part.clientWidth;
            if (extra > 1) say(`${extra} pixels too wide`);
        }
        const plot = block.querySelector(".js-plotly-plot");
        if (!plot?.offsetParent) {
            const filled = block.querySelector(".block-body, .stats").textContent;
            if (!filled && !block.querySelector(".block-controls > *")) say("empty");
            continue;
        }
        const frame = plot.getBoundingClientRect();
        const texts = [...plot.querySelectorAll("text")]
            .filter((text) => text.textContent.trim() && text.getBBox().width
                && getComputedStyle(text).opacity !== "0")
            .map((text) => [text.textContent, corners(text)]);
        texts.forEach(([name, own], place) => {
            if (own.some(({x, y}) => x < frame.left - 1 || x > frame.right + 1
                || y < frame.top - 1 || y > frame.bottom + 1)) say(`"${name}" is cut off`);
            for (const [other, theirs] of texts.slice(0, place))
                if (!apart(own, theirs) && !apart(theirs, own)) say(`"${name}" is on "${other}"`);
        });
    }
    return found;
}"""


def faults(page):
    """Sideways scroll, empty cards, and text in charts that overlaps or is cut off."""
    return page.evaluate(_FAULTS)


def awkward_study(folder, firms, factors, dates, frequency="daily"):
    """A made-up study with long names, where two firms in three have a market value."""
    names = [_FIRMS[place % 3].format(place + 1) for place in range(firms)]
    prices = 100 * (1 + made_up_returns(firms, factors, dates)).cumprod()
    prices.columns = [*names, *list(FACTORS)[:factors]]
    prices.index = pd.date_range(end="2024-12-31", periods=dates, freq=_STEPS[frequency])
    folder.mkdir(parents=True, exist_ok=True)
    prices.to_csv(folder / "prices.csv", index_label="date", float_format="%.6g")
    lines = [f'format = 1\nname = "Awkward"\ncurrency = "CHF"\nfrequency = "{frequency}"\n[series]']
    lines += [f'"{name}" = {{ file = "prices.csv", column = "{name}" }}' for name in prices]
    for name in prices.columns[firms:]:
        lines += [f'[[factors]]\nname = "{name}"\nseries = "{name}"\ncategory = "{FACTORS[name]}"']
    for place, name in enumerate(names):
        lines += [f'[[firms]]\nname = "{name}"\nseries = "{name}"']
        if place % 3 < 2:
            lines.append(f"market_value = {2.345e11 / (place + 1) ** 2}")
    (folder / "study.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "study.toml"
