"""The units that a heading or `--unit` can state, by their usual spellings."""

import math
import re
from collections.abc import Collection, Iterator, Mapping

from rctvrp.formats.cells import Cell, as_text, words_of


def _spellings(**units: str) -> dict[str, str]:
    """Map each of the spellings, which are separated by spaces, to its unit."""
    return {spelling: unit for unit, spellings in units.items() for spelling in spellings.split()}


CURRENCIES = frozenset({"eur", "euro", "euros", "usd", "gbp", "chf", "pln", "dollars", "pounds"})
SCALES = _spellings(
    ones="ones",
    cents="cents cent pence",
    hundreds="hundreds",
    thousands="thousands thousand 000 1000 k keur teur tchf kusd kgbp kchf tsd tys miles milliers",
    lakhs="lakhs lakh",
    crores="crores crore",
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
MASSES = _spellings(
    kg="kg kgs kilos kilograms",
    g="g grams",
    t="t tonnes tonne",
    lb="lb lbs",
)

CASH = {"ones": 1.0, "cents": 0.01, "hundreds": 100.0, "thousands": 1e3}
CASH |= {"lakhs": 1e5, "millions": 1e6, "crores": 1e7}
MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0, "days": 1440.0}
KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344}
KILOGRAMS = {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237}

BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
# The words that a unit may follow directly, as in service_sec and Distance km.
QUANTITY = re.compile(
    r"cash|amounts?|amt|values?|sum|total|demand|collect.*|pickups?|up|deliver.*|drop|off|dropoff"
    r"|re(plenish.*|fill)|betrag|montant|importe|bedrag|service|times?|durations?|dwell|site|stop"
    r"|open.*|clos.*|earliest|latest|start|end|ready|due|from|to|until|at|window|travel(time)?"
    r"|dist|distances?|length|matrix|x|y|coord.*|east.*|north.*"
    r"|capacity|cap|limit|weight|payload|break|after"
)


def stated_unit(text: Cell, units: Mapping[str, str]) -> str | None:
    """Give the unit of time, length or mass that a heading or a title states."""
    if ":ss" in (lower := as_text(text).lower()) or ":mm" in lower:  # as in (mm:ss) and (hh:mm)
        return units.get("mmss") if ":mm" not in lower else None
    phrases = _phrases(text, {*units, "after", "since", "midnight", "decimal"})
    return next((units[word] for phrase in phrases for word in phrase if word in units), None)


def stated_scale(text: Cell) -> float | None:
    """Give the factor of amounts that a heading or a title states, as in (€000) and (× 100)."""
    tens = {str(10**power) for power in range(10)}
    for phrase in _phrases(as_text(text).replace("×", " x "), {*SCALES, *CURRENCIES, *tens, *"xs"}):
        factors = [CASH[SCALES[word]] for word in phrase if word in SCALES]
        if factors or not {"x", "s", "in"}.isdisjoint(phrase):  # a bare (100) may be a banknote
            factors += [float(word) for word in phrase if word in tens - {"1000"}]
        if factors:
            return math.prod(factors)
    return None


def _phrases(text: Cell, vocabulary: Collection[str]) -> Iterator[list[str]]:
    """Give the parts that hold nothing but a unit: a whole bracket, or the words at the end.

    So neither (rounded to 1000) nor "Monday's times in peak hours" states one.
    """
    allowed, text = {*vocabulary, "in", "of"}, re.sub(r"(?<=[^\W\d])['’]s\b", "", as_text(text))
    yield from (own for own in map(words_of, BRACKETS.findall(text)) if set(own) <= allowed)
    for words in map(words_of, re.split(r"[,:;]\s|\s[-–]\s", BRACKETS.sub(" ", text))):
        for start in range(len(words)):
            is_led = start == 0 or words[start] == "in" or QUANTITY.fullmatch(words[start - 1])
            if is_led and set(words[start:]) <= allowed:
                yield words[start:]
                break
