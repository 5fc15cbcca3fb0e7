"""A result's folder: `plan.json`, `plan.sol` and the Parquet tables."""

import logging
import tempfile
from pathlib import Path

from rctvrp.formats import plan_json, sol
from rctvrp.model.errors import InputError
from rctvrp.model.files import write_atomically
from rctvrp.model.result import Result

PLAN_FILES = ("plan.json", "plan.sol")

log = logging.getLogger("rctvrp")


def refuse_unusable(folder: Path, overwrite: bool) -> None:
    """Fail before the search, not after it."""
    try:
        if not overwrite and _holds_plan(folder):
            raise InputError(
                f"{folder} already holds a result: name another folder, or --overwrite"
            )
        tempfile.TemporaryFile(dir=next(p for p in (folder, *folder.parents) if p.exists())).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot write results there: {error.strerror}") from None


def save(result: Result, folder: Path, overwrite: bool) -> None:
    """If the folder has become unusable during the search, the plan goes to a temporary one."""
    try:
        _write(result, folder, overwrite)
    except OSError as error:
        cause = f"{folder}: cannot write results there: {error.strerror or error}"
        try:
            _write(result, spare := Path(tempfile.mkdtemp(prefix="rctvrp-result-")), overwrite)
        except OSError:
            raise InputError(cause) from None
        raise InputError(f"{cause}. They are in {spare} instead.") from None


def _write(result: Result, folder: Path, overwrite: bool) -> None:
    from rctvrp.store.tables import write_run

    folder.mkdir(parents=True, exist_ok=True)
    stem = "plan"
    if not overwrite and _holds_plan(folder):
        stem = f"plan-{result.run_id}"
        log.warning("Another run has written to %s meanwhile: this plan is %s.json.", folder, stem)
    write_atomically(folder / f"{stem}.json", plan_json.dumps(result).encode(), folder)
    if result.verdict is None:
        (folder / f"{stem}.sol").unlink(missing_ok=True)
    else:
        text = sol.dumps(result.problem, result.verdict)
        write_atomically(folder / f"{stem}.sol", text.encode(), folder)
    write_run(result, folder)


def _holds_plan(folder: Path) -> bool:
    return any((folder / name).exists() for name in PLAN_FILES)
