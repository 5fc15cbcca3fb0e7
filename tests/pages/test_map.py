"""The planner's map, in a browser."""

import re

import pytest
from playwright.sync_api import expect

import rctvrp
from tests.pages.day import MARKUP


@pytest.fixture
def page(visit, folder):
    return visit(folder / "map.html")


def zoom_of(page):
    return page.evaluate("planMap.map.getZoom()")


def test_it_shows_the_whole_day(page):
    expect(page.locator("header")).to_contain_text("Monday, 2027-03-01")
    expect(page.locator(".leaflet-control-scale")).to_contain_text("km")
    expect(page.locator("path.arc")).to_have_count(8)
    expect(page.locator(".map .order")).to_have_text(["1", "2", "1", "1", "2"])
    expect(page.locator(".lane .band")).to_have_count(3)
    expect(page.locator(".lane .break")).to_have_attribute("title", re.compile("Break: 1[12]:"))
    expect(page.locator("#left-out")).to_contain_text("Stop X Mint")
    expect(page.locator("#left-out")).to_contain_text("at least 999,999, but the limit is 88,888")
    streets = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean)"
    assert page.locator(".leaflet-tile-pane canvas").evaluate(streets)


def test_the_risks_are_sorted(page):
    shares = [int(share) for share in re.findall(r"\((\d+)%", page.inner_text("#risks"))]
    assert (len(shares), shares) == (3, sorted(shares, reverse=True))


def test_a_customer_is_found_by_keyboard(page):
    page.get_by_label("Find a stop").fill("CAFE high")
    expect(page.locator("#stops .stop:visible")).to_have_count(1)
    expect(page.locator("#stops h3:visible")).to_contain_text("Vehicle Ann, trip 1")
    page.keyboard.press("Enter")
    expect(page.locator(".leaflet-popup")).to_contain_text("Arrives 08:30, leaves 08:35")
    expect(page.locator("path.arc")).to_have_count(3)
    page.get_by_role("region", name="Map of the plan").press("Escape")
    expect(page.locator("path.arc")).to_have_count(8)
    page.get_by_label("Find a stop").fill("mint")
    expect(page.locator("#stops h3:visible")).to_have_text("Left out")


def test_a_wait_is_shown_and_a_name_stays_text(page):
    page.locator("#stops .stop", has_text="A2").click()
    expect(page.locator(".leaflet-popup strong")).to_have_text(f"A2 {MARKUP}")
    expect(page.locator(".leaflet-popup")).to_contain_text("08:41, waits 19 min, starts 09:00")
    expect(page.locator(".lane .wait")).to_have_count(1)


def test_a_vehicle_is_zoomed_to_and_the_rest_leave_the_pointer_alone(page):
    whole = zoom_of(page)
    page.get_by_label("Vehicle", exact=False).first.focus()
    page.keyboard.press("ArrowDown")
    assert zoom_of(page) > whole + 1
    expect(page.locator("path.leaflet-interactive")).to_have_count(5 + 3)  # Ann's arcs and stops
    expect(page.locator("#stops .trip[data-trip]:visible")).to_have_count(2)
    page.locator(".lane .band").nth(1).click(position={"x": 3, "y": 3})
    expect(page.locator("path.arc")).to_have_count(2)
    page.get_by_role("button", name="Show all").click()
    assert zoom_of(page) == pytest.approx(whole)


def test_arrows_point_the_way_of_the_trip(page):
    page.evaluate("planMap.choose(0, 2)")  # due east to A3, and back
    turns = page.locator(".map .arrow").evaluate_all("all => all.map(each => each.style.rotate)")
    cosines = [page.evaluate("turn => Math.cos(parseFloat(turn))", turn) for turn in turns]
    assert cosines == pytest.approx([1, -1], abs=0.01)


def test_the_keyboard_zooms(page):
    whole = zoom_of(page)
    page.get_by_role("region", name="Map of the plan").focus()
    page.keyboard.press("+")
    page.wait_for_function("whole => planMap.map.getZoom() > whole", arg=whole)


def test_it_prints_and_is_as_before_afterwards(page):
    assert page.pdf().startswith(b"%PDF")
    expect(page.locator(".plan-map.on-paper")).to_have_count(0)


@pytest.mark.parametrize("scale", [1e-4, 1e6, None])
def test_a_plane_of_any_size_has_a_map_and_a_matrix_has_none(visit, tmp_path, scale):
    points = scale and [(0, 0), (scale, 0), (0, 2 * scale)]
    problem = rctvrp.Problem(
        cash=[0, 1, 2], coordinates=points, distances=[[0, 1, 2], [1, 0, 2], [2, 2, 0]]
    )
    rctvrp.export(problem, rctvrp.Plan.from_stops(problem, [[1, 2]]), tmp_path / "map.html")
    page = visit(tmp_path / "map.html")
    expect(page.locator("#stops .stop")).to_have_count(2)
    expect(page.locator(".map .arrow")).to_have_count(3 if scale else 0)
    expect(page.get_by_text("There is no map")).to_be_visible(visible=not scale)
