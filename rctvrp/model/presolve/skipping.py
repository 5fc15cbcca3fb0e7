"""Leave out the stops that cannot be served, so that the rest can be planned."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from rctvrp.model.errors import notify
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.infeasibility import impossible_stops, is_route, suspects_of
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop

HELPERS = 8  # the stops that are tried before a suspect, and those after it


def without_impossible(problem: Problem) -> Problem:
    """The problem without such stops, which its `unserved` lists. If none is left, none goes."""
    rest = _reduce(problem)
    if rest.unserved and (patient := problem.with_waiting()):
        saved = len(rest.unserved) - len(_reduce(patient).unserved)
        if saved > 0:
            notify(f"with --waiting, {saved} more of the stops could be served")
    return rest if rest.stop_rows else problem


def _reduce(problem: Problem) -> Problem:
    """A stop that goes may have been another's short cut, so this is repeated."""
    numbers = dict(zip(problem.stop_rows, problem.stop_numbers, strict=True))
    numbered = {problem.ids[row]: number for row, number in numbers.items()}
    while reasons := list(_reasons(problem)):
        skipped = [UnservedStop(stop, why, proved, numbered[stop]) for stop, why, proved in reasons]
        gone = {each.stop for each in skipped}
        problem = problem.only([row for row, place in enumerate(problem.ids) if place not in gone])
        problem = problem.replace(unserved=(*problem.unserved, *skipped))
    return problem


def _reasons(problem: Problem) -> Iterator[tuple[str, str, bool]]:
    suspects = suspects_of(problem)
    if obstacles := list(impossible_stops(problem, suspects)):
        is_proof = all(each.proved for each in problem.unserved)
        yield from ((str(each.stop), each.message, is_proof) for each in obstacles)
    elif len(problem.stop_rows) > enumeration.MAX_ENUMERATED_STOPS:
        yield from _unhelped(problem, suspects)
    elif suspects and enumeration.any_plan(unlimited := problem.replace(max_routes=None)) is None:
        routes = (enumeration.feasible_routes(unlimited, (depot,)) for depot in problem.depot_rows)
        hopeless = set(suspects).difference(*(path for paths in routes for path in paths))
        for stop in (problem.ids[row] for row in sorted(hopeless)):
            yield stop, f"stop {stop}: every route was tried, and none serves it", True
        if not hopeless:
            yield from _unhelped(problem, suspects)


def _unhelped(problem: Problem, suspects: list[int]) -> Iterator[tuple[str, str, bool]]:
    """Each suspect needs a route with one or two other stops, which no other suspect has taken."""
    free = set(problem.stop_rows)
    for row in suspects:
        if row in free:
            near = _helpers(problem, row, sorted(free - {row}))
            ways = [(*before, row, *after) for before, after in product(*near)]
            ways += [(row, *pair) for pair in permutations(sum(near[1], ()), 2)]
            distinct = (way for way in sorted(ways, key=len) if len(set(way)) == len(way))
            if route := next((way for way in distinct if is_route(problem, *way)), None):
                free -= set(route)
    for stop in (problem.ids[row] for row in suspects if row in free):
        yield stop, f"stop {stop} cannot be served alone, and no route with others was found", False


def _helpers(problem: Problem, row: int, stops: list[int]) -> list[list[tuple[int, ...]]]:
    """No stop, or one of the best on the way out; and likewise on the way home."""
    helpers, homeward = [], np.ix_(stops, problem.depot_rows)
    forbidden = problem.forbidden
    if forbidden is None:
        forbidden = np.broadcast_to(False, problem.distances.shape)
    for arcs, closed in ((problem.distances.T, forbidden.T), (problem.distances, forbidden)):
        home = np.where(closed[homeward], np.inf, arcs[homeward]).min(axis=1)
        detours = np.where(closed[row, stops], np.inf, arcs[row, stops]) + home
        helpers.append([(), *((stops[index],) for index in detours.argsort()[:HELPERS])])
    return helpers
