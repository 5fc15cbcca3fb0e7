"""A solve's folder: `plan.json`, `plan.sol`, any crew sheets and map, and the Parquet tables."""

import logging
import tempfile
from pathlib import PurePath
from typing import TYPE_CHECKING

from rctvrp.formats import plan_json, sol
from rctvrp.formats.exporting import HANDOUTS, gets_handouts, handout_of, render
from rctvrp.model.errors import InputError
from rctvrp.model.files import Place
from rctvrp.model.result import Result

if TYPE_CHECKING:
    from rctvrp.store.folder import Folder

PLAN_FILES = ("plan.json", "plan.sol", *HANDOUTS)

log = logging.getLogger("rctvrp")


def open_folder(place: Place) -> "Folder":
    from rctvrp.store.folder import Folder  # PyArrow takes a while to load

    return Folder(place)


def refuse_unusable(place: Place, overwrite: bool) -> None:
    """Fail before the search, not after it."""
    folder = open_folder(place)
    folder.refuse_unwritable()
    if not overwrite and holds_plan(folder):
        raise occupied(folder)


def occupied(folder: "Folder") -> InputError:
    return InputError(f"{folder} already holds a result: name another folder, or --overwrite")


def save(result: Result, place: Place, overwrite: bool, hide_amounts: bool) -> None:
    """If the folder has become unusable during the search, the plan goes to a temporary one."""
    try:
        _write(result, open_folder(place), overwrite, hide_amounts)
    except InputError as error:
        try:
            spare = tempfile.mkdtemp(prefix="rctvrp-result-")
            _write(result, open_folder(spare), overwrite, hide_amounts)
        except (OSError, InputError):
            raise error from None
        raise InputError(f"{error}. They are in {spare} instead.") from None


def _write(result: Result, folder: "Folder", overwrite: bool, hide_amounts: bool) -> None:
    from rctvrp.store.rows import rows_of
    from rctvrp.store.tables import encode, write_run

    with folder.explaining("write results"):
        write_plan(result, folder, overwrite, hide_amounts)
        write_run(folder, result.run_id, encode(result.run_id, rows_of(result)))


def write_plan(
    result: Result, folder: "Folder", overwrite: bool, hide_amounts: bool = False
) -> None:
    stem = "plan"
    if not overwrite and holds_plan(folder):
        stem = f"plan-{result.run_id}"
        log.warning("Another run has written to %s meanwhile: this plan is %s.json.", folder, stem)
    folder.write(f"{stem}.json", plan_json.dumps(result.to_dict()).encode())
    if result.verdict is None:
        folder.delete(f"{stem}.sol")
    else:
        folder.write(f"{stem}.sol", sol.dumps(result.problem, result.verdict).encode())
    if not gets_handouts(result.problem):
        return
    itinerary = handout_of(result.problem, result.verdict)
    for name in (name if stem == "plan" else f"{stem}-{name}" for name in HANDOUTS):
        if content := itinerary and render(itinerary, PurePath(name).suffix, hide_amounts):
            folder.write(name, content)
        else:
            folder.delete(name)


def holds_plan(folder: "Folder") -> bool:
    return any(map(folder.holds, PLAN_FILES))
