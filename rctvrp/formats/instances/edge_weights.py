"""The distances of a TSPLIB or VRPLIB file: computed from coordinates, or listed."""

import numpy as np

from rctvrp.formats.instances.tsplib_syntax import Document
from rctvrp.formats.text import words
from rctvrp.model import distances as d
from rctvrp.model.arrays import LARGEST, Floats

Rule = tuple[d.Metric, d.Rounding | None]

PLANE_OR_SPACE: dict[str, Rule] = {
    "EUC": (d.euclidean, d.nearest),
    "CEIL": (d.euclidean, np.ceil),
    "FLOOR": (d.euclidean, np.floor),
    "EXACT": (d.euclidean, None),
    "MAN": (d.manhattan, d.nearest),
    "MAX": (d.maximum, d.nearest),
}
COMPUTED: dict[str, Rule] = {
    **{f"{name}_{axes}D": rule for axes in (2, 3) for name, rule in PLANE_OR_SPACE.items()},
    "ATT": (d.pseudo_euclidean, np.ceil),
    "GEO": (d.geographical, d.next_whole),
}

# For each layout, the columns that are listed of row i of n. A triangle read by columns is the
# other triangle read by rows.
LAYOUTS = {"FULL_MATRIX": lambda i, n: (0, n)}
LAYOUTS["UPPER_ROW"] = LAYOUTS["LOWER_COL"] = lambda i, n: (i + 1, n)
LAYOUTS["LOWER_ROW"] = LAYOUTS["UPPER_COL"] = lambda i, n: (0, i)
LAYOUTS["UPPER_DIAG_ROW"] = LAYOUTS["LOWER_DIAG_COL"] = lambda i, n: (i, n)
LAYOUTS["LOWER_DIAG_ROW"] = LAYOUTS["UPPER_DIAG_COL"] = lambda i, n: (0, i + 1)


def read_distances(
    document: Document, size: int, exact: bool, plane: tuple[Rule, int] | None = None
) -> tuple[d.Matrix, Floats | None]:
    """Give the distance matrix, and the points to draw the nodes at, if the file has any.

    `plane` is a rule and a scale that replace those of EUC_2D.
    """
    text, kind = document.text, document.choice("EDGE_WEIGHT_TYPE", [*COMPUTED, "EXPLICIT"])
    scale = text.count(document.keywords["SCALE"], "SCALE") if "SCALE" in document.keywords else 1
    is_scaled = "SCALE" in document.keywords and not exact
    if kind == "EXPLICIT":
        names = "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"
        drawn = [name for name in names if name in document.sections]
        points = document.table(drawn[0], size, "xy", text.number)[0] if drawn else None
        matrix = _listed(document, size)
        return d.nearest(scale * matrix) / scale if is_scaled else matrix, points
    if section := document.sections.get("EDGE_WEIGHT_SECTION"):
        raise text.error(section.line, f"distances are listed, but EDGE_WEIGHT_TYPE is {kind}")
    axes = "xyz" if kind.endswith("3D") else "xy"
    points, _ = document.table("NODE_COORD_SECTION", size, axes, text.number)
    metric, rounding = COMPUTED[kind]
    rounding = rounding or (d.nearest if is_scaled else None)
    if plane and kind == "EUC_2D" and "SCALE" not in document.keywords:
        (metric, rounding), scale = plane
    return d.ComputedMatrix(points, metric, None if exact else rounding, scale), points[:, :2]


def _listed(document: Document, size: int) -> Floats:
    layout = document.choice("EDGE_WEIGHT_FORMAT", LAYOUTS)
    spans = [LAYOUTS[layout](row, size) for row in range(size)]
    values = _listed_values(document, spans)
    matrix, start = np.zeros((size, size)), 0
    for row, (first, end) in enumerate(spans):
        matrix[row, first:end] = values[start : start + end - first]
        if layout != "FULL_MATRIX":
            matrix[first:end, row] = matrix[row, first:end]
        start += end - first
    np.fill_diagonal(matrix, 0)  # files put 0, 9999 or the like there
    matrix.flags.writeable = False
    return matrix


def _listed_values(document: Document, spans: list[tuple[int, int]]) -> Floats:
    """Parse the numbers of EDGE_WEIGHT_SECTION. `spans` has the listed columns of each row."""
    text, section = document.text, document.section("EDGE_WEIGHT_SECTION")
    ends = np.cumsum([end - first for first, end in spans])
    found = sum(len(line.text.split()) for line in section.rows)
    if found != ends[-1]:
        last = section.rows[-1].number if section.rows else section.line
        needed = f"this layout of {len(spans)} nodes needs {ends[-1]}"
        raise text.error(last, f"EDGE_WEIGHT_SECTION has {found} numbers, but {needed}")
    values, start = np.empty(found), 0
    for line in section.rows:
        cells = line.text.split()
        part = values[start : start + len(cells)]
        try:
            part[:] = cells
        except ValueError:
            part[:] = np.nan
        if not 0 <= part.min() <= part.max() <= LARGEST:  # then go cell by cell, to name the arc
            for index, word in enumerate(words(line), start):
                row = int(np.searchsorted(ends, index, side="right"))
                column = spans[row][1] - (ends[row] - index)
                arc = f"the distance from {row + 1} to {column + 1}"
                values[index] = 0 if row == column else text.amount(word, arc)
        start += len(cells)
    return values
