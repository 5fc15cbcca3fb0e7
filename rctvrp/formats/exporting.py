"""Write a checked plan in the form that a file's suffix names."""

from pathlib import Path

from rctvrp.formats import crew_sheets, geojson, itinerary_json, plan_json, plan_page, sol
from rctvrp.model.check import Verdict, check
from rctvrp.model.errors import InputError
from rctvrp.model.files import Place, save_files
from rctvrp.model.front import Point
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

HANDOUTS = ("crews.xlsx", "crews.csv", "map.html", "routes.geojson")
SUFFIXES = (".json", ".sol", *(Path(name).suffix for name in HANDOUTS))


def export(
    problem: Problem,
    plan: Plan,
    path: Place,
    *,
    hide_amounts: bool = False,
    overwrite: bool = False,
) -> None:
    """Write a plan as crew sheets (.xlsx, .csv), a page (.html), .geojson, .json or .sol."""
    if not (verdict := check(problem, plan)).feasible:
        raise InputError(f"{path}: the plan fails the check: {verdict.violations[0].message}")
    point = as_point(problem, verdict, Itinerary.of(problem, verdict))
    write_point(point, path, hide_amounts=hide_amounts, overwrite=overwrite)


def write_point(
    point: Point, path: Place, *, hide_amounts: bool = False, overwrite: bool = False
) -> None:
    """As `export`, for a plan of a front."""
    suffix, content = (path := Path(path)).suffix.lower(), None
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: name a file that ends in {', '.join(SUFFIXES)}")
    if suffix in (".json", ".sol"):
        content = (
            point.to_sol() if suffix == ".sol" else plan_json.dumps(point.to_dict())
        ).encode()
    elif point._itinerary is None:
        raise InputError(
            f"{path}: this front is not of a sheet: export .json, and see check --export"
        )
    elif not (content := render(itinerary_json.loads(point._itinerary), suffix, hide_amounts)):
        raise InputError(f"{path}: the stops have no coordinates")
    save_files([(path, content)], overwrite)


def render(itinerary: Itinerary, suffix: str, hide_amounts: bool) -> bytes | None:
    """None for GeoJSON without coordinates."""
    if suffix == ".geojson":
        return geojson.dumps(itinerary) if all(visit.point for visit in itinerary.visits) else None
    if suffix == ".html":
        return plan_page.dumps(itinerary)
    sheet = crew_sheets.as_csv if suffix == ".csv" else crew_sheets.as_xlsx
    return sheet(itinerary, not hide_amounts)


def gets_handouts(problem: Problem) -> bool:
    """A benchmark's plans get none unless they are asked for."""
    return bool(problem.sites or problem.days)


def handout_of(problem: Problem, verdict: Verdict | None) -> Itinerary | None:
    return Itinerary.of(problem, verdict) if verdict and gets_handouts(problem) else None


def as_point(problem: Problem, verdict: Verdict, itinerary: Itinerary | None) -> Point:
    document = verdict.to_dict() | {"instance": problem.name, "chain_start": problem.chain_start}
    del document["violations"]
    stored = itinerary_json.dumps(itinerary) if itinerary else None
    return Point(document, sol.dumps(problem, verdict), stored)
