"""Write a checked plan in the form that a file's suffix names."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.formats.options import ExportOptions
from rctvrp.formats.pages.crew_pages import crew_pages, is_crew_page
from rctvrp.formats.pages.front_page import front_page
from rctvrp.formats.pages.plan_page import plan_page
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.plans import crew_sheets, geojson, itinerary_json, plan_json, sol
from rctvrp.model.check.plans import check
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath, save_files
from rctvrp.model.front import Front, Point
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

CREWS = "crews"  # the folder of the crews' pages
ITINERARY_FILES = ("crews.xlsx", "crews.csv", "map.html", "routes.geojson")
SUFFIXES = (".json", ".sol", *(Path(name).suffix for name in ITINERARY_FILES))


@with_keywords(ExportOptions)
def export(problem: Problem, plan: Plan, path: FilePath, **options: Any) -> None:
    """Write a plan as crew sheets (.xlsx, .csv), a map (.html), .geojson, .json or .sol.

    A path without a suffix is a folder, which gets a page for each crew.
    """
    if not (verdict := check(problem, plan)).feasible:
        raise InputError(f"{path}: the plan fails the check: {verdict.violations[0].message}")
    point = as_point(problem, verdict, Itinerary.of(problem, verdict))
    _write(
        point, Path(path), parse_arguments(ExportOptions, options), problem.sheet_info is not None
    )


@with_keywords(ExportOptions)
def write_point(point: Point, path: FilePath, **options: Any) -> None:
    """Write one plan of a front, in any of the formats of `export`."""
    _write(point, Path(path), parse_arguments(ExportOptions, options), point.is_of_a_day)


@with_keywords(ExportOptions)
def write_front(front: Front, path: FilePath, **options: Any) -> None:
    """Write the page (.html) on which a front's plans are compared, and one is picked."""
    given, cheapest = parse_arguments(ExportOptions, options), front.points[0]
    if Path(path).suffix.lower() != ".html":
        raise InputError(f"{path}: name a file that ends in .html")
    settings = PageSettings.for_itinerary(given, stored_itinerary(cheapest))
    page = front_page(front, lambda point: stored_itinerary(point, given.date), settings)
    save_files([(Path(path), page)], given.overwrite, private=cheapest.is_of_a_day)


def _write(point: Point, path: Path, options: ExportOptions, is_private: bool) -> None:
    files = _files(point, path, options)
    earlier = (
        []
        if _suffix(path)
        else [
            each
            for each in path.glob("*.html")
            if each.is_file() and is_crew_page(each.read_bytes())
        ]
    )
    if earlier and not options.overwrite:
        raise InputError(f"{path} already holds crews' pages: name another folder, or --overwrite")
    save_files(list(files.items()), options.overwrite, private=is_private)
    for stale in set(earlier) - files.keys():
        stale.unlink()


def _suffix(path: Path) -> str:
    """Give a path's suffix. A folder has none, even if its name ends in a date such as 1.3.2027."""
    return path.suffix.lower() if path.suffix[1:2].isalpha() else ""


def _files(point: Point, path: Path, options: ExportOptions) -> dict[Path, bytes]:
    if (suffix := _suffix(path)) not in ("", *SUFFIXES):
        cause = f"name a file that ends in {', '.join(SUFFIXES)}, or a folder for the crews' pages"
        raise InputError(f"{path}: {cause}")
    if suffix in (".sol", ".json"):
        text = point.to_sol() if suffix == ".sol" else plan_json.dumps(point.to_dict())
        return {path: text.encode()}
    if (itinerary := stored_itinerary(point, options.date)) is None:
        advice = "export .json, and see check --export"
        raise InputError(f"{path}: this front is not of a sheet: {advice}")
    settings = PageSettings.for_itinerary(options, itinerary)
    if not suffix:
        return {path / name: page for name, page in crew_pages(itinerary, settings).items()}
    if not (content := render(itinerary, suffix, settings)):
        raise InputError(f"{path}: GeoJSON needs a latitude and a longitude for each location")
    return {path: content}


def handouts(itinerary: Itinerary, settings: PageSettings) -> dict[str, bytes]:
    """Give the files for people that a solve writes, by their names in its folder."""
    files = {name: render(itinerary, Path(name).suffix, settings) for name in ITINERARY_FILES}
    files |= {f"{CREWS}/{name}": page for name, page in crew_pages(itinerary, settings).items()}
    return {name: content for name, content in files.items() if content}


def render(itinerary: Itinerary, suffix: str, settings: PageSettings) -> bytes | None:
    """Give the itinerary in the suffix's format, or None for GeoJSON without lat and lon."""
    if suffix == ".html":
        return plan_page(itinerary, settings)
    itinerary = settings.for_planner(itinerary)
    if suffix == ".geojson":
        is_on_earth = itinerary.geographic and all(visit.point for visit in itinerary.visits)
        return geojson.dumps(itinerary) if is_on_earth else None
    return crew_sheets.as_csv(itinerary) if suffix == ".csv" else crew_sheets.as_xlsx(itinerary)


def stored_itinerary(point: Point, date: str | None = None) -> Itinerary | None:
    """Give the itinerary that a point carries, if any, with the date if one is given."""
    if point._itinerary is None:
        return None
    itinerary = itinerary_json.loads(point._itinerary)
    return replace(itinerary, date=date) if date else itinerary


def gets_handouts(problem: Problem) -> bool:
    """Say whether a plan gets crew sheets and maps by default, which a benchmark's does not."""
    return bool(problem.sheet_info or problem.days)


def itinerary_of(problem: Problem, verdict: Verdict) -> Itinerary | None:
    return Itinerary.of(problem, verdict) if gets_handouts(problem) else None


def as_point(problem: Problem, verdict: Verdict, itinerary: Itinerary | None) -> Point:
    """Give a checked plan as a point of a front, which can be exported without its problem."""
    document = verdict.to_dict() | {"instance": problem.name, "chain_start": problem.chain_start}
    document["rules"] = problem.rules
    del document["violations"]
    stored = itinerary_json.dumps(itinerary) if itinerary else None
    return Point(document, sol.dumps(problem, verdict), stored)
