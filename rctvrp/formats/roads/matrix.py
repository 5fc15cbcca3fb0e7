"""A table of roads by id: a square matrix from row to column, or a row for each pair of ids.

Each row is turned into numbers as it is read, so a matrix takes little more than 8 bytes a cell.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from rctvrp.formats.cells import Cell, Row, as_text
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.cells.numbers import DecimalMark, mark_shown
from rctvrp.formats.cells.raw_sheet import Source, read_raw_sheet
from rctvrp.formats.roads.arc_reader import kind_of
from rctvrp.formats.roads.measures import Kind, RoadFile, Units
from rctvrp.formats.roads.pairs import PairReader, pair_columns
from rctvrp.formats.roads.square import SquareReader

SAMPLE = 5000  # cells from which the decimal separator is inferred


def read_matrix(
    source: Source, kind: Kind, ids: Sequence[str], stated: Units, decimal: DecimalMark | None
) -> RoadFile:
    """Read the arcs between these ids. `stated` has the units that `--unit` gives."""
    wanted = Ids(ids)

    def score(cells: Sequence[Cell]) -> float:
        """Score a row as the header: it has columns from and to, or several cells and some id."""
        filled = [as_text(cell) for cell in cells if cell != ""]
        return 2 if pair_columns(cells) else len(filled) > 1 and any(map(wanted.find, filled))

    def rank(name: str, header: Row, _: Sequence[Row]) -> float:
        """Rank a worksheet by its header, and by whether its name says this kind of matrix."""
        found = sum(wanted.find(as_text(cell)) is not None for cell in header.cells)
        named = kind_of(name)
        name_fit = 2 if not named else 3 if named == kind else 1
        return name_fit if found > 1 or pair_columns(header.cells) else 0

    raw, file = read_raw_sheet(source, score, rank), RoadFile(source.path, ids)
    start = _sample(raw.rows)
    mark = mark_shown(cell for row in start for cell in raw.tidy(row).cells[1:]) or decimal
    mark = mark or ("." if raw.separator == "," else None)
    reader = PairReader if pair_columns(raw.header.cells) else SquareReader
    reader(file, raw, kind, stated, mark).read(start)
    return file


def _sample(rows: Iterator[Row]) -> list[Row]:
    """Take the first rows, with about `SAMPLE` cells in all."""
    start = list(islice(rows, 3))
    return start + list(islice(rows, SAMPLE // max((len(row.cells) for row in start), default=1)))
