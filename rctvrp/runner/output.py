"""A solve's folder: `plan.json`, `plan.sol`, any crew sheets and map, and the Parquet tables."""

import json
import logging
import tempfile
from contextlib import suppress
from pathlib import PurePath
from typing import TYPE_CHECKING

from rctvrp.formats.plans import plan_json, sol
from rctvrp.formats.plans.exporting import ITINERARY_FILES, itinerary_of, render
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.model.result import Result

if TYPE_CHECKING:
    from rctvrp.store.folder import Folder

PLAN, PLOT = "plan.json", "front.svg"
PLAN_FILES = (PLAN, "plan.sol", *ITINERARY_FILES, PLOT)

log = logging.getLogger("rctvrp")


def open_folder(place: FilePath, private: bool = False) -> "Folder":
    from rctvrp.store.folder import Folder  # PyArrow takes a while to load

    return Folder(place, private)


def refuse_unusable(place: FilePath, overwrite: bool) -> None:
    """Fail before the search, not after it."""
    folder = open_folder(place)
    folder.refuse_unwritable()
    if not overwrite and holds_plan(folder):
        raise occupied(folder)


def occupied(folder: "Folder") -> InputError:
    return InputError(f"{folder} already holds a result: name another folder, or --overwrite")


def save(result: Result, place: FilePath, overwrite: bool, hide_amounts: bool) -> None:
    """If the folder has become unusable during the search, the plan goes to a temporary one."""
    try:
        _write(result, place, overwrite, hide_amounts)
    except InputError as error:
        try:
            _write(result, spare := tempfile.mkdtemp(prefix="rctvrp-result-"), False, hide_amounts)
        except (OSError, InputError):
            raise error from None
        raise InputError(f"{error}. They are in {spare} instead.") from None


def _write(result: Result, place: FilePath, overwrite: bool, hide_amounts: bool) -> None:
    from rctvrp.store.rows import rows_of
    from rctvrp.store.tables import encode, write_run

    folder = open_folder(place, private=result.problem.sheet_info is not None)
    with folder.explaining("write results"):
        write_plan(result, folder, overwrite, hide_amounts)
        write_run(folder, result.run_id, encode(result.run_id, rows_of(result)))


def write_plan(result: Result, folder: "Folder", overwrite: bool, hide_amounts: bool) -> None:
    """If another run has put its plan into the folder meanwhile, this one gets a folder within."""
    files = {PLAN: plan_json.dumps(result.to_dict()).encode()}
    if result.verdict is not None:
        files["plan.sol"] = sol.dumps(result.problem, result.verdict).encode()
    if itinerary := itinerary_of(result.problem, result.verdict):
        rendered = {
            name: render(itinerary, PurePath(name).suffix, hide_amounts) for name in ITINERARY_FILES
        }
        files |= {name: content for name, content in rendered.items() if content}
    try:
        replace_plan(folder, files, overwrite)
    except FileExistsError:
        own = folder.within(_own_folder(result))
        log.warning("Another run has written to %s meanwhile, so this plan is in %s.", folder, own)
        replace_plan(own, files, overwrite=True)


def replace_plan(folder: "Folder", files: dict[str, bytes], overwrite: bool) -> None:
    """Leave no file of an earlier plan beside the new one, even if the writing is cut short."""
    if not overwrite and holds_plan(folder):
        raise FileExistsError(PLAN)
    if overwrite or folder.holds(PLAN):
        for name in reversed(PLAN_FILES):
            folder.delete(name)
    for name, content in files.items():
        folder.write(name, content, replace=name != PLAN or overwrite)


def plan_folder(place: FilePath, result: Result) -> "Folder":
    """Give the folder that has this result's plan files."""
    folder = open_folder(place, private=result.problem.sheet_info is not None)
    own = folder.within(_own_folder(result))
    return own if own.holds(PLAN) else folder


def _own_folder(result: Result) -> str:
    return f"plan-{result.run_id}"


def holds_plan(folder: "Folder") -> bool:
    """A `plan.json` that says that there is no plan may be replaced, as the tables keep its run."""
    if any(map(folder.holds, PLAN_FILES[1:])):
        return True
    with suppress(OSError, ValueError, LookupError, TypeError):
        return json.loads(folder.read(PLAN))["status"] not in ("infeasible", "not-found")
    return folder.holds(PLAN)
