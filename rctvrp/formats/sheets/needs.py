"""What a stop needs of its vehicle, and what it means to leave it out."""

import math
import re
from collections.abc import Iterable

from rctvrp.formats.cells import Cell, Row, as_text, folded, units
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount, parse_number
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import WEIGHTS
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

NOTHING = ("", "-", "none", "n/a")


def skills_in(cell: Cell) -> frozenset[str]:
    """Give the skills of a cell, without differences of letter case and spacing."""
    return frozenset(map(folded, re.split(r"[;,|\n]", as_text(cell)))).difference(NOTHING)


def weight_scales(tables: Iterable[Table]) -> dict[tuple[Table, str], float]:
    """Give the factors that bring all weights to the first unit that a heading states."""
    columns = ((table, field) for table in tables for field in (*WEIGHTS, "max_weight"))
    stated = {(t, f): units.stated_unit(t.heading(f), units.MASSES) for t, f in columns}
    kilograms = {column: units.KILOGRAMS[unit] for column, unit in stated.items() if unit}
    first = next(iter(kilograms.values()), 1.0)
    return {column: kilograms.get(column, first) / first for column in stated}


def refuse_without_flags(table: Table, options: ReadOptions) -> None:
    """Refuse the columns that mean nothing, or too much, unless a flag says how to read them."""
    if not options.optional and any(cell != "" for cell in table.cells("penalty")):
        advice = "if a stop may be left out at this cost, give --optional"
        raise InputError(
            f"{table.path} has a column penalty: {advice}; {table.if_other('penalty')}"
        )
    if options.fleet is None and any(map(skills_in, table.cells("skills"))):
        advice = "give --fleet, with a column skills for the vehicles"
        raise InputError(
            f"{table.path}: some stops need skills: {advice}; {table.if_other('skills')}"
        )


def read_needs(
    table: Table, row: Row, stop: Location, scales: dict[tuple[Table, str], float]
) -> None:
    """Read a row's weights, skills, penalty and priority into its stop."""
    parsers = dict.fromkeys(WEIGHTS, parse_amount) | {"penalty": _penalty, "priority": parse_number}
    for field, parser in parsers.items():
        if field in table and table.cell(row, field) not in ("", "-"):
            value = table.parse(row, field, parser, f"the {field} of {stop}")
            stop.values[field] = (value or 0.0) * scales.get((table, field), 1.0)
    stop.skills = skills_in(table.cell(row, "skills")) or stop.skills


def _penalty(cell: Cell, mark: DecimalMark | None) -> float:
    return math.inf if folded(as_text(cell)) in ("inf", "required") else parse_amount(cell, mark)
