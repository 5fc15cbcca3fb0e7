"""The crews' pages and sheets as files, and the flags that say what is on them."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from tests.pages.day import BASEMAP, FLEET, PLAN, STOPS

QUICK = "--iterations", 100, "--workers", 1, "--out", "out"
RULES = "--fleet", "fleet.csv", "--max-wait", 60, "--turnaround", 10, "--skip-impossible"


@pytest.fixture(autouse=True)
def _files(write):
    write(STOPS, "stops.csv"), write(FLEET, "fleet.csv"), write(PLAN, "plan.csv")


def rows_of(path):
    return {
        row["id"]: row for row in csv.DictReader(Path(path).read_text("utf-8-sig").splitlines())
    }


def test_crew_sheets_have_the_times_the_date_and_the_carried_columns(run):
    flags = "--date", "1 March 2027", "--carry", "key no"
    run("check", "stops.csv", "plan.csv", *RULES, *flags, "--export", "crews.csv")
    headings = "arrival", "wait", "start of service", "slack", "date", "Key no"
    cells = [rows_of("crews.csv")["A2"][heading] for heading in headings]
    assert cells == ["08:41", "19", "09:00", "180", "1 March 2027", "'=K-018"]
    assert run("check", "stops.csv", "crews.csv", *RULES, "--date", "2027-03-02").exit_code == 0


@pytest.mark.parametrize("heading", ["Route", "Order", "Driver", "Time", "Wait"])
def test_a_carried_column_is_not_read_as_part_of_the_plan(run, write, heading):
    write(STOPS.replace("Key no", heading), "stops.csv")
    words = "check", "stops.csv", *RULES, "--carry", heading, "--json"
    first = json.loads(run(*words, "plan.csv", "--export", "crews.csv").stdout)
    assert rows_of("crews.csv")["A1"][f"stop's {heading}"] == "K-017"
    assert json.loads(run(*words, "crews.csv").stdout) == first


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--carry", "Key no,Code"), "--carry names the column Code, which is not there"),
        (("--carry", "deliver"), "the column deliver has amounts"),
        (("--show-amounts", "--hide-amounts"), "contradict each other"),
        (("--basemap", "plan.csv"), "plan.csv, line 1: not valid JSON"),
        (("--basemap", "swapped.json"), "nothing in it is near the stops"),
        (("--basemap", "broken.json"), "feature 2 is not valid GeoJSON"),
    ],
)
def test_a_wrong_flag_is_refused_before_the_search(run, write, flags, cause):
    write(json.dumps(BASEMAP | {"coordinates": [[50.8, 4.2], [50.9, 4.3]]}), "swapped.json")
    write(json.dumps({"features": [BASEMAP, BASEMAP | {"coordinates": [[1]]}]}), "broken.json")
    result = run("solve", "stops.csv", *flags, *QUICK)
    assert (result.exit_code, cause in result.stderr, Path("out").exists()) == (2, True, False)


def test_amounts_reach_a_crew_only_on_request(run):
    run("check", "stops.csv", "plan.csv", *RULES, "--export", "shown", "--show-amounts")
    page = Path("shown/Ann.html").read_text()
    assert ("31,337" in page, "27,182" in page, "57,721" in page) == (True, True, False)


def test_each_vehicle_gets_a_safe_file_of_its_own(run, write):
    names = ["../x", "a/b", "a_b", "a:b", "CON", "Zoë 1"]
    stops = ["A1", "A2", "A3", "B1", "B2", "X"]
    routes = [{"vehicle": name, "stops": [stop]} for name, stop in zip(names, stops, strict=True)]
    run("check", "stops.csv", write(json.dumps({"routes": routes}), "p.json"), "--export", "crews")
    files = ["_._x", "a_b (2)", "a_b", "a_b (3)", "_CON", "Zoë 1"]
    for file, stop in zip(files, stops, strict=True):
        assert f"<strong>{stop} " in Path("crews", f"{file}.html").read_text()


@pytest.mark.parametrize(
    "command", [("solve", *QUICK), ("check", "plan.csv", "--export", "out/crews")]
)
def test_no_page_of_an_earlier_plan_is_left_but_a_users_own_file_is(run, command):
    words = command[0], "stops.csv", *command[1:], *RULES
    result = run(*words)
    assert "out/crews" in result.stderr.splitlines()[-1]
    pages = {path.stem for path in Path("out/crews").iterdir()}
    shutil.copy("out/crews/_b__Bob.html", "out/crews/Cy.html")
    Path("out/crews/rules.html").write_text("Drive with care.")
    assert run(*words).exit_code == 2
    assert run(*words, "--overwrite").exit_code == 0
    assert {path.stem for path in Path("out/crews").iterdir()} == {*pages, "rules"}


def test_a_stored_front_keeps_its_date_and_its_notes(run):
    run("front", "stops.csv", "--waiting", "--date", "2027-03-01", "--carry", "Note", *QUICK)
    run("choose", "out", "--point", 0, "--export", "crews", "--page", "front.html")
    pages = "".join(path.read_text() for path in Path("crews").iterdir())
    assert ("Note: Ring twice" in pages, "Monday, 2027-03-01" in pages) == (True, True)
    assert Path("front.html").read_text() == Path("out/front.html").read_text()
