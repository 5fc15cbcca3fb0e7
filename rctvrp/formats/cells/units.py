"""The units that a heading or `--unit` can state, by their usual spellings."""

from collections.abc import Mapping

from rctvrp.formats.cells import Cell, as_text, words_of


def _spellings(**units: str) -> dict[str, str]:
    return {spelling: unit for unit, spellings in units.items() for spelling in spellings.split()}


CURRENCIES = frozenset({"eur", "euro", "euros", "usd", "gbp", "chf", "pln", "dollars", "pounds"})
SCALES = _spellings(
    ones="ones",
    cents="cents cent pence",
    thousands="thousands thousand 000 1000 k keur teur tchf kusd kgbp kchf tsd tys miles milliers",
    lakhs="lakhs lakh",
    millions="millions million m mn mm mio mln meur musd",
)
TIMES = _spellings(
    s="s sec secs second seconds sek sekunden",
    min="min mins minute minutes minuten m",
    h="h hr hrs hour hours std stunden",
    days="days",
    hhmm="hhmm",
    mmss="mmss",
)
LENGTHS = _spellings(
    km="km kms kilometres kilometers kilometre kilometer",
    m="m metres meters metre meter",
    mi="mi mile miles",
)

CASH = {"ones": 1.0, "cents": 0.01, "thousands": 1e3, "lakhs": 1e5, "millions": 1e6}
MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0, "days": 1440.0}
KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344}


def stated_unit(heading: Cell, units: Mapping[str, str], skip: int = 1) -> str | None:
    """Give the unit that a heading names after its first `skip` words, which say what it holds."""
    text = as_text(heading).lower()
    if ":ss" in text or ":mm" in text:  # the layout of a time, as in (mm:ss) and (hh:mm)
        return units.get("mmss") if ":mm" not in text else None
    found = [units[word] for word in words_of(heading)[skip:] if word in units]
    if units is SCALES and found.count("thousands") == 2 and "000" in words_of(heading)[-2:-1]:
        return "millions"  # as in (× 1,000,000)
    return found[0] if found else None
