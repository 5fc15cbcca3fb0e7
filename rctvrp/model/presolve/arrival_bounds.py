"""Ngueveu, Prins and Wolfler Calvo's (2010) two lower bounds on the sum of arrival times."""

import numpy as np

from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.distances import Matrix
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import shortest_from_depots


def arrival_bounds(problem: Problem) -> tuple[float, ...]:
    """Give LB1, and also LB2 where it holds.

    LB2 needs one depot, fewer routes than stops, and no path from the depot to a stop that is
    quicker than the direct arc.
    """
    if problem.objective != "arrival-times":
        return ()
    stops, times = np.array(problem.stop_rows, int), problem.arcs.time
    out = shortest_from_depots(problem, times)[stops]
    routes, direct = problem.max_routes or len(stops), times[problem.depot_rows[0], stops]
    is_metric = problem.forbidden is None and (direct <= out * (1 + TOLERANCE)).all()
    if routes >= len(stops) or len(problem.depots) > 1 or not is_metric:
        return (float(out.sum()),)
    first = _delays(np.sort(out)[:routes], len(stops), routes)
    later = _delays(_shortest_edges(times, stops, len(stops) - routes), len(stops) - routes, routes)
    return float(out.sum()), first + later


def _delays(edges: Floats, stops: int, routes: int) -> float:
    """Sum the edges, each times the number of stops that it delays.

    The routes are taken to be of equal size, with the shortest edges first.
    """
    return float(np.ceil((stops - np.arange(len(edges))) / routes) @ edges)


def _shortest_edges(times: Matrix, stops: Integers, count: int) -> Floats:
    """Give the shortest edges between stops, sorted. Going row by row needs no second matrix."""
    shortest = np.full(count, np.inf)
    for index, stop in enumerate(stops):
        edges = np.minimum(times[stop, stops[:index]], times[stops[:index], stop])
        shortest = np.partition(np.append(shortest, edges), count - 1)[:count]
    return np.sort(shortest)
