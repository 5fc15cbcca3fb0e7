"""A result as rows of the tables `runs`, `visits`, `trace` and `front`."""

import json
import platform
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import PurePath
from typing import Any

from rctvrp.model.check.routes import known_path
from rctvrp.model.check.timetable import Timetable
from rctvrp.model.days import Days
from rctvrp.model.files import legible
from rctvrp.model.fleet import COSTS
from rctvrp.model.front import Front
from rctvrp.model.problem import Problem
from rctvrp.model.result import Improvement, Result
from rctvrp.model.version import VERSION
from rctvrp.store.hashing import content_hash

Row = dict[str, Any]
Rows = dict[str, list[Row]]  # by table

PACKAGES = ("numba", "numpy", "ray", "pyarrow", "highspy")


def rows_of(result: Result) -> Rows:
    trace = [_improvement(found) for found in result.trace]
    rows = {"visits": list(_visits(result)), "trace": trace, "runs": [_run(result)]}
    return rows | ({} if result.front is None else {"front": list(_points(result.front))})


def failure(settings: Row, solver_version: str, error: str) -> Row:
    """Give the row of a run that has no result."""
    outcome = {"status": "failed", "error": legible(error), "started": datetime.now(UTC)}
    return _circumstances(settings, solver_version) | outcome


def _circumstances(settings: Row, solver_version: str) -> Row:
    """Give the columns that describe a run's settings, software and machine."""
    return {
        "algorithm": ",".join(PurePath(name).name for name in settings["algorithm"]),
        "seed": settings["seed"],
        "workers": settings.get("workers"),
        "sharing": settings["sharing"],
        "time_limit": settings.get("time"),
        "iteration_limit": settings.get("iterations"),
        "settings": json.dumps(settings),
        "solver_version": solver_version,
        "host": platform.node(),
        "platform": platform.platform(),
        "versions": _versions(),
    }


def _run(result: Result) -> Row:
    problem = result.problem
    inputs = _circumstances(result.settings, result.solver_version) | problem_columns(problem)
    return inputs | {
        "instance": problem.name,
        "status": "failed" if result.error and result.plan is None else result.status,
        "cost": result.cost,
        "max_risk": result.max_risk,
        "bound": result.bound,
        "routes": None if result.plan is None else len(result.plan.routes),
        "reason": result.obstacles[0].message if result.obstacles else None,
        "error": result.error,
        "preferences": problem.preferences and json.dumps(problem.preferences.to_dict()),
        "points": result.front and len(result.front.points),
        "vehicles": result.verdict and result.verdict.vehicles,
        "distance": result.verdict and result.verdict.distance,
        "costs": result.verdict and json.dumps(result.verdict.costs._asdict()),
        "unserved": json.dumps([each.to_dict() for each in result.unserved]),
        "initial_cost": result.initial and result.initial.cost,
        "started": result.started,
        "seconds": result.seconds,
        "startup_seconds": result.startup_seconds,
        "compile_seconds": result.compile_seconds,
        "iterations": sum(worker.iterations for worker in result.workers),
        "interrupted": result.interrupted,
        "restarts": result.restarts,
        "incidents": json.dumps([incident.to_dict() for incident in result.incidents]),
        "worker_summaries": json.dumps([worker.to_dict() for worker in result.workers]),
    }


def problem_columns(problem: Problem) -> Row:
    return {
        "source": problem.source,
        "instance_hash": content_hash(problem),
        "stops": len(problem.stop_rows),
        "risk_threshold": problem.risk_threshold,
        "capacity": problem.capacity,
        "objective": problem.objective,
        "waiting": None if problem.windows is None else problem.waiting,
        "max_routes": problem.max_routes,
        "chain_start": problem.chain_start,
        "days": problem.days and _days(problem.days),
    }


def _days(days: Days) -> str:
    limits = {"max_duration": days.max_duration, "turnaround": days.turnaround}
    rare = {name: getattr(days, name) for name in ("max_trips", *COSTS)}
    given = {name: value for name, value in rare.items() if value is not None}
    return json.dumps(limits | {"max_vehicles": days.max_vehicles} | given)


def _improvement(found: Improvement) -> Row:
    return {
        "seconds": found.seconds,
        "iteration": found.iteration,
        "worker": found.worker,
        "algorithm": found.algorithm,
        "cost": found.cost,
    }


def _visits(result: Result) -> Iterator[Row]:
    problem, verdict = result.problem, result.verdict
    if verdict is None:
        return
    routes = zip(verdict.plan.routes, verdict.trips, strict=True)
    for number, (route, stats) in enumerate(routes, 1):
        for position, row in enumerate(known_path(problem, route)):
            x, y = (None, None) if problem.coordinates is None else problem.coordinates[row]
            yield {
                "route": number,
                "position": position,
                "vehicle": route.vehicle,
                "vehicle_type": verdict.vehicle_types[number - 1] if problem.fleet else None,
                "stop": problem.ids[row],
                "is_depot": row in problem.depot_rows,
                "x": x,
                "y": y,
                "cash": problem.cash[row],
                "delivery": problem.deliveries[row],
                "on_board": stats.on_board[position],
                "distance": stats.distances[position],
                "risk": stats.risks[position],
            } | (_times(stats.timetable, position) if stats.timetable else {})


def _points(front: Front) -> Iterator[Row]:
    for index, (point, flow) in enumerate(zip(front.points, front.net_flows, strict=True)):
        plan = point.to_dict()
        yield {
            "point": index,
            "cost": point.cost,
            "max_risk": point.max_risk,
            "routes": len(plan["routes"]),
            "peak_cash": point.peak_cash,
            "net_flow": flow,
            "chosen": index == front.chosen,
            "plan": json.dumps(plan),
            "solution": point.to_sol(),
            "vehicles": point.vehicles,
            "itinerary": point._itinerary,
        }


def _times(timetable: Timetable, position: int) -> Row:
    """Give the time columns of a visit. A route's first also has its departure interval."""
    earliest, latest = timetable.departure_interval or (None, None)
    interval = {} if position else {"earliest_departure": earliest, "latest_departure": latest}
    arrival, start = timetable.arrivals[position], timetable.service_starts[position]
    return {"arrival": arrival, "service_start": start, **interval}


@cache
def _versions() -> str:
    versions = {"python": platform.python_version(), "rctvrp": VERSION}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return json.dumps(versions)
