"""A headless Chromium, and the pages of one small day."""

import json
import shutil
import warnings

import pytest
from playwright.sync_api import sync_playwright

import rctvrp
from tests.pages.day import BASEMAP, FLEET, OLD_PLAN, PLAN, STOPS

SIZES = {"desktop": (1280, 800), "phone": (360, 740)}


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    texts = {"stops.csv": STOPS, "fleet.csv": FLEET, "plan.csv": PLAN, "old.csv": OLD_PLAN}
    for name, text in (texts | {"streets.geojson": json.dumps(BASEMAP)}).items():
        (folder / name).write_text(text)
    rules = {"turnaround": 10, "date": "2027-03-01", "carry": "Key no,Note"}
    with warnings.catch_warnings(action="ignore", category=rctvrp.Notice):
        problem = rctvrp.read(
            folder / "stops.csv",
            fleet=folder / "fleet.csv",
            max_wait=60,
            skip_impossible=True,
            **rules,
        )
        plan = rctvrp.read_plan(folder / "plan.csv", problem)
        rctvrp.export(problem, plan, folder / "map.html", basemap=folder / "streets.geojson")
        rctvrp.export(problem, plan, folder / "crews")
        comparison = rctvrp.compare(problem, folder / "old.csv", folder / "plan.csv")
        rctvrp.write_comparison(comparison, folder / "comparison.html")
        uniform = rctvrp.read(folder / "stops.csv", front=True, waiting=True, **rules)
        rctvrp.front(uniform, iterations=200, workers=1, out=folder / "front")
    return folder


@pytest.fixture(scope="package")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("needs Chromium, which .ci/run installs")
    with sync_playwright() as playwright:
        no_network = "--host-resolver-rules=MAP * ~NOTFOUND"
        yield playwright.chromium.launch(executable_path=program, args=[no_network])


@pytest.fixture(params=SIZES)
def visit(request, browser):
    """Open a page. The test fails if that makes a request, has an error, or is too wide."""
    width, height = SIZES[request.param]
    is_phone, faults, opened = request.param == "phone", [], []
    viewport = {"width": width, "height": height}
    page = browser.new_page(viewport=viewport, is_mobile=is_phone, has_touch=is_phone)
    page.set_default_timeout(10_000)
    page.on("request", lambda each: each.url in opened or faults.append(each.url))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda message: faults.append(message.text))  # a blocked request shows here

    def visit(path):
        opened.append(path.as_uri())
        page.goto(opened[-1])
        return page

    yield visit
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("img, b").count() == 0  # the names of the day would make these
    page.close()
    assert faults == []
