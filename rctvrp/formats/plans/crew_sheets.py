"""Crew sheets: a row for each visit, as CSV or as a workbook with a page for each vehicle."""

import csv
import io
from datetime import timedelta
from typing import Any

from rctvrp.formats.cells import folded
from rctvrp.formats.plans.workbooks import fit_to_paper, put_text
from rctvrp.formats.sheets.columns import OF_PLANS, recognise
from rctvrp.model.itinerary import Itinerary, ScheduledVisit

# The columns in their order, each with its width in a workbook.
WIDTHS = {"vehicle": 8, "vehicle type": 12, "trip": 6, "order": 7, "id": 12}
WIDTHS |= {"name": 32, "address": 32, "action": 18}
WIDTHS |= {"arrival": 9, "wait": 7, "start of service": 15, "departure": 10}
WIDTHS |= {"opens": 8, "closes": 8, "closed": 14, "slack": 7, "break": 14}
WIDTHS |= {"deliver": 13, "collect": 13, "cash on board": 14, "risk so far": 16, "date": 12}
CARRIED_WIDTH = 24
TIMES = ("arrival", "start of service", "departure", "opens", "closes")
AMOUNTS = ("deliver", "collect", "cash on board", "risk so far")  # the risk gives the cash away too
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def as_csv(itinerary: Itinerary) -> bytes:
    """Give the crew sheets as CSV, with the byte order mark by which Excel recognises UTF-8."""
    writer = csv.writer(content := io.StringIO())
    headings, carried = _headings(itinerary), _carried_headings(itinerary)
    writer.writerow(_csv_cell(itinerary, "", heading) for heading in (*headings, *carried))
    for visit in itinerary.visits:
        writer.writerow(_csv_cell(itinerary, *cell) for cell in _row(itinerary, visit, headings))
    return content.getvalue().encode("utf-8-sig", "replace")


def as_xlsx(itinerary: Itinerary) -> bytes:
    """Give the crew sheets as a workbook. All vehicles share one worksheet, for ease of editing."""
    from openpyxl import Workbook
    from openpyxl.styles import Border, Font, PatternFill, Side
    from openpyxl.worksheet.pagebreak import Break

    book, headings = Workbook(), _headings(itinerary)
    sheet = book.active
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "Crews", "A2", "1:1"
    fit_to_paper(sheet)
    for column, heading in enumerate((*headings, *_carried_headings(itinerary)), 1):
        put_text(cell := sheet.cell(1, column), heading)
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = WIDTHS.get(heading, CARRIED_WIDTH)
    shade, line = PatternFill("solid", fgColor="E8ECF1"), Border(top=Side("thin"))
    for number, visit in enumerate(itinerary.visits, 2):
        if number > 2 and (visit.trip, visit.order) == (1, 0):
            sheet.row_breaks.append(Break(id=number - 1))
        for column, (heading, value) in enumerate(_row(itinerary, visit, headings), 1):
            _fill(cell := sheet.cell(number, column), itinerary, heading, value)
            if visit.is_depot:
                cell.fill = shade
            if visit.order == 0:
                cell.border = line
    if itinerary.left_out:
        sheet = book.create_sheet("Left out")
        for number, (_, why) in enumerate(itinerary.left_out, 1):
            put_text(sheet.cell(number, 1), why)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _headings(itinerary: Itinerary) -> list[str]:
    idle = [] if itinerary.has_amounts else [*AMOUNTS]
    visits, crews = itinerary.visits, itinerary.crews
    is_used = dict.fromkeys(("opens", "closes", "slack"), any(visit.window for visit in visits))
    is_used |= {"date": bool(itinerary.date), "vehicle type": bool(crews)}
    is_used["closed"] = any(visit.closures for visit in visits)
    is_used["break"] = any(crew.break_end for crew in crews)
    idle += [heading for heading, is_there in is_used.items() if not is_there]
    return [heading for heading in WIDTHS if heading not in idle]


def _carried_headings(itinerary: Itinerary) -> list[str]:
    """Give the headings of `--carry`. One that would be read as part of the plan is changed."""
    return [
        f"stop's {heading}"
        if folded(heading) in WIDTHS or recognise([heading], OF_PLANS, {})
        else heading
        for heading in itinerary.carried
    ]


def _row(itinerary: Itinerary, visit: ScheduledVisit, headings: list[str]) -> list[tuple[str, Any]]:
    """Give each cell with its heading. The visit's notes come last, and need none."""
    cells = _cells(itinerary, visit)
    return [*((name, cells[name]) for name in headings), *(("", note) for note in visit.notes)]


def _cells(itinerary: Itinerary, visit: ScheduledVisit) -> dict[str, Any]:
    """Give a visit's cells. A break stands in the row of the return that it follows."""
    crew, at = itinerary.crew(visit.vehicle), itinerary.tell_time
    labels = visit.vehicle, crew.type, visit.trip, visit.order, visit.id, visit.name, visit.address
    wait, slack = None if visit.is_depot else itinerary.shown_wait(visit), visit.slack
    if itinerary.clock:
        wait, slack = (None if minutes is None else round(minutes) for minutes in (wait, slack))
    times = visit.arrival, wait, visit.start, visit.departure, *(visit.window or (None, None))
    closed = "; ".join(f"{at(start)}-{at(end)}" for start, end in visit.closures)
    has_break = visit.departure is None and visit.trip == crew.break_after_trip
    rest = f"{at(crew.break_start)}-{at(crew.break_end)}" if has_break else ""
    amounts = (None, None) if visit.is_depot else (visit.delivery, visit.cash)
    cells = (
        *labels,
        visit.action,
        *times,
        closed,
        slack,
        rest,
        *amounts,
        visit.on_board,
        visit.risk,
        itinerary.date,
    )
    return dict(zip(WIDTHS, cells, strict=True))


def _csv_cell(itinerary: Itinerary, heading: str, value: Any) -> object:
    """Format a value, and escape text that a spreadsheet would take for a formula."""
    if heading in TIMES:
        value = itinerary.tell_time(value)
    if isinstance(value, float):
        return format(value, ".12g") if 0 < value < 1 else f"{value:.2f}".removesuffix(".00")
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _fill(cell: Any, itinerary: Itinerary, heading: str, value: Any) -> None:
    """Set the value and the format of a workbook's cell."""
    if isinstance(value, str):
        put_text(cell, value)
    elif heading in TIMES and itinerary.clock and value is not None:
        layout = "[hh]:mm" if itinerary.has_hours else '"+"[h]:mm'
        cell.value, cell.number_format = timedelta(minutes=round(value)), layout
    else:
        cell.value, cell.number_format = value, "#,##0.00" if isinstance(value, float) else "0"
