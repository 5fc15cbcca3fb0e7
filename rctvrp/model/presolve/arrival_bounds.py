"""Ngueveu, Prins and Wolfler Calvo's (2010) two lower bounds on the sum of arrival times."""

import numpy as np

from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import shortest_from_depots


def arrival_bounds(problem: Problem) -> tuple[float, ...]:
    """LB1, then LB2 where it holds: with a fleet, and no short cut on the way out of the depot."""
    if problem.objective != "arrival-times":
        return ()
    stops, times = np.array(problem.stop_rows, int), problem.arc_times
    out = shortest_from_depots(problem, times)[stops]
    fleet, direct = problem.max_routes or len(stops), times[problem.depot_rows[0], stops]
    is_metric = problem.forbidden is None and (direct <= out * (1 + TOLERANCE)).all()
    if fleet >= len(stops) or len(problem.depots) > 1 or not is_metric:
        return (float(out.sum()),)
    first = _delays(np.sort(out)[:fleet], len(stops), fleet)
    later = _delays(_shortest_edges(times, stops, len(stops) - fleet), len(stops) - fleet, fleet)
    return float(out.sum()), first + later


def _delays(edges: Floats, stops: int, fleet: int) -> float:
    """Each edge delays the stops behind it. The shortest get the most, in routes of equal size."""
    return float(np.ceil((stops - np.arange(len(edges))) / fleet) @ edges)


def _shortest_edges(times: Floats, stops: Integers, count: int) -> Floats:
    """In order. They are gathered row by row, which needs no second matrix."""
    shortest = np.full(count, np.inf)
    for index, stop in enumerate(stops):
        edges = np.minimum(times[stop, stops[:index]], times[stops[:index], stop])
        shortest = np.partition(np.append(shortest, edges), count - 1)[:count]
    return np.sort(shortest)
