"""The short form of a study: one problem, many seeds."""

import json
import logging
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.model.errors import InputError, SearchError
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner import output
from rctvrp.runner.interrupts import Interrupted
from rctvrp.runner.options import SolveOptions
from rctvrp.runner.studies.definition import MAX_RUNS, Variant
from rctvrp.runner.studies.progress import OnStudyProgress
from rctvrp.runner.studies.recorder import RunRecorder
from rctvrp.runner.studies.runs import Instance, Run, seeded_runs
from rctvrp.runner.studies.study import carry_out
from rctvrp.store.folder import Folder
from rctvrp.store.hashing import content_hash
from rctvrp.store.loading import load_result
from rctvrp.store.run_store import RunStore
from rctvrp.store.study_tables import write_of_study
from rctvrp.store.tables import read_table

log = logging.getLogger("rctvrp")


@with_keywords(SolveOptions)
def solve_seeds(
    problem: Problem, seeds: int, *, progress: OnStudyProgress | None = None, **keywords: Any
) -> list[Result]:
    """Solve the problem with this many seeds from `seed` on, and give the results, the best first.

    The keywords are as for `solve`. Runs that `out` has are not done again, unless they failed. Its
    plan files hold the best plan.
    """
    if not 1 <= seeds <= MAX_RUNS:
        raise InputError(f"seeds must be from 1 to {MAX_RUNS:,}, not {seeds}")
    given, is_sheet = parse_arguments(SolveOptions, keywords), problem.sheet_info is not None
    setup = given.setup()
    problem = setup.with_locks(setup.with_default_objective(problem))
    setup, out, overwrite = setup.for_problem(problem), given.out, given.overwrite
    options, pages = setup.options, PageSettings.for_problem(given, problem)
    variant = Variant(setup.but(workers=options.workers or len(options.algorithm)))
    content, nodes = content_hash(problem), len(problem.ids)
    instance = Instance(problem.name, content, nodes, lambda: problem, is_sheet=is_sheet)
    runs = list(seeded_runs(instance, variant, range(options.seed, options.seed + seeds)))
    keys, store = {run.key for run in runs}, None
    if out is not None:
        store = RunStore(Folder(out, is_sheet), keys)
        overwrite = overwrite or _plan_is_among(store.folder, keys)
        output.refuse_unusable(out, overwrite)
        output.refuse_replacing_history(out, problem)
        write_of_study(store.folder, "planned", f"seeds-{content}", map(Run.as_planned, runs))
    results: list[Result] = []
    recorder = RunRecorder(problem.name, runs, store, retry_failed=True, on_result=results.append)
    carry_out(recorder, given, progress)
    if store:
        unfinished = [result for result in results if result.interrupted or result.error]
        results = _stored(store.folder, keys, problem) + unfinished
    if all(result.error and not result.plan for result in results):
        raise KeyboardInterrupt if recorder.counter.interrupted else SearchError(recorder.errors[0])
    results.sort(
        key=lambda r: (not r.plan, r.verdict and r.verdict.rank, bool(r.error), r.settings["seed"])
    )
    if recorder.counter.interrupted:
        results[0] = replace(results[0], interrupted=True)
    if store:
        with store.folder.explaining("write results"):
            output.write_plan(results[0], store.folder, overwrite, pages)
    if recorder.counter.interrupted:
        raise Interrupted(results[0])
    return results


def _plan_is_among(folder: Folder, keys: Collection[str]) -> bool:
    """Say whether the folder's plan comes from one of these runs, and so may be replaced."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        if json.loads(folder.read("plan.json"))["run_id"].partition("-")[0] in keys:
            log.info("%s holds some of these runs: its plan will be the best of all.", folder)
            return True
    return False


def _stored(folder: Folder, keys: Collection[str], problem: Problem) -> list[Result]:
    """Load the results of those of the runs that the folder has, other than failed ones."""
    rows = read_table(folder, "runs", RunStore(folder, keys).done(retry_failed=True)).to_pylist()
    return [load_result(folder, row, problem) for row in rows]
