"""A study from start to end."""

import logging
import re
import secrets
import warnings
from collections.abc import Callable, Collection
from contextlib import closing
from pathlib import Path

from rctvrp.model.errors import InputError, Notice
from rctvrp.runner import cluster
from rctvrp.runner.config import Config
from rctvrp.runner.interrupts import stop_requests
from rctvrp.runner.output import Place
from rctvrp.runner.studies.books import Books
from rctvrp.runner.studies.definition import define
from rctvrp.runner.studies.runs import Run, list_runs
from rctvrp.runner.studies.tally import StudyProgress
from rctvrp.store.folder import Folder
from rctvrp.store.shelf import Shelf

log = logging.getLogger("rctvrp")


def study(
    config: Config,
    *,
    out: Place | None = None,
    address: str | None = None,
    wait: float = cluster.WAIT_SECONDS,
    shard: tuple[int, int] | None = None,
    dry_run: bool = False,
    retry_failed: bool = False,
    skip: Collection[str] = (),
    progress: Callable[[StudyProgress], None] | None = None,
) -> StudyProgress:
    """Do the runs of a study that `out` lacks. The keywords are the flags of `rctvrp study`.

    `skip` has the keys of runs that are stored elsewhere. Ctrl-C or SIGTERM ends the study with
    `interrupted` set.
    """
    definition = define(config)
    runs = in_shard(list_runs(definition), shard)
    folder = Folder(default_folder(definition.name) if out is None else out)
    shelf = Shelf(folder, {run.key for run in runs})
    shelf.stored |= set(skip)
    books = Books(definition.name, runs, shelf, retry_failed)
    if dry_run:
        for error in dict.fromkeys(run.error for run in books.todo if run.error):
            log.warning("Will fail: %s", error)
    elif books.todo:
        folder.refuse_unwritable()
        carry_out(books, address, wait, progress)
    return books.progress()


def default_folder(name: str) -> Path:
    return Path("results", re.sub(r"[^\w.-]+|^\.", "_", name)[:80])


def in_shard(runs: list[Run], shard: tuple[int, int] | None) -> list[Run]:
    """Runs are dealt out in turn, so that shards have like amounts of work."""
    part, parts = shard or (1, 1)
    if not 1 <= part <= parts:
        raise InputError(f"shard {part}/{parts}: the part must be from 1 to {max(parts, 1)}")
    return runs[part - 1 :: parts]


def carry_out(
    books: Books, address: str | None, wait: float, progress: Callable[[StudyProgress], None] | None
) -> None:
    runs = [run for run in books.todo if run.error is None]
    if runs:
        cluster.connect(address, books.name)
    for run in books.todo:
        if run.error is not None:
            books.enter_failure(run, run.error)
    if not runs:
        return
    from rctvrp.runner.roster import Roster
    from rctvrp.runner.studies.dispatch import Dispatch

    log.info(cluster.PREPARING)
    name = f"{books.name} {secrets.token_hex(2)}"
    with (
        closing(Roster(name, wait, cluster.is_external(address))) as roster,
        stop_requests() as stop,
        warnings.catch_warnings(action="ignore", category=Notice),  # the first reading gave them
    ):
        Dispatch(roster, books, stop).carry_out(runs, progress or (lambda _: None))
    books.tally.interrupted = stop.is_set()
