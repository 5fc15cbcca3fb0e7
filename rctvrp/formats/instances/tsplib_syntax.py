"""The syntax of TSPLIB and VRPLIB: `KEYWORD : value` lines, and sections of numbers."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from rctvrp.formats.text import Line, Text, Word, words
from rctvrp.model.arrays import Floats

SECTION = re.compile(r"(\w+_SECTION)\b\s*:?\s*(.*)", re.IGNORECASE)
KEYWORD = re.compile(r"([A-Z]\w*)\s*:\s*(.*)", re.IGNORECASE)


@dataclass
class Section:
    line: int
    rows: list[Line] = field(default_factory=list)


def _starts_with_number(text: str) -> bool:
    return not text[0].isalpha() or text.lower().startswith(("nan", "inf"))


class Document:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.keywords: dict[str, Word] = {}
        self.sections: dict[str, Section] = {}
        section = None
        for index, line in enumerate(text.lines):
            if line.text.upper() == "EOF":
                if line is not text.lines[-1]:
                    raise text.error(text.lines[index + 1].number, "the file goes on after EOF")
            elif line.text.startswith("#"):
                continue
            elif match := SECTION.fullmatch(line.text):
                section = self.sections[self._new_name(match[1], line)] = Section(line.number)
                section.rows += [Line(line.number, match[2])] if match[2] else []
            elif match := KEYWORD.fullmatch(line.text):
                self.keywords[self._new_name(match[1], line)] = Word(line.number, match[2])
                section = None
            elif section and _starts_with_number(line.text):
                section.rows.append(line)
            else:
                cause = f"expected 'KEYWORD : value' or a section's name, found {line.text[:40]!r}"
                raise text.error(line.number, cause)

    def _new_name(self, name: str, line: Line) -> str:
        name = name.upper()
        if name != "COMMENT" and (name in self.keywords or name in self.sections):
            raise self.text.error(line.number, f"{name} is given twice")
        return name

    def keyword(self, name: str) -> Word:
        if name not in self.keywords:
            raise self.text.error(None, f"the keyword {name} is missing")
        return self.keywords[name]

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise self.text.error(self.text.lines[-1].number, f"the file ends without a {name}")
        return self.sections[name]

    def choice(self, name: str, known: Collection[str]) -> str:
        line, value = self.keyword(name)
        value = value.partition("(")[0].strip()  # a remark may follow, as in TSPLIB's si175
        if value.upper() not in known:
            raise self.text.error(line, f"{name} {value!r} is not one of {', '.join(known)}")
        return value.upper()

    def amount(self, name: str) -> float | None:
        return self.text.amount(self.keywords[name], name) if name in self.keywords else None

    def node(self, word: Word, size: int) -> int:
        """Parse a node's number, and give its row."""
        if (number := self.text.count(word, "a node's number")) > size:
            raise self.text.error(word.line, f"there is no node {number}: DIMENSION is {size}")
        return number - 1

    def table(
        self, name: str, size: int, columns: Collection[str], parse: Callable[[Word, str], float]
    ) -> tuple[Floats, dict[int, int]]:
        """Read a section with a line for each node. Give each node's values and its line."""
        section, values = self.section(name), np.zeros((size, len(columns)))
        lines: dict[int, int] = {}
        for line in section.rows:
            number, *cells = words(line)
            node = self.node(number, size)
            if node in lines:
                raise self.text.error(line.number, f"stop {node + 1} is in {name} twice")
            if len(cells) != len(columns):
                cause = f"stop {node + 1}: expected {' and '.join(columns)} after the node's number"
                raise self.text.error(line.number, f"{cause}, found {len(cells)} values")
            for column, (what, cell) in enumerate(zip(columns, cells, strict=True)):
                values[node, column] = parse(cell, f"the {what} of stop {node + 1}")
            lines[node] = line.number
        if missing := sorted(set(range(size)) - set(lines)):
            last = max(lines.values(), default=section.line)
            cause = f"{name} ends after {len(lines)} of {size} nodes"
            raise self.text.error(last, f"{cause}: stop {missing[0] + 1} is missing")
        return values, lines
