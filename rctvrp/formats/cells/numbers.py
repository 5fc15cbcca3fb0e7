"""Numbers as people write them.

In the code, a `mark` is a decimal separator. A point or a comma that may separate either decimals
or thousands is never guessed.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal, cast

from rctvrp.formats.cells import MAX_FIGURE_LENGTH, AmbiguousCellError, Cell, CellError, as_text
from rctvrp.model.arrays import LARGEST

DecimalMark = Literal[".", ","]

OTHER: dict[str, DecimalMark] = {".": ",", ",": "."}
CURRENCY = r"(?:[A-Z]{0,2}¤|EUR|USD|GBP|CHF|ARS|BRL|MXN|CAD|AUD|SEK|NOK|DKK|PLN|CZK|HUF|INR|JPY|ZAR"
CURRENCY += r"|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?)"
MONEY = re.compile(rf"([+-]?){CURRENCY}(.*)|(.*?){CURRENCY}", re.IGNORECASE)
NUMBER = re.compile(r"([+-]?)([\d.,]*\d[.,]?)([eE][+-]?\d{1,3})?", re.ASCII)
EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|(?<!\d)\s|\s(?!\d)")


def mark_shown(cells: Iterable[Cell], groups: bool = True) -> DecimalMark | None:
    """Give the decimal separator, if some of the cells show it and none shows the other.

    Without `groups` the cells have no thousands separators, so 50.850 shows it too.
    """
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}:
        if match := NUMBER.fullmatch(_bare(cell)[0]):
            is_decimal = not groups and EITHER.fullmatch(match[2])
            marks.add(cast(DecimalMark, match[2][-4]) if is_decimal else _own_mark(match[2]))
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


def parse_number(cell: Cell, mark: DecimalMark | None, groups: bool = True) -> float:
    """Give the number in a cell. The decimal separator `mark` settles a cell such as 1,234.

    Without `groups`, a single point or comma is always a decimal separator.
    """
    if isinstance(cell, float):
        value = cell
    elif cell == "":
        raise CellError("is blank")
    else:
        value = _from_text(as_text(cell), mark, groups)
    if not abs(value) <= LARGEST:
        raise CellError(f"is too large, or no number: {as_text(cell)[:40]}")
    return value


def parse_amount(cell: Cell, mark: DecimalMark | None) -> float:
    """Give the number in a cell, which must not be negative."""
    if cell == "":
        raise CellError("is blank: write 0 for none")
    if (value := parse_number(cell, mark)) < 0:
        raise CellError(f"is negative: {as_text(cell)}")
    return value + 0.0


def _from_text(text: str, mark: DecimalMark | None, groups: bool) -> float:
    if text.startswith("="):
        advice = "open the workbook in a spreadsheet program, and save it"
        raise CellError(f"is a formula that has not been worked out, {text[:40]}: {advice}")
    bare, is_money = _bare(text)
    if is_money and bare == "-":  # an accountant's zero
        return 0.0
    if not (match := NUMBER.fullmatch(bare)):
        raise CellError(f"is not a number: {text[:40]!r}")
    sign, digits, exponent = match.groups("")
    if EITHER.fullmatch(digits):
        if exponent or not groups:
            mark = cast(DecimalMark, digits[-4])
        elif is_money and mark is None:
            mark = OTHER[digits[-4]]
        elif mark is None:
            advice = f"for thousands give --decimal {OTHER[digits[-4]]}"
            advice += f" and for decimals --decimal {digits[-4]}"
            raise AmbiguousCellError(f"is {text}, whose separator may be for either: {advice}")
    else:
        mark = _own_mark(digits) or "."
    whole, _, fraction = digits.partition(mark)
    grouped = rf"\d*|[1-9]\d{{0,2}}(\{OTHER[mark]}\d{{2,3}})*\{OTHER[mark]}\d{{3}}"
    if not re.fullmatch(grouped, whole) or not re.fullmatch(r"\d*", fraction):
        raise CellError(f"is not a number: {text[:40]!r}")
    return float(f"{sign}{whole.replace(OTHER[mark], '')}.{fraction}{exponent}")


def _own_mark(digits: str) -> DecimalMark | None:
    """Give the decimal separator that a number shows by itself, if it shows one."""
    marks = [char for char in digits if char in OTHER]
    if not marks or EITHER.fullmatch(digits):
        return None
    return OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else cast(DecimalMark, marks[-1])


def _bare(text: str) -> tuple[str, bool]:
    """Remove spaces, a degree sign and a currency. Also say whether there was a currency."""
    if len(text) > MAX_FIGURE_LENGTH:
        return "", False
    if not text.strip("0123456789.,"):
        return text, False
    text = "".join("¤" if unicodedata.category(char) == "Sc" else char for char in text)
    text = SPACING.sub("", text).replace("−", "-").replace("–", "-").removesuffix("°")
    if match := MONEY.fullmatch(text):
        text = "".join(match.groups(""))
    return re.sub(r"(?<=\d)([.,])--?$", r"\g<1>00", text), match is not None
