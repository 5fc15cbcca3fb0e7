"""Results on their way home. The Jobs API has no download, but a head serves its log folder.

So a small job runs this module there, to put the results into that folder as one zip file.
"""

import hashlib
import json
import logging
import secrets
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from rctvrp.runner.output import PLAN_FILES, occupied
from rctvrp.store.folder import Folder
from rctvrp.store.schemas import SCHEMAS
from rctvrp.store.shelf import Shelf
from rctvrp.store.tables import SUFFIX, stems

MARK = "rctvrp archive: "
KEEP_SECONDS = 3600


def pack(results: Path) -> None:
    """`runs` comes first, so the runs are whole even if the study is still going on."""
    import ray

    context: Any = ray.init(address="auto", logging_level=logging.ERROR, log_to_driver=False)
    logs = Path(context.address_info["session_dir"], "logs")
    for old in logs.glob("rctvrp-*.zip"):
        with suppress(OSError):
            if old.stat().st_mtime < time.time() - KEEP_SECONDS:
                old.unlink()
    path = logs / f"rctvrp-{secrets.token_hex(8)}.zip"
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for pattern in (*(f"{table}/*{SUFFIX}" for table in SCHEMAS), "plan.*"):
            for file in results.glob(pattern):
                archive.write(file, file.relative_to(results))
    node = ray.get_runtime_context().get_node_id()
    print(MARK + json.dumps({"node_id": node, "filename": path.name, "sha256": digest(path)}))


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def unpack(archive: Path, folder: Folder, overwrite: bool) -> int:
    """Add the runs that the folder lacks. Gives how many runs the archive has."""
    with tempfile.TemporaryDirectory() as scratch, ZipFile(archive) as content:
        content.extractall(scratch)
        source = Folder(scratch)
        keys = stems(source, "runs")
        Shelf(folder, set(keys)).copy(source, keys)
        with folder.explaining("write results"):
            for name in source.names("references"):
                folder.write(f"references/{name}", source.read(f"references/{name}"))
            if source.holds(PLAN_FILES[0]):
                _copy_plan(source, folder, overwrite)
    return len(keys)


def _copy_plan(source: Folder, folder: Folder, overwrite: bool) -> None:
    plan = PLAN_FILES[0]
    if not overwrite and folder.holds(plan) and folder.read(plan) != source.read(plan):
        raise occupied(folder)
    for name in PLAN_FILES:
        if source.holds(name):
            folder.write(name, source.read(name))
        else:
            folder.delete(name)


if __name__ == "__main__":
    pack(Path(sys.argv[1]))
