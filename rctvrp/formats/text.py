"""A text file as numbered lines, and errors that name the line."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self, TextIO

from charset_normalizer import from_bytes

from rctvrp.model.arrays import LARGEST, why_not_amount
from rctvrp.model.errors import InputError, notify

NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)

UNICODE, USUAL_ENCODING = ("utf_8", "utf_16"), "cp1252"
SAMPLE_BYTES = 2**22  # that show a file's encoding
START_LENGTH = 2**16  # characters
MAX_LINE_LENGTH = 1_000_000  # of a table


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

    @classmethod
    def read(cls, path: Path, encoding: str | None = None, max_bytes: int | None = None) -> Self:
        with open_text(path, encoding, max_bytes) as file:
            return cls.of(path, file.read().removeprefix("\ufeff"))

    @classmethod
    def read_start(cls, path: Path, encoding: str | None) -> Self:
        """Read only as much as shows a file's format and its size."""
        with open_text(path, encoding) as file:
            return cls.of(path, file.read(START_LENGTH).removeprefix("\ufeff"))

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

    def where(self, line: int | None) -> str:
        return str(self.path) if line is None else f"{self.path}, line {line}"

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.where(line)}: {cause}")

    def number(self, word: Word, what: str) -> float:
        if not NUMBER.fullmatch(word.text):
            hint = " (write decimals with a point, and no separators)" if "," in word.text else ""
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
        """Refuse a time window that closes before it opens."""
        if opens > closes:
            cause = f"the window of stop {stop} opens at {opens:g} and closes at {closes:g}"
            raise self.error(line, cause)


def words(*lines: Line) -> list[Word]:
    return [Word(line.number, word) for line in lines for word in line.text.split()]


def numbers(values: Iterable[float]) -> str:
    """Give the shortest text that reads back as the same numbers."""
    return " ".join(repr(float(value)).removesuffix(".0") for value in values)


@contextmanager
def open_text(path: Path, encoding: str | None, max_bytes: int | None = None) -> Iterator[TextIO]:
    """Open a file as Unicode if it is that, and else in the encoding given."""
    try:
        if max_bytes and (size := path.stat().st_size) > max_bytes:
            limit = f"over the limit of {max_bytes / 1e6:,.0f} MB"
            raise InputError(f"{path}: the file has {size / 1e6:,.0f} MB, which is {limit}")
        with path.open(encoding=_encoding_of(path, encoding)) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except UnicodeError:
        cause = f"this is no text in Unicode or in {encoding or USUAL_ENCODING}: see --encoding"
        raise InputError(f"{path}: {cause}") from None


def _encoding_of(path: Path, given: str | None) -> str:
    with path.open("rb") as file:
        sample = file.read(SAMPLE_BYTES)
    if len(sample) == SAMPLE_BYTES:  # it must end with a whole character, in UTF-16 too
        sample = sample[: (sample.rfind(b"\n") + 1) // 2 * 2]
    other = given or USUAL_ENCODING
    # A table of figures looks messy in any encoding, so every one that decodes it is a candidate.
    found = from_bytes(sample, cp_isolation=[*UNICODE, other], threshold=math.inf)
    names = {name for match in found for name in match.could_be_from_charset}
    unicode = (name for name in UNICODE if name in names and not (given and sample.isascii()))
    return next(unicode, other)


def first_character(path: Path, encoding: str | None) -> str:
    """Give a file's first character that is not white space, which tells JSON from a table."""
    with open_text(path, encoding) as file:
        return file.read(1000).removeprefix("\ufeff").lstrip()[:1]


def read_lines(path: Path, encoding: str | None, max_bytes: int | None) -> Iterator[str]:
    """Give the lines of a table one at a time."""
    with open_text(path, encoding, max_bytes) as file:
        if file.encoding not in UNICODE and encoding is None:
            notify(f"{path} is not Unicode, and is read as Windows-1252 (see --encoding)")
        while line := file.readline(MAX_LINE_LENGTH):
            if "\0" in line:
                raise InputError(f"{path}: this is not a text file")
            if len(line) == MAX_LINE_LENGTH:
                raise InputError(f"{path}: a line is over the limit of {len(line):,} characters")
            yield line.removeprefix("\ufeff").rstrip("\x1a")
