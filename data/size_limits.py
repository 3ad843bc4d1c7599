"""The most that VaRprism takes in. Anything larger is refused before it is worked on."""

from data.errors import DataError

FILE_BYTES = 50 * 10**6
UNPACKED_BYTES = 200 * 10**6
FIRMS = 500
FACTORS = 20
DATES = 30_000
# A cell, line or column costs far more memory or time than its bytes in the file.
CELLS = 16_000_000
"""Room for the most firms and factors on the most dates."""
LINES = 3_000_000
COLUMNS = 32_000
"""Room for the most dates, where they run across."""
BUDGET_LINES = 200
TRADES = 2_000
BUDGET_COLUMNS = 200
"""Room for ten years of months in a budget's table."""


def check_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise DataError(
            f"{name} is larger than the limit of {FILE_BYTES // 10**6} MB a file. "
            "Split it, or export only the series that you need."
        )
