"""A sheet that has two readings is refused, and the flag that the message names settles it."""

import math

import pytest

from rctvrp import InputError, read
from tests.days import SHEET

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

PLACES = "id,type,lat,lon,cash\nD,depot,50.85,4.35,0\n"
ADDRESS = "Unit 1, Mall, High Street, Town\nc/o A, B, C, D, E"


def typed(*types):
    rows = (f"{n},{each},50.8{n},4.3{n},{n}00\n" for n, each in enumerate(types, 1))
    return PLACES + "".join(rows)


@pytest.mark.parametrize(
    ("content", "cash"),
    [
        ("id;type;x;y;cash\nD;depot;0,5;0;0\nA;stop;1;1;12.500", 12_500),
        ('id,type,x,y,cash\nD,depot,0.5,0,0\nA,stop,1,1,"12,500"', 12_500),
        ("id,type,x,y,cash\nD,depot,0.5,0,0\nA,stop,1,1,12.500\nB,stop,2,1,7.25", 12.5),
        ("id,type,x,y,cash\nD,depot,0.5,0,0\nA,stop,1,1,12.500\nB,stop,2,1,1.200.000", 12_500),
        ("id,type,x,y,cash\nD,depot,0,0,0\nA,stop,1,1,€ 12.500", None),
        ("id,type,x,y,cash\nD,depot,0.5,0,0\nA,stop,1,1,12.500", None),
        ("id;type;x;y;cash\nD;depot;0,5;0;0\nA;stop;1;1;12,500", None),
    ],
)
def test_three_digits_after_a_mark(write, content, cash):
    path = write(content, "stops.csv")
    if cash or "€" in content:
        assert read(path).cash[1] == (cash or 12_500)
        return
    with pytest.raises(InputError, match=r"row 3, column cash: .*--decimal"):
        read(path, skip_bad_rows=True)
    assert {read(path, decimal=mark).cash[1] for mark in ".,"} == {12.5, 12_500}


def test_types_that_say_the_direction(write):
    problem = read(write(typed("Pick-up", "ATM delivery", "Lieferung"), "stops.csv"))
    assert (problem.cash.tolist(), problem.deliveries.tolist()) == (
        [0, 100, 0, 0],
        [0, 0, 200, 300],
    )


def test_a_blank_type_among_collections_is_one(write):
    assert read(write(typed("Collection", ""), "stops.csv")).cash.tolist() == [0, 100, 200]


@pytest.mark.parametrize("types", [("DEL", "COL"), ("Load", "Unload"), ("C", "D")])
def test_types_that_hint_at_a_direction_must_be_mapped(write, types):
    with pytest.raises(InputError, match="--type"):
        read(write(typed(*types), "stops.csv"))


def test_types_that_say_only_what_a_place_is(write):
    assert read(write(typed("Shop", "Pickup point"), "stops.csv")).cash.tolist() == [0, 100, 200]


@pytest.mark.parametrize("word", ["Top-up", "cancelled", "no delivery", "D", "On hold"])
def test_an_unknown_type_beside_a_direction_must_be_mapped(write, word):
    path = write(typed("collection", word), "stops.csv")
    with pytest.raises(InputError, match=f'row 4, column type: .* --type "{word}=collection"'):
        read(path, skip_bad_rows=True)
    assert read(path, type={word.upper(): "delivery"}).deliveries.tolist() == [0, 0, 200]
    assert read(path, type={word: "skip"}).ids == ("D", "1")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Ab", "08:30"),
        ("Slot", "9:00-11:00"),
        ("Deadline", "1100"),
        ("Not before", "9"),
        ("Lunch", "yes"),
        ("Status", "Cancelled"),
        ("Job", "Delivery"),
        ("Must finish by", "1400"),
        ("Cancelled", "x"),
        ("Active", "N"),
        ("Coins collected", "200"),
    ],
)
def test_a_column_that_seems_to_matter_must_be_mapped_or_ignored(two_stops, heading, cell):
    rows = f"cash,{heading}", "0,", f"1,{cell}", "1,"
    with pytest.raises(InputError, match=f'--ignore "{heading}"'):
        two_stops(*rows)
    assert two_stops(*rows, ignore=heading.lower()).windows is None


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Updated", "2026-03-01 08:30"),
        ("House", "12H"),
        ("Opening balance", "500"),
        ("Lunch room", "yes"),
        ("Lunch", ""),
    ],
)
def test_a_harmless_column_is_passed_over(two_stops, heading, cell):
    assert two_stops(f"cash,{heading}", "0,", f"1,{cell}", "1,").windows is None


def test_a_mapped_column_of_times_is_a_limit(two_stops):
    problem = two_stops("cash,Deadline", "0,", "1,11:00", "1,", column="closes=Deadline")
    assert problem.windows[:, 1].tolist() == [math.inf, 660, math.inf]


@pytest.mark.parametrize(
    "total", ["Total,,,,300", "Summe:,,,,300", ",,,,300", "TOTAL,,50.815,,300"]
)
def test_a_row_of_totals_is_no_stop(write, total):
    content = typed("stop", "stop").replace("50.85,", "50.815,") + total
    assert read(write(content, "stops.csv")).ids == ("D", "1", "2")


def test_a_stop_that_is_called_total_stays(write):
    assert read(write(typed("stop") + "Total,stop,50.9,4.4,100", "stops.csv")).ids[-1] == "Total"


def test_degrees_are_no_plane_unless_a_flag_says_so(write):
    path = write("id,type,x,y,cash\nD,depot,4.3517,50.8503,0\nA,,4.3712,50.8611,1", "stops.csv")
    with pytest.raises(InputError, match=r'--column lon="x" --column lat="y", or --plane'):
        read(path)
    assert read(path, plane=True).distances[0, 1] == pytest.approx(0.0223, abs=1e-4)
    assert read(path, column=["lon=x", "lat=y"]).distances[0, 1] == pytest.approx(1.82, abs=0.01)


def test_a_grid_in_metres_needs_a_speed_in_metres(write):
    path = write("id,type,x,y,cash\nD,depot,595000,5634000,0\nA,,598000,5638000,1", "stops.csv")
    with pytest.raises(InputError, match="give --speed 30000"):
        read(path, speed=30)
    assert read(path, speed=30_000).travel_times[0, 1] == pytest.approx(10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_duration": 8}, "write 8h or 8min"),
        ({"max_duration": "7.5"}, "write 7.5h or 7.5min"),
        ({"max_duration": 28_800}, "write 28800s"),
        ({"service": 600}, "write 600s or 600min"),
        ({"speed": 30_000}, "--accept speed"),
        ({"capacity": "250.000"}, "250.000"),
        ({"chain": True}, "a chain carries no clock"),
    ],
)
def test_a_flag_with_two_readings_is_refused(sheet, options, message):
    with pytest.raises(InputError, match=message):
        read(sheet, **options)


def test_flags_take_numbers_as_they_are_printed(sheet):
    problem = read(sheet, capacity="1,500,000", max_duration=450, turnaround="600s")
    assert (problem.capacity, problem.max_day, problem.days.turnaround) == (1_500_000, 450, 10)


@pytest.mark.parametrize(
    ("heading", "options", "cash"),
    [
        ("Cash (€000)", {}, 12_500),
        ("Amount in thousands", {}, 12_500),
        ("Cash (kEUR)", {}, 12_500),
        ("Cash (€m)", {}, 12_500_000),
        ("Cash (cents)", {}, 0.125),
        ("Cash (10k)", {}, 125_000),
        ('"Cash (× 1,000,000)"', {}, 12_500_000),
        ("Cash (x100)", {}, 1250),
        *((f"Cash ({note})", {}, 12.5) for note in ("rounded to 1000", "M-F", "EUR and cents")),
        ("Circle K", {"column": "cash=Circle K"}, 12.5),
        ("cash", {"unit": "cash=thousands"}, 12_500),
    ],
)
def test_a_stated_unit_of_cash_is_obeyed(two_stops, heading, options, cash):
    assert two_stops(heading, 0, 12.5, 1, **options).cash[1] == cash


def test_seconds_are_stated_or_refused(two_stops):
    rows = "0,,,", "1,600,28800,43200", "1,300,,"
    with pytest.raises(InputError, match="--unit hours=s"):
        two_stops("cash,service,opens,closes", *rows)
    with pytest.raises(InputError, match="--unit service=s"):
        two_stops("cash,service,opens,closes", *rows, unit="hours=s")
    for problem in (
        two_stops("cash,service,opens,closes", *rows, unit=["hours=s", "service=seconds"]),
        two_stops("cash,service_sec,opens (s),closes (s)", *rows),
    ):
        assert (problem.service[1], *problem.windows[1]) == (10, 480, 720)


@pytest.mark.parametrize(
    ("headings", "first", "second", "date"),
    [
        ("date", "2026-03-02", "2026-03-03", "2 March 2026"),
        ("Delivery date", "02.03.2026", "03.03.2026", "2026-03-02"),
        ("Day", "Mon", "Tue", "mon"),
        ("Day", "Mon-Fri", "Sat/Sun", "Thursday"),
        ("Day", '"Mon, Thu"', "Tue", "2026-03-02"),
        ("Due date", "02/03/2026", "2026-03-03", "2026-03-02"),
        ("Tag", "Mo", "Di", "Mo"),
        ("opens", "2026-03-02 08:00", "2026-03-03 08:00", "2026-03-02"),
    ],
)
def test_days_are_never_mixed(two_stops, headings, first, second, date):
    rows = f"cash,{headings}", "0,", f"1,{first}", f"2,{second}"
    with pytest.raises(InputError, match=r"several days.* --date"):
        two_stops(*rows)
    assert two_stops(*rows, date=date).ids == ("D", "A")


def test_a_day_is_found_in_every_spelling(two_stops):
    for first, second in (("2026-03-02", "02/03/2026"), ("Daily", "Monday")):
        rows = "cash,day", "0,", f"1,{first}", f"1,{second}"
        assert two_stops(*rows).ids == two_stops(*rows, date="2026-03-02").ids == ("D", "A", "B")
    with pytest.raises(InputError, match="the day lun/jeu is not understood"):
        two_stops("cash,day", "0,", "1,lun", "1,lun/jeu", date="lun")
    assert len(two_stops("cash,Tag", "0,", "1,new", "1,large").ids) == 3


@pytest.mark.parametrize("content", ["Amounts in €000\n{}", "{}All amounts in thousands"])
def test_a_remark_may_state_the_unit_of_cash(write, content):
    assert read(write(content.format(typed("stop")), "stops.csv")).cash[1] == 100_000


def test_a_window_may_close_on_the_next_date(two_stops):
    window = "1,2026-03-02 22:00,2026-03-03 02:00"
    assert two_stops("cash,opens,closes", "0,,", window, window).windows[1, 1] == 26 * 60


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SHEET.replace("Café", '"Café'), "row 2: a quotation mark"),
        (SHEET.replace("Café", '"Café').replace("Bank", 'Bank"'), "row 2: a quotation mark"),
        (SHEET.replace(",", "\t").replace("Nord", "x" * 200_000), "row 2: a cell is over"),
        (PLACES.replace("cash", "cash,note") + "A,stop,50.8,4.3,12,500", "12,500 may be one"),
    ],
    ids=["one quote", "two quotes", "a long cell", "a split amount"],
)
def test_no_row_and_no_digit_is_lost(write, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content, "stops.csv"), skip_bad_rows=True)


@pytest.mark.parametrize(
    ("cell", "name"),
    [('"a"" ,b"', 'a" ,b'), ("'5 Star", "'5 Star"), (f'"{ADDRESS}"', ADDRESS)],
)
def test_names_come_out_as_they_went_in(two_stops, cell, name):
    assert two_stops("name,cash", ",0", f"{cell},1", ",1").sheet_info.names[1] == name


def test_another_encoding_can_be_named(write):
    path = write(SHEET.replace("Café Nord", "Żabka Łódź").encode("cp1250"), "stops.csv")
    assert read(path, encoding="cp1250").sheet_info.names[0] == "Żabka Łódź"


def test_a_constant_fills_blank_amounts_only(two_stops):
    assert two_stops("cash", "", "", 5, cash=7).cash.tolist() == [0, 7, 5]


def test_stops_without_an_order_can_be_left_out(two_stops, write):
    amounts = write("id,cash\nB,5", "amounts.csv")
    with pytest.raises(InputError, match="--only-listed"):
        two_stops("name", "", "", "", amounts=amounts)
    assert two_stops("name", "", "", "", amounts=amounts, only_listed=True).ids == ("D", "B")


def test_geojson_in_another_system_is_named(write):
    content = '{"crs": {"properties": {"name": "EPSG:31370"}}, "features": []}'
    with pytest.raises(InputError, match=r"its crs is .*EPSG:31370"):
        read(write(content, "stops.geojson"))
