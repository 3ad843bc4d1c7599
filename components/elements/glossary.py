"""The terms of the trade in plain words, and how to find them in a text."""

import re
from functools import lru_cache

# A term's spellings, in any case, are divided by "|".
_ENTRIES = {
    # Risk
    "Value at Risk|VaR": "The loss that is exceeded only rarely: at 95% confidence, one time in "
    "twenty. It is not the worst case.",
    "Expected shortfall": "The average loss on the occasions when VaR, or cash flow at risk, is "
    "exceeded.",
    "Component VaR": "The part of VaR that comes from one source; the parts add up to the total. "
    "Also the name of the method that splits it so.",
    "Component ES|Part of shortfall": "The part of expected shortfall that comes from one source.",
    "Marginal VaR": "How fast VaR changes with an exposure. Tables and charts give it per 0.1.",
    "Incremental VaR": "How much VaR would fall without this exposure. These do not add up.",
    "Upside VaR": "The gain that is exceeded as rarely as VaR is on the side of losses.",
    "VaR alone": "The VaR of this holding if nothing else were held.",
    "Diversification": "Holdings seldom all fall at once, so together they risk less than the sum "
    "of their VaRs.",
    "Firm-specific": "What the factors and the sector do not explain: the firm’s own news, and any "
    "factor that the study leaves out.",
    "Cash flow at risk|CFaR": "How far the budget’s cash could fall short of what is now expected: "
    "at 95% confidence, it falls further one time in twenty. It is about cash, not the share price.",
    # The model
    "Exposure|Exposures|Betas": "How many percent the share moves when the factor moves 1%.",
    "Volatility": "The size of a typical move in one period: the standard deviation of the return.",
    "Standard deviation": "The size of a typical move away from the average.",
    "Correlation|Correlations": "How closely two things move together, from −1 (always opposite) "
    "through 0 (unrelated) to 1 (always together).",
    "R²": "The part of the variation in the share’s return that the factors explain.",
    "Residual market": "The market’s move less what the other factors explain of it. A factor is "
    "then also credited with what it does to the share through the market.",
    # Settings
    "Confidence": "How often the loss should stay within VaR. A higher one looks at rarer, larger "
    "losses.",
    "Horizon": "How far ahead the loss is measured.",
    "Decay|Decays": "The weight of each period against the next newer one. Lower forgets faster.",
    "Exposure decay": "How long the exposures remember. Lower follows a change sooner; higher is "
    "steadier.",
    "Variance decay": "How long volatilities and correlations remember. Lower follows a storm "
    "sooner; higher is steadier.",
    "Half-life": "The age at which a period counts half as much as the latest one.",
    # Hedging
    "Hedge ratio": "The part of an exposure that a hedge removes: 100% removes all of it.",
    "Notional": "The amount that a contract is written on. It is not what the contract costs.",
    "Forwards": "Contracts that fix a price today for a later date. They remove gains and losses "
    "alike.",
    "Collar|Collars": "One option bought and another sold to pay for it. It limits the loss and "
    "gives up the gain beyond a point.",
    "Strike": "The price from which an option starts to pay.",
    "Implied volatility": "The yearly volatility at which the option is priced.",
    "Blended price": "The price of the whole volume: the hedged price on the part that is covered, "
    "and the forward on the rest.",
    "Proxy|Proxies": "A hedge in one market that stands in for another, such as crude for jet fuel.",
    "Basis risk": "The risk that a proxy leaves, because the two prices do not move as one.",
    "Basis points": "Hundredths of a percent.",
    "Brute force": "VaR computed afresh with the position a little larger and a little smaller.",
    # Backtests
    "Backtest": "A replay of history that sets each forecast, made from earlier data only, against "
    "what happened next.",
    "Breach|Breaches": "A period whose loss went beyond the VaR forecast, or a date on which a "
    "limit was passed. A sound 95% VaR is breached about one time in twenty.",
    "Model check": "Whether VaR was exceeded about as often as it promised.",
    "p-value|p-values": "How often chance alone would give a result at least this unusual. Below "
    "0.05, chance is a poor explanation.",
    "Robust p-value": "A p-value that allows for calm and stormy spells.",
    "t-value|t-values": "An estimate divided by its uncertainty. Between −2 and 2 it is not "
    "distinguishable from zero.",
    "RiskMetrics": "The benchmark: VaR from the share’s own recent volatility and the normal law, "
    "with no factors.",
    "Binomial test": "Asks how likely this number of breaches is if the VaR is right.",
    "Kupiec’s test": "Asks whether the rate of breaches differs from the promised one by more than "
    "chance.",
    "Basel traffic light": "The bank supervisors’ check of recent breaches: green is acceptable, "
    "yellow doubtful and red too many.",
    "Independence test": "Asks whether one breach makes another in the next period likelier.",
    "Conditional coverage test": "Tests the rate of breaches and their independence together.",
    "Time to first failure": "Asks whether the first breach came implausibly early or late.",
    "Acerbi and Szekely’s test": "Tests whether the losses beyond VaR were as large as "
    "expected shortfall said.",
    "Quantile loss": "A score for VaR forecasts that charges for breaches and for needless "
    "caution. Lower is better.",
    "Diebold-Mariano": "Tests whether one method’s errors are smaller than another’s by more than "
    "chance.",
    # Tails
    "Normal law": "The bell curve. It makes very large moves rarer than markets do.",
    "Tsallis law": "A bell curve with a setting for how heavy its tails are.",
    "Tail weight": "How heavy the Tsallis law’s tails are. The normal law has 1.",
    "Skewness": "Below zero, large losses outweigh large gains.",
    "Kurtosis": "How heavy the tails are. The normal law has 3.",
    "Jarque-Bera": "Tests skewness and kurtosis against the normal law. Above 6 rejects it.",
    "Doornik-Hansen": "Tests skewness and kurtosis against the normal law, in small samples too.",
    "Box-Pierce": "Tests whether earlier returns help to foretell later ones.",
    "Square-root rule": "Stretches VaR by the square root of time: four periods, twice the loss.",
    "Variance ratio": "The variance over a horizon against what independent periods would give. "
    "Above 1 moves persist; below 1 they reverse.",
    "Divisor": "What an index’s total value is divided by. It changes with the weights, so that "
    "the level does not jump.",
}
_MEANINGS = {name.lower(): text for names, text in _ENTRIES.items() for name in names.split("|")}
# The longest comes first, so that "Exposure decay" is not taken for "Exposure".
_ANY = "|".join(map(re.escape, sorted(_MEANINGS, key=len, reverse=True)))
# A term is a whole word, not a part of a hyphenated one. "(?ai:" ignores the case of ASCII letters.
_TERM = re.compile(rf"(?<![\w-])((?ai:{_ANY}))(?![\w-])")


def meaning(name: str) -> str | None:
    return _MEANINGS.get(name.lower())


@lru_cache(maxsize=1024)
def split(text: str) -> tuple[str, ...]:
    """The text in pieces, of which every second one is a term."""
    return tuple(_TERM.split(text))
