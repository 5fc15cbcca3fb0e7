"""A solve's folder: `plan.json`, `plan.sol`, any pages and crew sheets, and the Parquet tables."""

import json
import logging
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rctvrp.formats.pages.crew_pages import is_crew_page
from rctvrp.formats.pages.front_page import front_page
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.plans import plan_json, sol
from rctvrp.formats.plans.exporting import (
    CREWS,
    ITINERARY_FILES,
    gets_handouts,
    handouts,
    stored_itinerary,
)
from rctvrp.model.check.plans import check
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.model.front import Point
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result

if TYPE_CHECKING:
    from rctvrp.store.folder import Folder

PLAN, PLOT, FRONT_PAGE = "plan.json", "front.svg", "front.html"
PLAN_FILES = (PLAN, "plan.sol", *ITINERARY_FILES, PLOT, FRONT_PAGE)  # besides the crews' pages

log = logging.getLogger("rctvrp")


def open_folder(path: FilePath, private: bool = False) -> "Folder":
    from rctvrp.store.folder import Folder  # PyArrow takes a while to load

    return Folder(path, private)


def refuse_unusable(path: FilePath, overwrite: bool) -> None:
    """Raise an `InputError` if the results could not be saved, so that no search is wasted."""
    folder = open_folder(path)
    folder.refuse_unwritable()
    if not overwrite and holds_plan(folder):
        raise occupied(folder)


def refuse_replacing_history(path: FilePath, problem: Problem) -> None:
    """A plan is checked against its history's files, so they must outlast it."""
    for plan in problem.history.plans if problem.history else ():
        file = Path(plan.name)
        if file.name in PLAN_FILES and file.resolve().parent == Path(path).resolve():
            cause = f"would replace {file}, which is in the history"
            raise InputError(f"--out {path} {cause}: name another folder")


def occupied(folder: "Folder") -> InputError:
    """Give the error for a folder that already holds a plan."""
    return InputError(f"{folder} already holds a result: name another folder, or --overwrite")


def save(result: Result, path: FilePath, overwrite: bool, pages: PageSettings) -> None:
    """Write the result. If the folder has become unusable meanwhile, write to a temporary one."""
    try:
        _write(result, path, overwrite, pages)
    except InputError as error:
        try:
            _write(result, spare := tempfile.mkdtemp(prefix="rctvrp-result-"), False, pages)
        except (OSError, InputError):
            raise error from None
        raise InputError(f"{error}. They are in {spare} instead.") from None


def _write(result: Result, path: FilePath, overwrite: bool, pages: PageSettings) -> None:
    from rctvrp.store.rows import rows_of
    from rctvrp.store.tables import encode, write_run

    folder = open_folder(path, private=result.problem.sheet_info is not None)
    with folder.explaining("write results"):
        write_plan(result, folder, overwrite, pages)
        write_run(folder, result.run_id, encode(result.run_id, rows_of(result)))


def write_plan(result: Result, folder: "Folder", overwrite: bool, pages: PageSettings) -> None:
    """Write the plan's files, in a subfolder if another run has put its plan there meanwhile."""
    files = {PLAN: plan_json.dumps(result.to_dict()).encode()}
    if result.verdict is not None:
        files["plan.sol"] = sol.dumps(result.problem, result.verdict).encode()
    if result.verdict and gets_handouts(result.problem):
        files |= handouts(Itinerary.of(result.problem, result.verdict, result.unserved), pages)
    if result.front:
        files[FRONT_PAGE] = front_page(result.front, partial(_itinerary, result.problem), pages)
    try:
        replace_plan(folder, files, overwrite)
    except FileExistsError:
        own = _own_folder(folder, result)
        log.warning("Another run has written to %s meanwhile, so this plan is in %s.", folder, own)
        replace_plan(own, files, overwrite=True)


def _itinerary(problem: Problem, point: Point) -> Itinerary:
    return stored_itinerary(point) or Itinerary.of(problem, check(problem, point.plan))


def plan_files(folder: "Folder") -> list[str]:
    """Give the names of the files that belong to the folder's plan."""
    pages = (f"{CREWS}/{name}" for name in folder.names(CREWS) if name.endswith(".html"))
    return [*filter(folder.holds, PLAN_FILES), *(p for p in pages if is_crew_page(folder.read(p)))]


def replace_plan(folder: "Folder", files: dict[str, bytes], overwrite: bool) -> None:
    """Write a plan's files in place of any earlier plan's.

    No file of the earlier plan is left beside the new one, even if the writing is cut short.
    """
    if not overwrite and holds_plan(folder):
        raise FileExistsError(PLAN)
    if overwrite or folder.holds(PLAN):
        for name in reversed(plan_files(folder)):
            folder.delete(name)
    for name, content in files.items():
        folder.write(name, content, replace=name != PLAN or overwrite)


def plan_folder(path: FilePath, result: Result) -> "Folder":
    """Give the folder that has this result's plan files."""
    folder = open_folder(path, private=result.problem.sheet_info is not None)
    return own if (own := _own_folder(folder, result)).holds(PLAN) else folder


def _own_folder(folder: "Folder", result: Result) -> "Folder":
    """Give the subfolder for this result's plan, in case the folder has another run's."""
    return folder.within(f"plan-{result.run_id}")


def holds_plan(folder: "Folder") -> bool:
    """Say whether the folder has a plan that only `overwrite` may replace.

    A `plan.json` that says that there is no plan does not count, as the tables keep its run.
    """
    if any(map(folder.holds, PLAN_FILES[1:])) or any(
        name.endswith(".html") for name in folder.names(CREWS)
    ):
        return True
    with suppress(OSError, ValueError, LookupError, TypeError):
        return json.loads(folder.read(PLAN))["status"] not in ("infeasible", "not-found")
    return folder.holds(PLAN)
