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


def open_folder(path: FilePath, private: bool = False) -> "Folder":
    from rctvrp.store.folder import Folder  # PyArrow takes a while to load

    return Folder(path, private)


def refuse_unusable(path: FilePath, overwrite: bool) -> None:
    """Raise an `InputError` if the results could not be saved, so that no search is wasted."""
    folder = open_folder(path)
    folder.refuse_unwritable()
    if not overwrite and holds_plan(folder):
        raise occupied(folder)


def occupied(folder: "Folder") -> InputError:
    """Give the error for a folder that already holds a plan."""
    return InputError(f"{folder} already holds a result: name another folder, or --overwrite")


def save(result: Result, path: FilePath, overwrite: bool, hide_amounts: bool) -> None:
    """Write the result. If the folder has become unusable meanwhile, write to a temporary one."""
    try:
        _write(result, path, overwrite, hide_amounts)
    except InputError as error:
        try:
            _write(result, spare := tempfile.mkdtemp(prefix="rctvrp-result-"), False, hide_amounts)
        except (OSError, InputError):
            raise error from None
        raise InputError(f"{error}. They are in {spare} instead.") from None


def _write(result: Result, path: FilePath, overwrite: bool, hide_amounts: bool) -> None:
    from rctvrp.store.rows import rows_of
    from rctvrp.store.tables import encode, write_run

    folder = open_folder(path, private=result.problem.sheet_info is not None)
    with folder.explaining("write results"):
        write_plan(result, folder, overwrite, hide_amounts)
        write_run(folder, result.run_id, encode(result.run_id, rows_of(result)))


def write_plan(result: Result, folder: "Folder", overwrite: bool, hide_amounts: bool) -> None:
    """Write the plan's files, in a subfolder if another run has put its plan there meanwhile."""
    files = {PLAN: plan_json.dumps(result.to_dict()).encode()}
    if result.verdict is not None:
        files["plan.sol"] = sol.dumps(result.problem, result.verdict).encode()
    if itinerary := itinerary_of(result.problem, result.verdict):
        for name in ITINERARY_FILES:
            if content := render(itinerary, PurePath(name).suffix, hide_amounts):
                files[name] = content
    try:
        replace_plan(folder, files, overwrite)
    except FileExistsError:
        own = _own_folder(folder, result)
        log.warning("Another run has written to %s meanwhile, so this plan is in %s.", folder, own)
        replace_plan(own, files, overwrite=True)


def replace_plan(folder: "Folder", files: dict[str, bytes], overwrite: bool) -> None:
    """Write a plan's files in place of any earlier plan's.

    No file of the earlier plan is left beside the new one, even if the writing is cut short.
    """
    if not overwrite and holds_plan(folder):
        raise FileExistsError(PLAN)
    if overwrite or folder.holds(PLAN):
        for name in reversed(PLAN_FILES):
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
    if any(map(folder.holds, PLAN_FILES[1:])):
        return True
    with suppress(OSError, ValueError, LookupError, TypeError):
        return json.loads(folder.read(PLAN))["status"] not in ("infeasible", "not-found")
    return folder.holds(PLAN)
