"""A report's table as LaTeX that fits the page of an article."""

import re
from itertools import groupby

from rctvrp.report.table import MAX_TEXT_WIDTH, ReportTable

PAGE_WIDTH = 74  # characters, some of them bold, in LaTeX's narrowest standard layout
MAX_SHORT_ROWS = 35  # a table with more may break across pages, and so cannot float
CHARACTER_EMS = 0.53
PREAMBLE = "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage{booktabs,longtable}\n"
ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # a row may not begin with these
        **{sign: f"${sign}$" for sign in "<>|"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "±": r"$\pm$",
        "η": r"$\eta$",
        "\n": " ",
    }
)


def as_latex(table: ReportTable) -> str:
    """Give the table. One that is too wide comes in parts, each with the first columns."""
    is_long = len(table.frame) > MAX_SHORT_ROWS
    packages = "booktabs,longtable" if is_long else "booktabs"
    parts = (_part(part, is_long) for part in table.parts(PAGE_WIDTH))
    lines = [rf"% {table.title}. Needs \usepackage{{{packages}}}."]
    lines += [r"{\footnotesize\setlength{\tabcolsep}{3pt}", "\\par\\medskip\n".join(parts)]
    return "\n".join(lines) + "}\n"


def as_document(tables: dict[str, ReportTable]) -> str:
    """Give a document that shows these tables, each from the file of its name."""
    sections = (
        f"\\section*{{{table.title}}}\n{table.note.translate(ESCAPES)}\\par\\medskip\n"
        f"\\input{{{name}}}\n"
        for name, table in tables.items()
    )
    return f"{PREAMBLE}\\parindent=0pt\n\\begin{{document}}\n{''.join(sections)}\\end{{document}}\n"


def _part(table: ReportTable, is_long: bool) -> str:
    kind, wraps = "longtable" if is_long else "tabular", table.wraps
    wrapped = f"p{{{MAX_TEXT_WIDTH * CHARACTER_EMS:.1f}em}}"
    kinds = zip(table.numeric, wraps, strict=True)
    alignment = "".join("r" if is_number else wrapped if wrap else "l" for is_number, wrap in kinds)
    header = [
        r"\toprule",
        *_groups(table),
        _row(list(map(_heading, table.headings, table.numeric))),
    ]
    header += [r"\midrule", r"\endhead"] if is_long else [r"\midrule"]
    body = [
        _row(list(map(_cell, cells, table.numeric, wraps, bold)))
        for cells, bold in zip(table.cells, table.bold_cells, strict=True)
    ]
    lines = [rf"\begin{{{kind}}}{{{alignment}}}", *header, *body, r"\bottomrule"]
    return "\n".join([*lines, rf"\end{{{kind}}}", ""])


def _groups(table: ReportTable) -> list[str]:
    """Give the lines that name each group of columns, if there are any."""
    cells, rules, first = [], "", 1
    for name, columns in groupby(table.groups):
        size = len(list(columns))
        cells.append(rf"\multicolumn{{{size}}}{{c}}{{{name.translate(ESCAPES)}}}")
        rules += rf"\cmidrule(l){{{first}-{first + size - 1}}}" if name else ""
        first += size
    return [_row(cells), rules] if rules else []


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _heading(text: str, is_number: bool) -> str:
    lines = [line.translate(ESCAPES) for line in text.split(" ", 1)]
    stacked = r"\\".join(lines)
    return rf"\shortstack[r]{{{stacked}}}" if is_number and len(lines) > 1 else " ".join(lines)


def _cell(cell: str, is_number: bool, wraps: bool, is_bold: bool) -> str:
    if wraps:
        pieces = re.findall(r".{1,12}?(?:[ /_:,=+]|$)|.{12}", cell, re.DOTALL)
        text = r"\allowbreak{}".join(each.translate(ESCAPES) for each in pieces)
        return rf"\rightskip=0pt plus 1fil\relax {text}"
    text = cell.translate(ESCAPES)
    text = f"$-${text[1:]}" if is_number and text.startswith("-") else text
    return rf"\textbf{{{text}}}" if is_bold else text
