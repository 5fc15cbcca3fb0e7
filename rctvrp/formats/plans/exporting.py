"""Write a checked plan in the form that a file's suffix names."""

from pathlib import Path

from rctvrp.formats.plans import crew_sheets, geojson, itinerary_json, plan_json, plan_page, sol
from rctvrp.model.check.plans import check
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath, save_files
from rctvrp.model.front import Point
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

ITINERARY_FILES = ("crews.xlsx", "crews.csv", "map.html", "routes.geojson")
SUFFIXES = (".json", ".sol", *(Path(name).suffix for name in ITINERARY_FILES))


def export(
    problem: Problem,
    plan: Plan,
    path: FilePath,
    *,
    hide_amounts: bool = False,
    overwrite: bool = False,
) -> None:
    """Write a plan as crew sheets (.xlsx, .csv), a page (.html), .geojson, .json or .sol."""
    if not (verdict := check(problem, plan)).feasible:
        raise InputError(f"{path}: the plan fails the check: {verdict.violations[0].message}")
    point = as_point(problem, verdict, Itinerary.of(problem, verdict))
    content = _content(point, Path(path), hide_amounts)
    save_files([(Path(path), content)], overwrite, private=problem.sheet_info is not None)


def write_point(
    point: Point, path: FilePath, *, hide_amounts: bool = False, overwrite: bool = False
) -> None:
    """Write one plan of a front, in any of the formats of `export`."""
    content = _content(point, Path(path), hide_amounts)
    save_files([(Path(path), content)], overwrite, private=point.is_of_a_day)


def _content(point: Point, path: Path, hide_amounts: bool) -> bytes:
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: name a file that ends in {', '.join(SUFFIXES)}")
    if suffix == ".sol":
        return point.to_sol().encode()
    if suffix == ".json":
        return plan_json.dumps(point.to_dict()).encode()
    if point._itinerary is None:
        advice = "export .json, and see check --export"
        raise InputError(f"{path}: this front is not of a sheet: {advice}")
    if not (content := render(itinerary_json.loads(point._itinerary), suffix, hide_amounts)):
        raise InputError(f"{path}: GeoJSON needs a latitude and a longitude for each location")
    return content


def render(itinerary: Itinerary, suffix: str, hide_amounts: bool) -> bytes | None:
    """Give the itinerary in the suffix's format, or None for GeoJSON without lat and lon."""
    itinerary = itinerary.without_amounts() if hide_amounts else itinerary
    if suffix == ".geojson":
        is_on_earth = itinerary.geographic and all(visit.point for visit in itinerary.visits)
        return geojson.dumps(itinerary) if is_on_earth else None
    if suffix == ".html":
        return plan_page.dumps(itinerary)
    return crew_sheets.as_csv(itinerary) if suffix == ".csv" else crew_sheets.as_xlsx(itinerary)


def gets_handouts(problem: Problem) -> bool:
    """Say whether a plan gets crew sheets and maps by default, which a benchmark's does not."""
    return bool(problem.sheet_info or problem.days)


def itinerary_of(problem: Problem, verdict: Verdict | None) -> Itinerary | None:
    return Itinerary.of(problem, verdict) if verdict and gets_handouts(problem) else None


def as_point(problem: Problem, verdict: Verdict, itinerary: Itinerary | None) -> Point:
    """Give a checked plan as a point of a front, which can be exported without its problem."""
    document = verdict.to_dict() | {"instance": problem.name, "chain_start": problem.chain_start}
    document["rules"] = problem.rules
    del document["violations"]
    stored = itinerary_json.dumps(itinerary) if itinerary else None
    return Point(document, sol.dumps(problem, verdict), stored)
