"""Write VRPLIB: from coordinates if a distance type gives the problem's matrix, else listed."""

from collections.abc import Iterable

from rctvrp.formats.instances.edge_weights import COMPUTED
from rctvrp.formats.text import numbers
from rctvrp.model.distances import ComputedMatrix, are_equal
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

DISTANCE_TYPES = ("EXACT_2D", "EUC_2D", "CEIL_2D", "FLOOR_2D", "MAN_2D", "MAX_2D", "ATT", "GEO")


def dumps(problem: Problem, **overrides: str | float) -> str:
    distance_type = distance_type_of(problem)
    listed = distance_type == "EXPLICIT"
    keywords: dict[str, str | float | None] = {
        "NAME": " ".join(problem.name.split()),
        "TYPE": _type_of(problem),
        "DIMENSION": len(problem.ids),
        "VEHICLES": problem.max_routes,
        "RISK_THRESHOLD": problem.risk_threshold,
        "CAPACITY": problem.capacity,
        "DISTANCE": problem.max_route_duration,
        "EDGE_WEIGHT_TYPE": distance_type,
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX" if listed else None,
        "DISPLAY_DATA_TYPE": "TWOD_DISPLAY" if listed and problem.coordinates is not None else None,
        **overrides,
    }
    lines = [
        f"{name} : {value if isinstance(value, str) else numbers([value])}"
        for name, value in keywords.items()
        if value is not None
    ]
    if listed:
        lines += ["EDGE_WEIGHT_SECTION", *map(numbers, problem.distances)]
    lines += _section("DISPLAY_DATA" if listed else "NODE_COORD", problem.coordinates)
    lines += _section("DEMAND", problem.cash[:, None])
    lines += _section("SERVICE_TIME", problem.service[:, None] if problem.service.any() else None)
    lines += _section("TIME_WINDOW", problem.windows)
    lines += ["DEPOT_SECTION", *(str(row + 1) for row in problem.depot_rows), "-1", "EOF"]
    return "\n".join(lines) + "\n"


def distance_type_of(problem: Problem) -> str:
    """Give the EDGE_WEIGHT_TYPE that reproduces the distances exactly, or else EXPLICIT."""
    if (points := problem.coordinates) is not None:
        for name in DISTANCE_TYPES:
            if are_equal(ComputedMatrix(points, *COMPUTED[name]), problem.arcs.distance):
                return name
    return "EXPLICIT"


def _type_of(problem: Problem) -> str:
    if problem.objective == "arrival-times":
        return "CCVRP"
    if problem.windows is not None:
        return "CVRPTW" if problem.waiting else "RCTVRPTW"
    if problem.risk_threshold is not None and problem.max_routes is None:
        return "RCTVRP"  # a type for which VEHICLES would be only a hint
    if len(problem.depots) > 1:
        return "MDVRP"
    return "ACVRP" if Feature.ASYMMETRY in problem.features else "CVRP"


def _section(name: str, rows: Iterable[Iterable[float]] | None) -> list[str]:
    if rows is None:
        return []
    return [f"{name}_SECTION", *(f"{node} {numbers(row)}" for node, row in enumerate(rows, 1))]
