"""What a row's type says: a depot, a collection or a delivery."""

from collections.abc import Iterable, Mapping, Sequence

from rctvrp.formats.cells import Row, folded, plain, words_of
from rctvrp.formats.sheets.columns import DIRECTIONS
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import notify

Typed = tuple[Table, Row, Location]  # a stop, and the row that has its type

DEPOT_TYPES = ("depot", "depots", "deposito", "vault", "cashcentre", "cashcenter")
CANCELLED = {"cancelled", "canceled", "inactive", "no order", "storniert", "annule", "cancelado"}
CANCELLED |= {"on hold", "suspended", "do not visit"}
# Words that hint at a direction without settling it, and nouns that make one a kind of site.
HINTS = {*DIRECTIONS, "del", "col", "coll", "load", "unload", "withdrawal", "topup"}
SITES = {"point", "box", "centre", "center", "office", "locker"}
# Words that may stand beside a direction without changing it, as in ATM delivery.
NEUTRAL = {"atm", "cash", "coin", "coins", "stop", "shop", "store", "branch", "bank", "customer"}
NEUTRAL |= {"only", "up", "off"}
NAMES = {"cash": "collection", "deliver": "delivery"}


def direction_of(text: str) -> str | None:
    """Give "collection" or "delivery" only for a text that says just that."""
    fields = {DIRECTIONS.get(word) for word in words_of(text) if word not in NEUTRAL}
    return NAMES.get(str(fields.pop())) if len(fields) == 1 else None


def meaning_of(text: str, mapped: Mapping[str, str]) -> str | None:
    """Give one of `options.STOP_TYPES`, by the user's `--type` or else by the usual words."""
    if folded(text) in mapped:
        return mapped[folded(text)]
    return "depot" if plain(text) in DEPOT_TYPES else direction_of(text)


def apply_types(stops: Sequence[Typed], mapped: Mapping[str, str], amounts: set[str]) -> None:
    """Make a stop's amount a delivery where its type says so, and note each type that is unclear.

    `amounts` has the fields, of cash and deliver, that the sheets have columns for.
    """
    texts = [table.text(row, type_field(table, row)) for table, row, _ in stops]
    known = {text: meaning_of(text, mapped) for text in texts}
    is_directed = any(meaning in NAMES.values() for meaning in known.values())
    is_directed |= any(map(_hints_at_direction, known)) or are_initials(known)
    if "delivery" not in known.values() and all(known[text] for text in known if text):
        known[""] = "collection" if amounts == {"cash"} else None  # nothing suggests the contrary
    moved = 0
    for (table, row, stop), text in zip(stops, texts, strict=True):
        meaning, values, field = known[text], stop.values, type_field(table, row)
        if meaning == "delivery" and "deliver" not in amounts and "cash" in values:
            values["deliver"], values["cash"] = values["cash"] or values.get("deliver", 0.0), 0.0
            moved += 1
        has = [name for field, name in NAMES.items() if values.get(field)]
        if meaning is None and _is_unclear(text, is_directed, len(amounts) == 2):
            advice = f'give --type "{text}=collection" (or delivery, or skip)'
            cause = f"the type {text!r} of {stop} is neither a collection nor a delivery"
            table.note(row, field, f"{cause}: {advice if text else 'fill it in'}", is_doubt=True)
        elif meaning in NAMES.values() and has and meaning not in has:
            cause = f"{stop} is a {meaning} by its type, but its amount is a {has[0]}"
            table.note(row, field, f"{cause}: see --column and --type", is_doubt=True)
    if moved:
        notify(f"{stops[0][0].path}: where the type is a delivery, the amount is delivered")


def type_field(table: Table, row: Row) -> str:
    """Give the field, type or action, that says what is to be done at this row's stop.

    A sheet may mark its depots in one column, and give the direction in the other.
    """
    action = table.text(row, "action")
    is_better = action and (direction_of(action) or not direction_of(table.text(row, "type")))
    return "action" if is_better or "type" not in table else "type"


def are_initials(texts: Iterable[str]) -> bool:
    """Say whether these are D for delivery, with C for collection or P for pickup."""
    letters = set(map(folded, texts))
    return "d" in letters and not letters.isdisjoint("cp") and letters.isdisjoint("ab")


def _hints_at_direction(text: str) -> bool:
    return not HINTS.isdisjoint(words := words_of(text)) and words[-1] not in SITES


def _is_unclear(text: str, is_directed: bool, has_both_amounts: bool) -> bool:
    """Say whether a type of unknown meaning must be refused.

    `is_directed` says that some types in the sheet seem to tell collections from deliveries.
    """
    words = words_of(text)
    if any(word in CANCELLED for word in (*words, " ".join(words))):
        return True
    is_harmless = set(words) <= {*NEUTRAL, *DIRECTIONS, "both", "and", "exchange"}
    return is_directed and not (has_both_amounts and is_harmless)
