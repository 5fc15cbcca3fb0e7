"""A study from start to end."""

import logging
import re
import secrets
import warnings
from collections.abc import Collection, Iterator
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from threading import Event
from typing import Any

from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.model.errors import InputError, Notice
from rctvrp.model.files import FilePath
from rctvrp.runner.config import Config
from rctvrp.runner.distributed import cluster
from rctvrp.runner.interrupts import stop_requests
from rctvrp.runner.options import ClusterOptions
from rctvrp.runner.studies.definition import define
from rctvrp.runner.studies.progress import OnStudyProgress, StudyProgress
from rctvrp.runner.studies.recorder import RunRecorder
from rctvrp.runner.studies.reproduction import Factors
from rctvrp.runner.studies.runs import Run, list_runs
from rctvrp.store.folder import Folder
from rctvrp.store.references import write_references
from rctvrp.store.rows import Row
from rctvrp.store.run_store import RunStore
from rctvrp.store.study_tables import write_of_study

log = logging.getLogger("rctvrp")


@with_keywords(ClusterOptions)
def study(
    config: Config,
    *,
    out: FilePath | None = None,
    shard: tuple[int, int] | None = None,
    dry_run: bool = False,
    retry_failed: bool = False,
    scale: Factors | None = None,
    skip: Collection[str] = (),
    progress: OnStudyProgress | None = None,
    **options: Any,
) -> StudyProgress:
    """Do the runs of a study that `out` lacks. The keywords are the flags of `rctvrp study`.

    `skip` has the keys of runs that are stored elsewhere. Ctrl-C or SIGTERM ends the study with
    `interrupted` set.
    """
    given, definition = parse_arguments(ClusterOptions, options), define(config, scale)
    runs = in_shard(every := list_runs(definition), shard)
    has_sheet = any(run.instance.is_sheet for run in every)
    folder = Folder(default_folder(definition.name) if out is None else out, private=has_sheet)
    store = RunStore(folder, {run.key for run in runs})
    store.stored |= set(skip)
    recorder = RunRecorder(definition.name, runs, store, retry_failed)
    if dry_run:
        for error in dict.fromkeys(run.error for run in recorder.todo if run.error):
            log.warning("Will fail: %s", error)
        return recorder.progress()
    folder.refuse_unwritable()
    stem = default_folder(definition.name).name
    write_of_study(folder, "planned", stem, map(Run.as_planned, every))
    if definition.paper:
        write_of_study(folder, "paper", stem, definition.paper)
    if definition.best_known:
        write_references(folder, stem, _references(every))
    carry_out(recorder, given, progress)
    return recorder.progress()


def _references(runs: list[Run]) -> Iterator[Row]:
    """Give a row for each instance that has a best-known cost."""
    for content, instance in {run.instance.content: run.instance for run in runs}.items():
        if known := instance.reference:
            costs = {"best_known": known.cost, "tolerance": known.tolerance}
            yield {"instance_hash": content, "instance": str(instance), **costs}


def default_folder(name: str) -> Path:
    return Path("results", re.sub(r"[^\w.-]+|^\.", "_", name)[:80])


def in_shard(runs: list[Run], shard: tuple[int, int] | None) -> list[Run]:
    """Give the runs of one shard, in their original order.

    Runs are dealt out by size, and ties are broken by a hash, so that no method's runs all go to
    one machine.
    """
    part, parts = shard or (1, 1)
    if not 1 <= part <= parts:
        raise InputError(f"shard {part}/{parts}: the part must be from 1 to {max(parts, 1)}")
    order = sorted(range(len(runs)), key=lambda i: (-runs[i].work, sha256(b"%d" % i).digest()))
    return [runs[index] for index in sorted(order[part - 1 :: parts])]


def carry_out(
    recorder: RunRecorder, given: ClusterOptions, progress: OnStudyProgress | None
) -> None:
    """Record the runs that cannot start as failed, and do the other missing runs on Ray."""
    runs = [run for run in recorder.todo if run.error is None]
    address = cluster.address_for(given.address, any(run.instance.is_sheet for run in runs))
    if runs:
        _connect(address, recorder.name)
    for run in recorder.todo:
        if run.error is not None:
            recorder.record_failure(run, run.error)
    if not runs:
        return
    from rctvrp.runner.distributed.actor_pool import ActorPool
    from rctvrp.runner.studies.dispatch import Dispatch

    log.info(cluster.PREPARING)
    name, stop = f"{recorder.name} {secrets.token_hex(2)}", Event()
    with (
        closing(ActorPool(name, given.wait, cluster.is_external(address))) as actor_pool,
        stop_requests(stop),
        warnings.catch_warnings(action="ignore", category=Notice),  # the first reading gave them
    ):
        Dispatch(actor_pool, recorder, stop, given).carry_out(runs, progress or (lambda _: None))
    recorder.counter.interrupted = stop.is_set()


def _connect(address: str | None, name: str) -> None:
    try:
        cluster.connect(address, name)
    except InputError:
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"{name}: a study needs Ray, which cannot start: {cause}") from None
