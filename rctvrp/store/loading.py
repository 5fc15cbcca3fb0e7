"""Read stored runs back as plans, fronts and results."""

import json
from itertools import groupby
from operator import itemgetter
from os import PathLike

from rctvrp.model.check.plans import check
from rctvrp.model.errors import InputError
from rctvrp.model.front import Front, Point
from rctvrp.model.plan import Plan, Route
from rctvrp.model.preferences import Preferences
from rctvrp.model.presolve.infeasibility import Obstacle
from rctvrp.model.problem import Problem
from rctvrp.model.result import Improvement, Incident, Result, WorkerSummary
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row
from rctvrp.store.tables import read_table, stems

MAX_LISTED = 10


def stored_plan(folder: str | PathLike[str], run_id: str) -> Plan:
    """Read the plan of a run from a folder of results. A run without one gives no routes."""
    return _plan(Folder(folder), run_id)


def stored_front(folder: str | PathLike[str], run_id: str | None = None) -> Front:
    """Read the front of a run from a folder of results. The only front needs no `run_id`."""
    source = Folder(folder)
    runs = read_table(source, "runs", stems(source, "runs"), ["run_id", "preferences", "points"])
    fronts = {row["run_id"]: row for row in runs.to_pylist() if row["points"]}
    if not fronts:
        raise InputError(f"{source} holds no front: expected the results of rctvrp front")
    if run_id is None and len(fronts) == 1:
        (run_id,) = fronts
    if run_id not in fronts:
        ids = ", ".join([*fronts][:MAX_LISTED] + (["…"] if len(fronts) > MAX_LISTED else []))
        cause = "several fronts" if run_id is None else f"no front of a run {run_id}"
        raise InputError(f"{source} holds {cause}: give --run with one of {ids}")
    return _front(source, fronts[run_id])


def _front(folder: Folder, run: Row) -> Front:
    columns = "plan", "solution", "itinerary"
    rows = read_table(folder, "front", [run["run_id"]], columns).to_pylist()
    points = [Point(json.loads(row["plan"]), row["solution"], row["itinerary"]) for row in rows]
    return Front(tuple(points), Preferences(**json.loads(run["preferences"])))


def _plan(folder: Folder, run_id: str) -> Plan:
    visits = read_table(folder, "visits", [run_id], ["route", "vehicle", "stop"]).to_pylist()
    routes = groupby(visits, itemgetter("route", "vehicle"))
    paths = (([row["stop"] for row in rows], vehicle) for (_, vehicle), rows in routes)
    return Plan(tuple(Route(tuple(ids[1:-1]), ids[0], ids[-1], vehicle) for ids, vehicle in paths))


def load_result(folder: Folder, row: Row, problem: Problem) -> Result:
    """Rebuild the result of a row of `runs` that has not failed, and check its plan again."""
    run_id = row["run_id"]
    verdict = None if row["cost"] is None else check(problem, _plan(folder, run_id))
    if verdict is not None and not verdict.feasible:
        fault = verdict.violations[0].message
        raise InputError(f"{folder}: the plan of run {run_id} fails the check: {fault}")
    trace = tuple(
        Improvement(at["seconds"], at["iteration"], at["worker"], at["algorithm"], at["cost"])
        for at in read_table(folder, "trace", [run_id]).to_pylist()
    )
    incidents = json.loads(row["incidents"])
    return Result(
        status=row["status"],
        bound=row["bound"],
        run_id=row["run_id"],
        started=row["started"],
        solver_version=row["solver_version"],
        interrupted=row["interrupted"],
        seconds=row["seconds"],
        startup_seconds=row["startup_seconds"],
        compile_seconds=row["compile_seconds"],
        problem=problem,
        verdict=verdict,
        front=_front(folder, row) if row["points"] else None,
        obstacles=(Obstacle(row["reason"]),) if row["reason"] else (),
        settings=json.loads(row["settings"]),
        workers=tuple(map(WorkerSummary.from_dict, json.loads(row["worker_summaries"]))),
        trace=trace,
        incidents=tuple(Incident(kind=each["kind"], message=each["message"]) for each in incidents),
    )
