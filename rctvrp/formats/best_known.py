"""A CSV table of best-known costs."""

import csv
import io
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import Self

from rctvrp.formats.text import Text, Word

NAME_COLUMNS = ("instance", "file", "name")
COST_COLUMNS = ("best_known", "cost", "bks", "optimum")
SUFFIXES = (".txt", ".vrp", ".rctvrp", ".tsp", ".atsp", ".dat")

Place = tuple[str, str, float | None]  # a set or "", a name, and a risk level


@dataclass(frozen=True)
class Reference:
    cost: float | None  # None for an instance that is infeasible
    tolerance: float  # half a unit of the last digit given


@dataclass(frozen=True)
class BestKnown:
    references: dict[Place, Reference]

    @classmethod
    def read(cls, path: Path) -> Self:
        text = Text.read(path)
        line, header, rows = _cells(text)
        name, cost = (_column(text, line, header, names) for names in (NAME_COLUMNS, COST_COLUMNS))
        references: dict[Place, Reference] = {}
        for number, row in rows:
            level = row.get("risk_level")
            place = (
                *_split(row[name]),
                text.amount(Word(number, level), "the risk level") if level else None,
            )
            reference = _reference(text, Word(number, row[cost]))
            if reference and references.setdefault(place, reference) != reference:
                raise text.error(number, f"{row[name]} is listed twice, with different costs")
        if not references:
            raise text.error(None, "the table has no costs")
        return cls(references)

    def find(self, group: str | None, name: str, level: float | None) -> Reference | None:
        """A level is one that has replaced the file's own threshold."""
        places = [(group or "", name, level), ("", name, level)]
        if not group:  # then the name will do, if only one set has it
            namesakes = [place for place in self.references if place[1:] == (name, level)]
            places += namesakes if len(namesakes) == 1 else []
        return next((self.references[p] for p in places if p in self.references), None)


def _cells(text: Text) -> tuple[int, list[str], list[tuple[int, dict[str, str]]]]:
    delimiter = max(",;\t", key=text.lines[0].text.count)
    reader = csv.reader(io.StringIO(text.content), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [
            (reader.line_num, [c.strip() for c in row]) for row in reader if "".join(row).strip()
        ]
    except csv.Error as error:
        raise text.error(reader.line_num, f"not valid CSV: {error}") from None
    line, names = rows[0] if rows else (1, [])
    header = [name.lower().replace(" ", "_").replace("-", "_") for name in names]
    for number, cells in rows[1:]:
        if any(cells[len(header) :]):
            raise text.error(number, f"{len(cells)} cells, but the header has {len(header)}")
        cells += [""] * (len(header) - len(cells))
    return line, header, [(n, dict(zip(header, cells, strict=False))) for n, cells in rows[1:]]


def _column(text: Text, line: int, header: list[str], names: tuple[str, ...]) -> str:
    for name in names:
        if name in header:
            return name
    raise text.error(line, f"expected a column named {' or '.join(names)}")


def _split(name: str) -> tuple[str, str]:
    path = PurePosixPath(name.replace("\\", "/"))
    return path.parent.name, path.stem if path.suffix.lower() in SUFFIXES else path.name


def _reference(text: Text, word: Word) -> Reference | None:
    if not word.text:
        return None
    if word.text.lower() == "infeasible":
        return Reference(None, 0.0)
    cost, exponent = text.amount(word, "the cost"), Decimal(word.text).as_tuple().exponent
    return Reference(cost, 0.5 * 10.0 ** min(int(exponent), 0))
