"""Leave out the stops that cannot be served, so that the rest can be planned."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from rctvrp.model.errors import notify
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.infeasibility import impossible_stops, is_route, suspects_of
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop

MAX_CANDIDATES = 8  # how many stops are tried before a suspect, and how many after it


def without_impossible(problem: Problem) -> Problem:
    """Give the problem without the stops that cannot be served, which its `unserved` lists.

    If no stop would be left, the problem is given back unchanged.
    """
    rest = _reduce(problem)
    if rest.unserved and (with_waiting := problem.with_waiting()):
        saved = len(rest.unserved) - len(_reduce(with_waiting).unserved)
        if saved > 0:
            notify(
                f"if vehicles may wait (see --max-wait), {saved} more of the stops could be served"
            )
    return rest if rest.stop_rows else problem


def _reduce(problem: Problem) -> Problem:
    """Remove unservable stops until none is left, as one may have been another's short cut."""
    numbers = zip(problem.stop_rows, problem.stop_numbers, strict=True)
    numbered = {problem.ids[row]: number for row, number in numbers}
    while reasons := list(_reasons(problem)):
        skipped = [
            UnservedStop(
                stop, why, proved, numbered[stop], name=problem.name_of(problem.rows[stop])
            )
            for stop, why, proved in reasons
        ]
        gone = {each.stop for each in skipped}
        problem = problem.only([row for row, stop in enumerate(problem.ids) if stop not in gone])
        problem = problem.replace(unserved=(*problem.unserved, *skipped))
    return problem


def _reasons(problem: Problem) -> Iterator[tuple[str, str, bool]]:
    """Give each stop that is to be left out, with the reason and whether that is proved."""
    suspects = suspects_of(problem)
    if obstacles := list(impossible_stops(problem, suspects)):
        is_proof = all(each.proved for each in problem.unserved)
        yield from ((str(each.stop), each.message, is_proof) for each in obstacles)
    elif not enumeration.can_enumerate(problem):
        yield from _without_route(problem, suspects)
    elif suspects and enumeration.any_plan(unlimited := problem.replace(max_routes=None)) is None:
        routes = (enumeration.feasible_routes(unlimited, (depot,)) for depot in problem.depot_rows)
        impossible = set(suspects).difference(*(path for paths in routes for path in paths))
        for stop in (problem.ids[row] for row in sorted(impossible)):
            yield stop, f"stop {stop}: every route was tried, and none serves it", True
        if not impossible:
            yield from _without_route(problem, suspects)


def _without_route(problem: Problem, suspects: list[int]) -> Iterator[tuple[str, str, bool]]:
    """Give the suspects for which no route is found with one or two stops that are still free."""
    free = set(problem.stop_rows)
    for row in suspects:
        if row in free:
            near = _candidates(problem, row, sorted(free - {row}))
            ways = [(*before, row, *after) for before, after in product(*near)]
            ways += [(row, *pair) for pair in permutations(sum(near[1], ()), 2)]
            distinct = (way for way in sorted(ways, key=len) if len(set(way)) == len(way))
            if route := next((way for way in distinct if is_route(problem, *way)), None):
                free -= set(route)
    for stop in (problem.ids[row] for row in suspects if row in free):
        yield stop, f"stop {stop} cannot be served alone, and no route with others was found", False


def _candidates(problem: Problem, row: int, stops: list[int]) -> list[list[tuple[int, ...]]]:
    """Give the choices before a stop and those after it: no stop, or one with a short detour."""
    candidates, to_depots = [], np.ix_(stops, problem.depot_rows)
    forbidden, lengths = problem.forbidden, problem.arcs.distance
    if forbidden is None:
        forbidden = np.broadcast_to(False, (len(lengths), len(lengths)))
    for arcs, closed in ((lengths.T, forbidden.T), (lengths, forbidden)):
        back = np.where(closed[to_depots], np.inf, arcs[to_depots]).min(axis=1)
        detours = np.where(closed[row, stops], np.inf, arcs[row, stops]) + back
        candidates.append([(), *((stops[index],) for index in detours.argsort()[:MAX_CANDIDATES])])
    return candidates
