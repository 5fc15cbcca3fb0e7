"""The transfer of a job's results from the cluster.

The Jobs API has no download, but a head serves its log folder. So a small job runs this module
there, to put the results into that folder as one zip file.
"""

import hashlib
import json
import logging
import signal
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from rctvrp.formats.plans.exporting import CREWS
from rctvrp.runner.output import PLAN, PLAN_FILES, occupied, plan_files, replace_plan
from rctvrp.store.folder import Folder
from rctvrp.store.run_store import RunStore
from rctvrp.store.schemas import SCHEMAS
from rctvrp.store.tables import OF_A_STUDY, SUFFIX, stems

MARK = "rctvrp archive: "
ALTERNATIVES = "[1-9]*"  # the folders of their plans
KEEP_SECONDS = 3600


def offer(results: Path) -> None:
    """Put the results into the log folder, until this job is stopped or has waited too long."""
    import ray

    context: Any = ray.init(address="auto", logging_level=logging.ERROR, log_to_driver=False)
    logs = Path(context.address_info["session_dir"], "logs")
    node = ray.get_runtime_context().get_node_id()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.NamedTemporaryFile(dir=logs, prefix="rctvrp-", suffix=".zip") as file:
        _pack(results, path := Path(file.name))
        note = {"node_id": node, "filename": path.name, "sha256": digest(path)}
        print(MARK + json.dumps(note), flush=True)
        time.sleep(KEEP_SECONDS)


def _pack(results: Path, path: Path) -> None:
    """Zip the results. `runs` comes first, so each run is whole even while a study goes on."""
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for pattern in (
            *(f"{table}/*{SUFFIX}" for table in SCHEMAS),
            *PLAN_FILES,
            f"{CREWS}/*.html",
        ):
            for file in (*results.glob(pattern), *results.glob(f"{ALTERNATIVES}/{pattern}")):
                archive.write(file, file.relative_to(results))


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def unpack(archive: Path, folder: Folder, overwrite: bool) -> int:
    """Add the runs that the folder lacks, and give the number of runs in the archive."""
    with tempfile.TemporaryDirectory() as scratch, ZipFile(archive) as content:
        content.extractall(scratch)
        names = [path.name for path in Path(scratch).glob(ALTERNATIVES)]
        inner = (
            _copy(Folder(scratch).within(name), folder.within(name), overwrite) for name in names
        )
        return _copy(Folder(scratch), folder, overwrite) + sum(inner)


def _copy(source: Folder, folder: Folder, overwrite: bool) -> int:
    keys = stems(source, "runs")
    RunStore(folder, set(keys)).copy(source, keys)
    with folder.explaining("write results"):
        for path in (f"{table}/{name}" for table in OF_A_STUDY for name in source.names(table)):
            folder.write(path, source.read(path))
        if source.holds(PLAN):
            _copy_plan(source, folder, overwrite)
    return len(keys)


def _copy_plan(source: Folder, folder: Folder, overwrite: bool) -> None:
    """Copy the plan's files. If the folder has this plan already, add only those it lacks."""
    files = {name: source.read(name) for name in plan_files(source)}
    is_fetched = folder.holds(PLAN) and folder.read(PLAN) == files[PLAN]
    if is_fetched and not overwrite:  # its crew sheets may have been edited since
        for name in (name for name in files if not folder.holds(name)):
            folder.write(name, files[name])
        return
    try:
        replace_plan(folder, files, overwrite)
    except FileExistsError:
        raise occupied(folder) from None


if __name__ == "__main__":
    offer(Path(sys.argv[1]))
