"""Lists and counts as people write them, for messages and for pages alike."""

from collections.abc import Iterable


def listing(items: Iterable[str], most: int | None = None) -> str:
    """Such as "A, B and C". Items beyond the first ``most`` are counted: "A, B and 3 more"."""
    words = list(items)
    if most is not None and len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def count(amount: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 firm" or "1,200 firms". Give ``plural`` where adding an s is wrong."""
    if amount == 1:
        return f"1 {noun}"
    return f"{amount:,} {plural or noun + 's'}"
