"""A text file as numbered lines, and errors that name the line."""

import codecs
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from rctvrp.model.arrays import LARGEST, why_not_amount
from rctvrp.model.errors import InputError

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class Line(NamedTuple):
    number: int
    text: str


class Word(NamedTuple):
    line: int
    text: str


@dataclass(frozen=True)
class Text:
    path: Path
    content: str
    lines: list[Line]  # stripped, and without the blank ones
    is_windows: bool = False  # it was no Unicode

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            content, is_windows = _decode(path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
        return replace(cls.of(path, content), is_windows=is_windows)

    @classmethod
    def of(cls, path: Path, content: str) -> Self:
        if "\0" in content:
            raise InputError(f"{path}: this is not a text file")
        content = content.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        numbered = enumerate(map(str.strip, content.split("\n")), 1)
        lines = [Line(number, text) for number, text in numbered if text]
        if not lines:
            raise InputError(f"{path}: the file is empty")
        return cls(path, content, lines)

    def as_json(self) -> Any:
        try:
            return json.loads(self.content)
        except json.JSONDecodeError as error:
            raise self.error(error.lineno, f"not valid JSON: {error.msg}") from None
        except (ValueError, RecursionError):
            cause = "the JSON has too long a number, or is nested too deeply"
            raise self.error(None, cause) from None

    def place(self, line: int | None) -> str:
        return str(self.path) if line is None else f"{self.path}, line {line}"

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def number(self, word: Word, what: str) -> float:
        if not NUMBER.fullmatch(word.text):
            hint = " (write decimals with a point, and no separators)" * ("," in word.text)
            raise self.error(word.line, f"{what} is not a number: {word.text[:40]!r}{hint}")
        if math.fabs(value := float(word.text)) > LARGEST:
            raise self.error(word.line, f"{what} is too large: {word.text[:40]}")
        return value

    def amount(self, word: Word, what: str) -> float:
        if fault := why_not_amount(value := self.number(word, what)):
            raise self.error(word.line, f"{what} {fault}")
        return value

    def count(self, word: Word, what: str) -> int:
        if (value := self.number(word, what)) < 1 or not value.is_integer():
            raise self.error(word.line, f"{what} must be a whole number above 0, not {word.text}")
        return int(value)

    def window(self, line: int, stop: object, opens: float, closes: float) -> None:
        if opens > closes:
            cause = f"the window of stop {stop} opens at {opens:g} and closes at {closes:g}"
            raise self.error(line, cause)


def words(*lines: Line) -> list[Word]:
    return [Word(line.number, word) for line in lines for word in line.text.split()]


def numbers(values: Iterable[float]) -> str:
    """The shortest text that reads back as the same numbers."""
    return " ".join(repr(float(value)).removesuffix(".0") for value in values)


def _decode(raw: bytes) -> tuple[str, bool]:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace"), False
    try:
        return raw.decode("utf-8-sig"), False
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace"), True
