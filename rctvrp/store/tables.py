"""A result as rows of the tables `runs`, `visits` and `trace`: one file a run in each."""

import hashlib
import json
import platform
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, fields
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rctvrp.model.check import known_path
from rctvrp.model.files import write_atomically
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.store import schemas

Row = dict[str, Any]

PACKAGES = ("rctvrp", "numba", "numpy", "ray", "pyarrow", "highspy")


def write_run(result: Result, folder: Path) -> None:
    """`runs` comes last, so a run that is listed there is whole."""

    def write(name: str, schema: pa.Schema, rows: Iterable[Row]) -> None:
        common = {"run_id": result.run_id, "format_version": schemas.FORMAT_VERSION}
        sink = pa.BufferOutputStream()
        pq.write_table(pa.Table.from_pylist([row | common for row in rows], schema), sink)
        path = folder / name / f"{result.run_id}.parquet"
        write_atomically(path, sink.getvalue().to_pybytes(), folder)

    write("visits", schemas.VISITS, _visits(result))
    write("trace", schemas.TRACE, map(asdict, result.trace))
    write("runs", schemas.RUNS, [_run(result)])


def _run(result: Result) -> Row:
    problem, settings = result.problem, result.settings
    return {
        "instance": problem.name,
        "algorithm": ",".join(settings["algorithm"]),
        "seed": settings["seed"],
        "status": result.status,
        "cost": result.cost,
        "max_risk": result.max_risk,
        "bound": result.bound,
        "routes": None if result.plan is None else len(result.plan.routes),
        "reason": result.obstacles[0].message if result.obstacles else None,
        "source": problem.source,
        "instance_hash": content_hash(problem),
        "stops": len(problem.stop_rows),
        "risk_threshold": problem.risk_threshold,
        "capacity": problem.capacity,
        "workers": settings.get("workers"),
        "sharing": settings["sharing"],
        "time_limit": settings.get("time"),
        "iteration_limit": settings.get("iterations"),
        "settings": json.dumps(settings),
        "started": result.started,
        "seconds": result.seconds,
        "startup_seconds": result.startup_seconds,
        "compile_seconds": result.compile_seconds,
        "iterations": sum(worker.iterations for worker in result.workers),
        "interrupted": result.interrupted,
        "worker_summaries": json.dumps([asdict(worker) for worker in result.workers]),
        "host": platform.node(),
        "platform": platform.platform(),
        "versions": json.dumps(_versions()),
    }


def _visits(result: Result) -> Iterator[Row]:
    problem, verdict = result.problem, result.verdict
    if verdict is None:
        return
    for number, (route, trip) in enumerate(zip(verdict.plan.routes, verdict.trips, strict=True), 1):
        for position, row in enumerate(known_path(problem, route)):
            x, y = (None, None) if problem.coordinates is None else problem.coordinates[row]
            yield {
                "route": number,
                "position": position,
                "stop": problem.ids[row],
                "is_depot": row in problem.depot_rows,
                "x": x,
                "y": y,
                "cash": problem.cash[row],
                "delivery": problem.deliveries[row],
                "on_board": trip.on_board[position],
                "distance": trip.distances[position],
                "risk": trip.risks[position],
            }


def content_hash(problem: Problem) -> str:
    """The same for the same ids, numbers and limits, whatever the problem's name or file."""
    digest = hashlib.sha256()
    for field in fields(problem):
        value = getattr(problem, field.name)
        if field.name not in ("name", "source", "coordinates") and value is not None:
            digest.update(field.name.encode())
            digest.update(value.data if isinstance(value, np.ndarray) else repr(value).encode())
    return digest.hexdigest()[:16]


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
