"""A table of best-known costs."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, Self

from rctvrp.formats.cells import MAX_ROWS, Cell, CellError, Row, as_text, folded, plain
from rctvrp.formats.cells.clock import parse_duration
from rctvrp.formats.cells.numbers import DecimalMark, mark_shown, parse_amount
from rctvrp.formats.cells.raw_sheet import RawSheet, Source, read_raw_sheet
from rctvrp.model.errors import InputError

NAME_COLUMNS = ("instance", "file", "name")
COST_COLUMNS = ("best_known", "cost", "bks", "optimum")
SUFFIXES = (".txt", ".vrp", ".rctvrp", ".tsp", ".atsp", ".dat", ".csv", ".xlsx")
# The options that change a file's problem. A column of such a name gives the value for its cost.
CONDITIONS = ["objective", "vehicles", "capacity", "risk_threshold", "max_duration", "turnaround"]
OF_FLEETS = ["max_trips", "partial", "fixed_cost", "cost_per_km", "cost_per_hour", "max_wait"]
OF_FLEETS += ["standing_exposure", "finish_by_closing", "time_margin", "cash_margin"]
CONDITIONS += ["waiting", "chain", "chain_start", "distances", *OF_FLEETS]

InstanceKey = tuple[str, str, float | None]  # a set or "", a name, and a risk level


@dataclass(frozen=True)
class Reference:
    cost: float | None  # None for an instance that is infeasible
    tolerance: float  # half a unit of the last digit given


Entry = tuple[dict[str, str], Reference]  # a row's conditions, and its cost


@dataclass(frozen=True)
class BestKnown:
    references: dict[InstanceKey, list[Entry]]

    @classmethod
    def read(cls, path: Path) -> Self:
        raw = read_raw_sheet(Source(path), _score, lambda _, row, __: _score(row.cells), MAX_ROWS)
        rows, headings = list(map(raw.tidy, raw.rows)), list(map(plain, raw.header.cells))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{path}: it has more than the limit of {MAX_ROWS:,} rows")
        name, cost = (_column(raw, headings, names) for names in (NAME_COLUMNS, COST_COLUMNS))
        optional = "risk_level", *CONDITIONS
        others = {n: headings.index(plain(n)) for n in optional if plain(n) in headings}
        mark = mark_shown(row.cell(cost) for row in rows) or ("." if raw.separator != ";" else None)
        references = defaultdict[InstanceKey, list[Entry]](list)
        for row in (row for row in rows if row.cell(cost) != ""):
            conditions = {n: text for n, i in others.items() if (text := as_text(row.cell(i)))}
            try:
                level = conditions.pop("risk_level", None)
                key = (
                    *split_name(as_text(row.cell(name))),
                    parse_amount(level, mark) if level else None,
                )
                entry = conditions, _reference(raw, row, row.cell(cost), mark)
            except CellError as fault:
                raise InputError(f"{raw.where(row.number)}: a figure {fault}") from None
            if any(own == conditions and other != entry[1] for own, other in references[key]):
                cause = f"{row.cell(name)} is listed twice, with different costs"
                raise InputError(f"{raw.where(row.number)}: {cause}")
            references[key].append(entry)
        if not references:
            raise InputError(f"{path}: the table has no costs")
        return cls(dict(references))

    def find(
        self, key: InstanceKey, rules: Mapping[str, object], changed: Collection[str]
    ) -> Reference | None:
        """Give the cost for exactly this problem, if the table has it.

        The key has a risk level only if that replaced the file's own threshold. `rules` has the
        problem's value for each of the conditions. A row must state those that an option has
        `changed`.
        """
        group, name, level = key
        keys = [key, ("", name, level)]
        if not group:  # then the name will do, if only one set has it
            namesakes = [each for each in self.references if each[1:] == (name, level)]
            keys += namesakes if len(namesakes) == 1 else []
        for conditions, reference in (e for k in keys for e in self.references.get(k, ())):
            holds = (_holds(text, rules.get(condition)) for condition, text in conditions.items())
            if conditions.keys() >= set(changed) and all(holds):
                return reference
        return None


def conditions_of(run: Mapping[str, Any]) -> dict[str, object]:
    """Give a problem's value for each of the conditions, from its columns in the table `runs`."""
    days, source = (json.loads(run[name] or "{}") for name in ("days", "source"))
    return {name: run[name] for name in ("objective", "capacity", "risk_threshold")} | {
        "vehicles": days.get("max_vehicles") or run["max_routes"],
        "max_duration": days.get("max_duration"),
        "turnaround": days.get("turnaround", 0),
        "waiting": bool(run["waiting"]),
        "chain": run["chain_start"] is not None,
        "chain_start": run["chain_start"],
        "distances": source.get("distances", "declared"),
        **{name: source.get(name) for name in OF_FLEETS},
    }


def changed_conditions(options: Mapping[str, object], is_sheet: bool) -> list[str]:
    """Give the conditions that these options change.

    A sheet needs its options to be a problem at all, so only another objective changes it.
    """
    names = ["objective"] if is_sheet else CONDITIONS
    return [name for name in names if options.get(name) not in (None, "declared")]


def _holds(text: str, value: object) -> bool:
    """Say whether a condition, as the table writes it, holds for this value."""
    if folded(text) in ("any", folded(str(value))):
        return True
    if isinstance(value, bool):
        return folded(text) in (("yes", "1") if value else ("no", "0"))
    try:
        return parse_duration(text, ".") == value
    except CellError:
        return False


def _score(cells: Sequence[Cell]) -> int:
    headings = set(map(plain, cells))
    return sum(not headings.isdisjoint(map(plain, names)) for names in (NAME_COLUMNS, COST_COLUMNS))


def _column(raw: RawSheet, headings: list[str], names: tuple[str, ...]) -> int:
    for name in map(plain, names):
        if name in headings:
            return headings.index(name)
    cause = f"expected a column named {' or '.join(names)}"
    raise InputError(f"{raw.where(raw.header.number)}: {cause}")


def split_name(name: str) -> tuple[str, str]:
    """Give the set and the name of an instance, from its path."""
    path = PurePosixPath(name.replace("\\", "/"))
    return path.parent.name, path.stem if path.suffix.lower() in SUFFIXES else path.name


def _reference(raw: RawSheet, row: Row, cell: Cell, mark: DecimalMark | None) -> Reference:
    """Parse a cost, and derive its tolerance from the digits that are given."""
    if any(row.cells[len(raw.header.cells) :]):
        raise InputError(f"{raw.where(row.number)}: it has more cells than the header")
    if (text := as_text(cell)).lower() == "infeasible":
        return Reference(None, 0.0)
    figures, _, exponent = text.lower().partition("e")
    cost, decimals = parse_amount(cell, mark), figures.rpartition(mark or ".")[2]
    digits = len(decimals) if decimals.isdigit() and decimals != figures else 0
    digits -= int(exponent) if exponent.lstrip("+-").isdigit() else 0
    return Reference(cost, 0.5 * 10.0**-digits)
