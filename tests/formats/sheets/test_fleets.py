"""A fleet's sheet, and the columns of the stops that go with it."""

import math

import pytest
from openpyxl import Workbook

from rctvrp import InputError, VehicleType, check, read, read_plan
from rctvrp.store.hashing import content_hash
from tests.fleets import FLEET, STOPS

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")


@pytest.fixture
def day(write):
    def day(fleet=FLEET, stops=STOPS, **options):
        return read(write(stops, "stops.csv"), fleet=str(write(fleet, "fleet.csv")), **options)

    return day


def test_every_column_is_read(day):
    headings = "id,count,capacity,max_weight,risk_threshold,depot,end_depot,hours,max_duration"
    headings += ",max_distance,max_trips,skills,fixed_cost,cost_per_km,cost_per_hour"
    row = "van,2,1,2,3,d,D,06:00-14:00,7h,4,5,Coin; ATM  key,6,7.5,8,30,11:00-12:00,4:30"
    problem = day(f"{headings},break,break_hours,break_after\n{row}")
    limits = 1, 2, 3, "D", "D", (360, 840), 420, 4, 5, {"coin", "atm key"}
    assert problem.fleet == (VehicleType("van", 2, *limits, 6, 7.5, 8, 30, (660, 720), 270),)
    assert problem.hours_of(1) == ((540, 720), (840, 1020))
    assert (problem.weights.tolist(), problem.skills) == ([0, 5, 0, 80], {"B": {"coin"}})


def test_a_blank_cell_takes_the_flag(day):
    fleet = "id,capacity,max_duration,skills\nvan,,,coin\ntruck,none,6h,\nbike,5,,"
    types = day(fleet, capacity=99, max_duration="8h").vehicles.types
    assert [(t.count, t.capacity, t.max_duration, t.cost_per_km) for t in types] == [
        (1, 99, 480, 1),
        (1, math.inf, 360, 1),
        (1, 5, 480, 1),
    ]


@pytest.mark.parametrize(
    "fleet",
    [
        FLEET.replace(",", ";"),
        FLEET + "\nChecked on Monday\nNote: repair\n",
        FLEET.replace("per_km", "per_km (cents)")
        .replace(",100,1,", ",100,100,")
        .replace(",2,30", ",200,30"),
        FLEET.replace(",", "\t").replace("\n", "\r\n"),
        "Our fleet\n\n" + FLEET + ",,,\nTotal,3\n",
        FLEET.replace("id,count,capacity,max_weight", "Type,Number,Capacity (EUR),Max weight (kg)"),
        FLEET.replace("capacity", "capacity (thousands)")
        .replace(",150,", ",0.15,")
        .replace("1000", "1"),
        FLEET.replace("07:00-18:00", "7am - 6pm").replace(",30,", ",0:30,").replace("coin", "COIN"),
    ],
)
def test_a_fleet_as_people_save_it(day, fleet):
    assert content_hash(day(fleet)) == content_hash(day())


def test_one_workbook_may_hold_the_stops_and_the_fleet(day, tmp_path):
    book = Workbook()
    for sheet, text in ((book.active, FLEET), (book.create_sheet(), STOPS)):
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "day.xlsx")
    assert content_hash(read(path, fleet=str(path))) == content_hash(day())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("capacity", "capacty", 'row 1: the column capacty is not known: .*--ignore "capacty"'),
        (",150,", ",,", "row 2, column capacity: it is blank, and another type has one"),
        (",150,", ",150.000,", "row 2, column capacity: .*--decimal"),
        (",coin,", ",,", "stops.csv, row 4: stop B needs coin, which no vehicle in fleet.csv has"),
        ("truck,1", "truck,0", "row 4: stop B needs coin"),
        ("11:00-13:00", "17:00-18:00", "row 3: vehicle type truck: its break does not fit"),
        ("07:00-18:00", "19:00-23:00", "row 2, column hours: the depot of van is closed"),
        ("07:00-18:00", "18:00-07:00", "row 2, column hours: .* is inverted"),
        ("max_weight", "depot", "row 2, column depot: .* is 50, which is not among the depots D"),
        (",30,", ",0.5,", "row 3, column break: .* may be hours or minutes"),
        (",30,", ",,", "row 3: .* it has a rule for its break, but no break"),
        ("van,2", "van,-", "row 2, column count: a dash may mean"),
        ("van,2", "van,1.5", "row 2, column count: .* not a whole number"),
        ("truck", "Van-2", "row 3, column id: row 2 has the name Van-2 too"),
    ],
)
def test_a_fault_is_named_with_its_row(day, old, new, message):
    with pytest.raises(InputError, match=message):
        day(FLEET.replace(old, new))


def test_ignoring_a_column_of_the_stops_lifts_no_limit_of_the_fleet(day):
    problem = day(FLEET.replace("break_hours", "break_hours,colour"), ignore=["hours,colour"])
    assert (problem.hours_of(1), problem.fleet[0].hours) == (((0, math.inf),), (420, 1080))


def test_flags_can_name_a_column_of_the_fleet_alone(day):
    fleet = FLEET.replace("id,", "Plate,").replace("break_hours", "break_hours,type")
    problem = day(fleet, ignore=["fleet=type"], column={"fleet_id": "Plate"})
    assert content_hash(problem) == content_hash(day())


def test_small_numbers_beside_a_vehicles_hours_may_be_hours(day):
    with pytest.raises(InputError, match="release time of stop A is 10, which may be hours"):
        day(stops="id,type,x,y,cash,release\nD,depot,0,0,0,\nA,stop,1,0,1,10")


def test_a_rate_for_kilometres_is_not_charged_for_metres(day, write):
    stops, roads = "id,type,cash\nD,depot,0\nA,stop,1", write(",D,A\nD,0,900\nA,900,0", "m.csv")
    with pytest.raises(InputError, match=r"write 0\.002 for 2 a kilometre"):
        day(stops=stops, matrix=str(roads), unit={"matrix": "m"})


def test_a_plan_takes_its_depots_from_the_fleet(day, write):
    stops = "id,type,x,y,cash\nS,depot,9,0,0\nN,depot,0,0,0\nA,stop,1,0,1\nB,stop,8,0,1"
    problem = day("id,depot,end_depot\n007,N,S", stops)
    routes = '{"routes": [{"stops": ["A"], "vehicle": 7}, {"stops": ["B"], "vehicle": 7}]}'
    for path in (write("vehicle,trip,id\n7,1,A\n7,2,B", "own.csv"), write(routes, "own.json")):
        verdict = check(problem, read_plan(path, problem))
        assert (verdict.feasible, verdict.cost) == (True, 2 + 9)


def test_weights_are_brought_to_one_unit(day):
    problem = day(FLEET.replace("weight", "weight (t)"), STOPS.replace("weight", "weight (kg)"))
    assert (problem.weights[1], problem.fleet[0].max_weight) == (5, 50_000)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("hours,a,b", "09:00-12:00; 14:00-17:00,,"),
        ("hours,a,b", '"14:00 - 17:00, 09:00 - 12:00",,'),
        ("hours,a,b", "9am-12pm and 2-5pm,,"),
        ("hours,a,b", "09:00-12:00 14:00-17:00,,"),
        ("hours,Lunch from,Lunch to", "09:00-17:00,12:00,14:00"),
        ("opens,closes,lunch", "09:00,17:00,12:00-14:00"),
    ],
)
def test_a_closing_for_lunch(two_stops, headings, cells):
    problem = two_stops(f"cash,{headings}", "0,,,", f"1,{cells}", "1,,,")
    assert (problem.hours_of(1), problem.hours_of(2)) == (
        ((540, 720), (840, 1020)),
        ((0, math.inf),),
    )


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("hours", "9:00-12:00; 2:00-5:00", "run backwards"),
        ("hours", "09:00-15:00; 14:00-17:00", "overlap"),
        ("lunch from", "12:00", "needs a start and an end"),
        ("lunch", "1:00-2:00", "write it as 12:30"),
        ("weight", "heavy", '--ignore "weight"'),
        ("release", "v2", '--ignore "release"'),
        ("penalty", "5", '--optional.*--ignore "penalty"'),
        ("skills", "coin", '--fleet.*--ignore "skills"'),
    ],
)
def test_a_column_that_may_mean_something_else(two_stops, heading, cell, message):
    with pytest.raises(InputError, match=message):
        two_stops(f"cash,{heading}", "0,", f"1,{cell}", "1,")


def test_penalties_and_priorities_are_read_under_their_flags(two_stops):
    rows = "0,,,", "1,5,2,10:00", "1,,,"
    problem = two_stops("cash,penalty,priority,release", *rows, optional=True, partial=True)
    assert (problem.penalties.tolist(), problem.objective) == ([math.inf, 5, math.inf], "cost")
    assert (problem.priorities.tolist(), problem.releases.tolist()) == ([0, 2, 0], [0, 600, 0])
    assert two_stops("cash,priority", "0,", "1,high", "1,low").priorities is None


def test_stops_may_share_an_id_in_the_matrix(write):
    stops = write("id,type,cash,matrix_id\nD,depot,0,\nA,stop,1,mall\nB,stop,1,mall", "stops.csv")
    problem = read(stops, matrix=str(write(",D,mall\nD,,3\nmall,4,", "roads.csv")))
    assert problem.distances.tolist() == [[0, 3, 3], [4, 0, 0], [4, 0, 0]]
