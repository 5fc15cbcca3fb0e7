"""The pages of a crew, of a comparison and of a front, in a browser."""

import re

from playwright.sync_api import expect

import rctvrp
from tests.pages.day import MARKUP


def test_a_crew_sees_its_day(visit, folder):
    page = visit(folder / "crews/Ann.html")
    expect(page.locator("header")).to_contain_text("Monday, 2027-03-01")
    stops = page.locator("tr.stop")
    expect(stops.locator(".place strong")).to_have_text(
        ["A1 Café Nord", f"A2 {MARKUP}", "A3 Bakery"]
    )
    expect(stops.locator(".task")).to_have_text(["Collect", "Deliver", "Collect"])
    expect(stops.first.locator(".note")).to_have_text(["Key no: K-017", "Note: Ring twice"])
    times = ["08:41", "19 min", "09:00", "09:10", "09:00–12:00"]
    expect(stops.nth(1).locator("[data-label]")).to_have_text(times)
    expect(page.locator("table + .break + table")).to_have_count(1)
    expect(page.get_by_text("Signature")).to_be_visible()
    assert page.pdf().startswith(b"%PDF")


def test_a_crews_file_has_no_amount_and_nothing_of_another_crew(folder):
    assert {path.name for path in (folder / "crews").iterdir()} == {"Ann.html", "_b__Bob.html"}
    source = (folder / "crews/Ann.html").read_text()
    assert not re.search(r"B[12]|Bob|Casino|Jeweller|West End|K-099|Side door|Gold", source)
    assert not re.search(r"on board|risk|\d{5}|\d,\d{3}", re.sub(r"#\w{6}", "", source))


def test_two_plans_stand_side_by_side(visit, folder):
    page = visit(folder / "comparison.html")
    expect(page.locator(".finding")).to_contain_text(["breaks 4 rules", "keeps every rule"])
    expect(page.locator("tr.broken")).to_have_count(1)
    expect(
        page.get_by_text("cash on board 89,058 is over the limit of 88,888 by 170")
    ).to_be_visible()
    old, new = page.locator(".plan-map").all()
    expect(old.locator("path.arc[stroke-dasharray]")).to_have_count(3)
    new.locator("[name=vehicle]").select_option(label="<b>/Bob")
    expect(new.locator("path.arc")).to_have_count(3)
    expect(old.locator("path.arc")).to_have_count(6)


def test_a_plan_of_a_front_is_picked_in_the_table_or_in_the_chart(visit, folder):
    page, points = visit(folder / "front/front.html"), rctvrp.stored_front(folder / "front").points
    arcs = [sum(len(route.stops) + 1 for route in point.plan.routes) for point in points]
    assert arcs[0] < arcs[-1]
    page.locator("#chart circle").first.click(force=True)
    expect(page.locator(".summary:visible")).to_contain_text("Plan 0 is the shortest")
    expect(page.locator("path.arc")).to_have_count(arcs[0])
    page.get_by_role("radio").first.press("ArrowUp")  # round to the last
    extra = points[-1].cost / points[0].cost - 1
    expect(page.locator(".summary:visible")).to_contain_text(f"drives {extra:.1%} further")
    expect(page.locator("path.arc")).to_have_count(arcs[-1])
