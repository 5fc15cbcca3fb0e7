"""Wording that messages share."""


def count(number: int, noun: str) -> str:
    """Give a number with its noun, in the singular or the plural."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: list[str], max_listed: int = 8) -> str:
    """List the first few names, and say how many more there are."""
    more = f" and {len(names) - max_listed:,} more" if len(names) > max_listed else ""
    return ", ".join(names[:max_listed]) + more
