"""Files for LKH-3, which counts in 32-bit whole numbers and needs to be told a fleet."""

import math
from pathlib import Path

import numpy as np

from rctvrp.formats.instances import vrplib_writer
from rctvrp.model.distances import ComputedMatrix, nearest
from rctvrp.model.errors import InputError, notify
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

LARGEST_NUMBER = 2**31 - 1
LONGEST_ARC = 10**6  # LKH-3 multiplies distances by 100, and adds penalties to them
SHORTEST_MEAN_ARC = 500


def files(problem: Problem, path: Path) -> list[tuple[Path, str]]:
    """Give the path and text of the problem file, and of the parameter file at `path`."""
    if lacking := problem.features - {Feature.ASYMMETRY, Feature.FLEET}:
        raise InputError(f"{path}: LKH-3's RCTVRP cannot hold {' or '.join(sorted(lacking))}")
    if problem.risk_threshold is None:
        raise InputError(f"{path}: LKH-3's RCTVRP needs a risk threshold")
    if (problem.cash % 1).any():
        stop = problem.ids[np.argmax(problem.cash % 1 > 0)]
        raise InputError(f"{path}: LKH-3 needs whole amounts of cash, unlike stop {stop}'s")
    unit = math.gcd(*map(int, problem.cash)) or 1
    if problem.cash.sum() / unit > LARGEST_NUMBER:
        raise InputError(f"{path}: the total cash is too large for LKH-3: count it in larger units")
    whole = _in_whole_numbers(_depot_first(problem, unit), problem.risk_threshold / unit, path)
    vehicles = max(problem.max_routes or _routes_by_nearest_neighbour(whole), 1)
    source = path.with_suffix(".lkh.rctvrp")
    parameters = {
        "PROBLEM_FILE": source.name,
        "MTSP_MIN_SIZE": 0,  # vehicles may stay at the depot
        "SINTEF_SOLUTION_FILE": path.with_suffix(".lkh.sol").name,
    }
    return [
        (source, vrplib_writer.dumps(whole, TYPE="RCTVRP", VEHICLES=vehicles)),
        (path, "SPECIAL\n" + "".join(f"{name} = {value}\n" for name, value in parameters.items())),
    ]


def _depot_first(problem: Problem, cash_unit: int) -> Problem:
    """Put the depot first, so that LKH-3's solution file numbers the stops as ours does."""
    rows = [*problem.depot_rows, *problem.stop_rows]
    return Problem(
        name=problem.name,
        distances=problem.distances[np.ix_(rows, rows)],
        coordinates=None if problem.coordinates is None else problem.coordinates[rows],
        cash=problem.cash[rows] / cash_unit,
    )


def _in_whole_numbers(problem: Problem, threshold: float, path: Path) -> Problem:
    """Scale the distances and the threshold by a power of ten, and round them.

    LKH-3's own SCALE would leave the threshold whole in the original units, which is coarser.
    """
    room = min(LARGEST_NUMBER / (threshold or 1), LONGEST_ARC / (problem.distances.max() or 1))
    scale = 10.0 ** math.floor(math.log10(room))
    if scale >= 1 and not (problem.distances % 1).any():
        return problem.replace(risk_threshold=math.floor(threshold))
    if problem.distances.mean() * scale < SHORTEST_MEAN_ARC:
        cause = "whole numbers would be too coarse for LKH-3: count the cash in larger units"
        raise InputError(f"{path}: {cause}")
    points = None if problem.coordinates is None else problem.coordinates * scale
    if points is not None and vrplib_writer.distance_type_of(problem) == "EXACT_2D":
        distances = np.asarray(ComputedMatrix(points, rounding=nearest))
    else:
        distances = nearest(problem.distances * scale)
    # Rounding must not make a stop impossible that just keeps the threshold.
    depot = problem.depot_rows[0]
    possible = problem.cash * problem.distances[:, depot] <= threshold * (1 + 1e-9)
    limit = max(math.floor(threshold * scale), (problem.cash * distances[:, depot])[possible].max())
    advice = "check LKH-3's plan against the original instance"
    notify(f"{path}: distances are multiplied by {scale:g} and rounded, so {advice}")
    return problem.replace(distances=distances, coordinates=points, risk_threshold=limit)


def _routes_by_nearest_neighbour(problem: Problem) -> int:
    """Count the routes of a nearest-neighbour plan.

    That many vehicles are enough for some plan, and seldom too few for the best one.
    """
    depot, left, routes = problem.depot_rows[0], np.array(problem.stop_rows, int), 0
    while len(left):
        here, cash, risk, routes = depot, 0.0, 0.0, routes + 1
        while len(left):
            arcs = problem.distances[here, left]
            way_back = (cash + problem.cash[left]) * problem.distances[left, depot]
            fits = risk + cash * arcs + way_back <= problem.risk_threshold
            if here != depot and not fits.any():
                break
            index = np.where(fits, arcs, math.inf).argmin()
            here, risk = left[index], risk + cash * arcs[index]
            cash, left = cash + problem.cash[here], np.delete(left, index)
    return routes
