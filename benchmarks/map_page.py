"""Time the map of a large day in a browser: python -m benchmarks.map_page [STOPS]

It needs Chromium. The trips are not optimised, so their lines are longer than a real plan's.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Page, sync_playwright

import rctvrp

STOPS_PER_TRIP, TRIPS_PER_VEHICLE = 8, 4
DRAWN = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
RECORD_FRAMES = """() => {
    window.frameTimes = [];
    const note = time => { frameTimes.push(time); requestAnimationFrame(note); };
    requestAnimationFrame(note);
}"""


def write_map(folder: Path, stops: int) -> Path:
    offsets = np.random.default_rng(1).normal(0, 0.05, (stops, 2))
    rows = ["id,type,name,address,lat,lon,cash,service", "V,depot,Vault,,50.85,4.35,0,0"]
    for n, (y, x) in enumerate(sorted(offsets, key=lambda at: np.arctan2(*at))):
        rows.append(f"{n},stop,Shop {n},{n} Example Street,{50.85 + y},{4.35 + x},{n + 1000},5")
    (folder / "stops.csv").write_text("\n".join(rows))
    routes = []
    for number, first in enumerate(range(0, stops, STOPS_PER_TRIP)):
        ids = tuple(map(str, range(first, min(first + STOPS_PER_TRIP, stops))))
        routes.append(rctvrp.Route(ids, "V", "V", str(1 + number // TRIPS_PER_VEHICLE)))
    rctvrp.export(
        rctvrp.read(folder / "stops.csv"), rctvrp.Plan(tuple(routes)), folder / "map.html"
    )
    return folder / "map.html"


def seconds_to_open(page: Page, path: Path) -> float:
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.evaluate(DRAWN)
    return time.perf_counter() - start


def frames_while_zooming(page: Page) -> list[float]:
    """Zoom in five steps and out again, and give each frame's milliseconds."""
    page.evaluate(RECORD_FRAMES)
    for direction in ["in"] * 5 + ["out"] * 5:
        page.evaluate(f"document.querySelector('.leaflet-control-zoom-{direction}').click()")
        page.wait_for_timeout(400)
    return np.diff(page.evaluate("frameTimes")).tolist()


def main(stops: int) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = write_map(Path(folder), stops)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        seconds = []
        for _ in range(5):
            with browser.new_page() as page:
                seconds.append(seconds_to_open(page, path))
        seconds_to_open(page := browser.new_page(), path)
        frames = frames_while_zooming(page)
        print(f"{stops} stops, {path.stat().st_size / 1e6:.1f} MB")
        print(f"seconds to open: median {median(seconds):.2f}, longest {max(seconds):.2f}")
        print(
            "milliseconds a frame: median {:.0f}, 95% {:.0f}, longest {:.0f}".format(
                *np.percentile(frames, (50, 95, 100))
            )
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3000)
