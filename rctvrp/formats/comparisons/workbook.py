"""A comparison as a workbook: a worksheet for each table, and the maps as charts."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rctvrp.formats.comparisons.sections import Cell, Section
from rctvrp.formats.comparisons.statement import Statement
from rctvrp.formats.pages.map_data import vehicle_colours
from rctvrp.formats.plans.workbooks import fit_to_paper, put_text
from rctvrp.model.itinerary import Itinerary

MAX_WIDTH = 110  # of a column, in characters
MAX_SERIES = 250  # that Excel allows in a chart, roughly
CHART_SIZE, CHART_ROWS = 16, 34  # its longer side in centimetres, and the rows that it covers
RED = "B3261E"


def as_xlsx(statement: Statement) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    lines = [statement.dates, *(finding for finding, _ in statement.findings)]
    for index, section in enumerate(statement.sections):
        sheet = book.create_sheet() if index else book.active
        sheet.title = section.title.replace(":", ",")
        above = [section.title, section.note] if index else [statement.title, *lines]
        _write_section(sheet, section, list(filter(None, above)))
    if all(visit.point for plan in statement.itineraries for visit in plan.visits):
        _draw_maps(book.create_sheet("Maps"), book.create_sheet("Points of the maps"), statement)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _write_section(sheet: Any, section: Section, above: list[str]) -> None:
    from openpyxl.styles import Alignment, Font

    fit_to_paper(sheet)
    for number, line in enumerate(above, 1):
        put_text(sheet.cell(number, 1), line)
    sheet["A1"].font = Font(bold=True, size=13)
    rows: list[Sequence[Cell]] = [section.headings, *section.rows]
    for index, row in enumerate(rows, -1):
        font = Font(bold=index < 0, color=RED if index in section.broken else None)
        for column, value in enumerate(row, 1):
            (cell := sheet.cell(len(above) + 3 + index, column)).font = font
            if isinstance(value, str):
                put_text(cell, value)
                is_heading = index < 0 and section.is_numeric(column - 1)
                cell.alignment = Alignment("right" if is_heading else None, wrap_text=True)
            elif value is not None:
                cell.value, cell.number_format = value, "#,##0.00" if value % 1 else "#,##0"
            size = sheet.column_dimensions[cell.column_letter]
            size.width = min(max(size.width, len(str(value)) + 4), MAX_WIDTH)


def _draw_maps(sheet: Any, points: Any, statement: Statement) -> None:
    """Draw each plan as a chart, with a line for each vehicle through its points."""
    from openpyxl.chart import Reference, Series

    colours = vehicle_colours(statement.itineraries)
    fit_to_paper(sheet, "portrait")
    for number, (name, plan) in enumerate(zip(statement.names, statement.itineraries, strict=True)):
        chart = _empty_map(name, statement.itineraries)
        days, lines = list(plan.days.items()), min(len(plan.days), MAX_SERIES)
        for line in range(lines):  # if there are too many vehicles, several share a line
            first = points.max_row + 1
            for _, day in days[line::lines]:
                points.append([name])  # a row without a point breaks the line
                for point in (visit.point for trip in day for visit in trip):
                    points.append([None, *(point or ())])
            x, y = (Reference(points, column, first, column, points.max_row) for column in (2, 3))
            chart.series.append(series := Series(y, x))
            series.smooth, series.marker.symbol, series.marker.size = False, "circle", 3
            for shape in (series, series.marker):
                shape.graphicalProperties.line.solidFill = colours[days[line][0]]
            series.marker.graphicalProperties.solidFill = colours[days[line][0]]
            series.graphicalProperties.line.width = 12_700  # a point, in Excel's unit
        sheet.add_chart(chart, f"A{1 + number * CHART_ROWS}")


def _empty_map(name: str, plans: Sequence[Itinerary]) -> Any:
    """Give a square chart that covers all the plans, with the same scale in both directions."""
    from openpyxl.chart import ScatterChart

    chart = ScatterChart()
    chart.title, chart.legend, chart.width, chart.height = name, None, CHART_SIZE, CHART_SIZE
    places = np.array([visit.point for plan in plans for visit in plan.visits] or [(0, 0)], float)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    lengths = np.array([math.cos(math.radians(middle[1])) if plans[0].geographic else 1, 1])
    reach = 0.55 * ((np.ptp(places, axis=0) * lengths).max() or 1) / lengths
    for axis, centre, half in zip((chart.x_axis, chart.y_axis), middle, reach, strict=True):
        axis.scaling.min, axis.scaling.max = centre - half, centre + half
        axis.delete, axis.majorGridlines = True, None
    return chart
