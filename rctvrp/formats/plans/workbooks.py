"""What the workbooks that are written have in common."""

import re
from typing import Any

# The characters that XML cannot hold, and an underscore that would look like their escape.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4}_)")


def put_text(cell: Any, text: str) -> None:
    """Put a text into a cell, so that it never becomes a formula."""
    escaped = UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    cell.value, cell.data_type, cell.number_format = escaped or None, "s", "@"


def fit_to_paper(sheet: Any, orientation: str = "landscape") -> None:
    """Have a worksheet printed at the width of the paper, on as many pages as it takes."""
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = orientation, 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
