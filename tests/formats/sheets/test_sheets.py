import csv
import io
import json
from datetime import time

import pytest
from openpyxl import Workbook

from rctvrp import InputError, read
from rctvrp.formats.cells import CellError
from rctvrp.formats.cells.clock import on_clock
from rctvrp.formats.cells.numbers import parse_number
from rctvrp.store.hashing import content_hash
from tests.days import SHEET

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

ROWS = list(csv.reader(io.StringIO(SHEET)))
EUROPEAN = SHEET.replace(",", ";").replace(".", ",")
SAVINGS = {
    "semicolons and decimal commas": EUROPEAN,
    "tabs in UTF-16": SHEET.replace(",", "\t").encode("utf-16"),
    "bars": SHEET.replace(",", " | "),
    "a BOM and CRLF": SHEET.replace("\n", "\r\n").encode("utf-8-sig"),
    "Windows-1252": EUROPEAN.replace("1200000", "€ 1.200.000,00").encode("cp1252"),
    "dollars": SHEET.replace(",20000", ',"$20,000"').replace("1250.5", '"1,250.50 USD"'),
    "spaced thousands": EUROPEAN.replace("1200000", "1\u202f200\u202f000").replace(
        ";20000", ";20.000"
    ),
    "a declared separator": "sep=;\n" + EUROPEAN,
    "titles and gaps": "Monday, week 3\n,,,\n\n" + SHEET.replace("\nV", "\n,,,,\nV") + "\n\n",
    "a total": SHEET + "Total,,,,,1201250.5,20000,,,\n",
    "synonyms": SHEET.replace(
        ",".join(ROWS[0]),
        "Stop ID,KIND,Name,Latitude,LNG,Amount (EUR),Delivery,Open,Close,Service time (min)",
    ),
    "twelve hours": SHEET.replace("08:30", "8:30 AM")
    .replace("17:00", "5 pm")
    .replace("12:00", "12:00:00 PM"),
    "a day's fractions": SHEET.replace("08:30", "0.354166667").replace("12:00", "0.5"),
    "protected ids": SHEET.replace("007", '="007"').replace("012", "'012"),
    "WKT": "\n".join(
        ",".join([*r[:3], f"POINT ({r[4]} {r[3]})" if n else "Where", *r[5:]])
        for n, r in enumerate(ROWS)
    ).replace("Where", "geometry"),
}


def test_what_a_sheet_means(sheet):
    problem = read(sheet, speed=20, max_duration="7:30", turnaround="10", vehicles=2)
    assert (problem.ids, problem.depots) == (("007", "V", "012", "3"), ("V",))
    assert problem.cash.tolist() == [1250.5, 0, 0, 1_200_000]
    assert problem.windows[0].tolist() == [510, 720]
    assert problem.distances[0, 1] == pytest.approx(1.3150, abs=1e-3)
    assert problem.travel_times == pytest.approx(3 * problem.distances)
    assert (problem.max_day, problem.days.turnaround, problem.max_vehicles) == (450, 10, 2)
    assert not problem.waiting
    assert content_hash(read(**json.loads(problem.source))) == content_hash(problem)


@pytest.mark.parametrize("content", SAVINGS.values(), ids=SAVINGS)
def test_every_way_of_saving_gives_the_same_problem(sheet, write, content):
    problem, other = read(sheet), read(write(content, "other.csv"))
    assert (content_hash(other), other.sheet_info.names) == (
        content_hash(problem),
        problem.sheet_info.names,
    )


def test_a_workbook_gives_the_same_problem(sheet, tmp_path):
    book = Workbook()
    book.active.append(["Read me"])
    stops = book.create_sheet()
    for row in (["Monday"], [], ROWS[0]):
        stops.append(row)
    for row in ROWS[1:]:
        hours = map(time.fromisoformat, row[7:9])
        stops.append([*row[:3], *map(float, row[3:7]), *hours, float(row[9])])
    stops["A4"], stops["A4"].number_format = 7, "000"
    book.save(tmp_path / "stops.xlsx")
    problem = read(tmp_path / "stops.xlsx")
    assert (content_hash(problem), problem.sheet_info.names[2]) == (
        content_hash(read(sheet)),
        "=1+1",
    )


def test_geojson_gives_the_same_problem(sheet, write):
    features = []
    for row in csv.DictReader(io.StringIO(SHEET)):
        point = {"type": "Point", "coordinates": [float(row.pop("lon")), float(row.pop("lat"))]}
        features.append({"id": row.pop("id"), "geometry": point, "properties": row})
    path = write(json.dumps({"type": "FeatureCollection", "features": features}), "stops.json")
    assert content_hash(read(path)) == content_hash(read(sheet))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1'234'567", 1234567), ("1,23,456", 123456)),
        *(("0,125", 0.125), ("1234,567", 1234.567), ("£1,234", 1234), ("1.234,- €", 1234)),
        *(("−4,5", -4.5), ("1,5E+03", 1500), ("$ -", 0), ("R$ 12", 12)),
    ],
)
def test_numbers_that_are_clear(text, value):
    assert parse_number(text, None) == value


@pytest.mark.parametrize("text", ["1.234", "1,2,3", "12 34", "1.2.3,4", "5k", "nan", "1e999", "-"])
def test_numbers_that_are_not(text):
    with pytest.raises(CellError):
        parse_number(text, None)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("8h30", 510),
        ("12:15 am", 15),
        ("24:00", 1440),
        ("8.30 Uhr", 510),
        ("8:61", None),
        ("8", None),
    ],
)
def test_times(text, minutes):
    assert on_clock(text) == minutes


def test_all_faults_come_at_once_or_are_skipped(write):
    rows = "007,stop,,50.8,4.3,1,0,,,\n8,stop,,95,4.3,,0,,,\n9,stop,,50.8,4.3,1,0,15:00,09:00,\n"
    path = write(SHEET + rows + "10,stop,,50.8,4.3,1,0,8,17,\n", "stops.csv")
    with pytest.raises(InputError) as caught:
        read(path)
    expected = [
        *("row 6, column id: the id 007 is a duplicate of that in row 2", "row 7, column cash"),
        *("row 7, column lat: the lat of stop 8 is 95", "row 8, column closes: the window"),
        *("row 9, column opens", "row 9, column closes"),
    ]
    assert all(part in line for part, line in zip(expected, caught.value.lines[1:], strict=True))
    problem = read(path, skip_bad_rows=True)
    assert (len(problem.ids), problem.sheet_info.bad_rows) == (4, caught.value.lines[1:])


def test_swapped_coordinates_are_warned_of(write):
    with pytest.warns(UserWarning, match="row 6: stop 9 is far .* latitude and longitude swapped"):
        read(write(SHEET + "9,stop,,4.3,50.8,1,0,,,\n", "stops.csv"))


def test_places_without_ids_amounts_or_a_depot(write):
    path = write("Town,Sum,lat,lon\nA,1,50,4\nB,2,50.1,4\nC,3,50.2,4\nA,4,50.3,4\n", "stops.csv")
    options = {"depot": "50.05,4.1", "where": ["town=a,C"]}
    problem = read(path, column=["cash=Sum"], deliver=9, **options)
    assert problem.ids == ("depot", "1", "3", "4")
    assert (problem.cash.tolist(), problem.deliveries.tolist()) == ([0, 1, 3, 4], [0, 9, 9, 9])
    amounts = write("ID;Cash\n04;7,5\n2;1\n1;5\n3;6", "amounts.csv")
    assert read(path, amounts=amounts, **options).cash.tolist() == [0, 5, 6, 7.5]
    with pytest.raises(InputError, match=r"(?s)stop 3 has no row in .* has no stop '99'"):
        read(path, amounts=write("id,cash\n1,1\n4,1\n99,1", "amounts.csv"), **options)


def test_the_public_places_are_read_unedited(public_data):
    folder = public_data / "places"
    city = read(folder / "buenos-aires-atms.csv", depot="-34.6,-58.4", cash=1)
    assert (len(city.stop_rows), city.coordinates[1].round(3).tolist()) == (1099, [-58.411, -34.62])
    options = {"depot": "40.7,-73.9", "deliver": 1, "skip_bad_rows": True}
    state = read(folder / "new-york-atms.csv", **options)
    assert (len(state.stop_rows), len(state.sheet_info.bad_rows)) == (4914, 99)


@pytest.mark.parametrize(
    ("headings", "cells", "window"),
    [
        ("hours", "1:00-5:00 PM", [780, 1020]),
        ("hours", "9:00-5:00 PM", [540, 1020]),
        ("opens,closes", "00:00,00:00", [0, 1440]),
        ("opens,closes", "08.30,17.00", [510, 1020]),
        ("opens,closes", "45418.354167,45418.5", [510, 720]),
        ("opens (min),closes (min)", "600,900", [600, 900]),
        ("opens,closes", "540,1020", [540, 1020]),
        ("Opens (hrs),Closes (hrs)", "0800,1700", [480, 1020]),
        ("opens (hhmm),closes (hhmm)", "8.3,17", [510, 1020]),
        ("opens,closes", "600,900", "--unit hours=h, hours=min or hours=hhmm"),
        ("opens,closes", "830,1200", "may be hours or minutes"),
        ("opens,closes", "08:00,2024-05-06 00:00:00", "is a date"),
        ("hours", "9:00-5:00", "opens at 09:00 and closes at 05:00"),
    ],
)
def test_windows_are_never_guessed(two_stops, headings, cells, window):
    rows = f"cash,{headings}", "0", f"1,{cells}", f"1,{cells}"
    if isinstance(window, str):
        with pytest.raises(InputError, match=window):
            two_stops(*rows)
    else:
        assert two_stops(*rows).windows[1].tolist() == window


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Service (mm:ss)", ["15:00", "150:00"]),
        ("Service (driver's estimate; max 1 h)", ["15", "150"]),
        ("Service mins per stop", ["15", "150"]),
        ("Service (in hours)", ["0.25", "2.5"]),
        ("service", ["1.041667E-02", "0.104167"]),
    ],
)
def test_units_of_service(two_stops, heading, cells):
    problem = two_stops(f"cash,{heading}", "0,", *(f"1,{cell}" for cell in cells))
    assert problem.service.tolist() == [0, 15, 150]


def test_a_filter_takes_signs_seriously(two_stops):
    assert two_stops("cash,zone", "0,", "1,A+", "1,A-", where="zone=a+").ids == ("D", "A")


def test_amounts_keep_the_hours_that_they_do_not_give(two_stops, write):
    rows = "opens,closes", "06:00,20:00", "08:00,12:00", "09:00,10:00"
    amounts = write("id,Amount (delivery),opens,closes\nA,5,10:00,11:00\nB,6,,", "amounts.csv")
    problem = two_stops(*rows, amounts=amounts)
    assert problem.windows.tolist() == [[360, 1200], [600, 660], [540, 600]]
    assert problem.deliveries.tolist() == [0, 5, 6]
    with pytest.raises(InputError, match="stop B has no row"):
        two_stops(*rows, amounts=write("id,cash\nA,5", "amounts.csv"), deliver=0)


def test_a_separator_within_a_number_is_caught_though_the_last_cell_is_empty(two_stops):
    with pytest.raises(InputError, match="row 3: it has more cells"):
        two_stops("cash,deliver,service", "0,0,", "12,500,0,", "1,0,")
