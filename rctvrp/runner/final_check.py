"""The last check of a run's plans, and the choice among them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rctvrp.formats.plans.exporting import as_point, itinerary_of
from rctvrp.model.check.plans import Verdict, check
from rctvrp.model.check.vehicles import unused_names
from rctvrp.model.front import Front, non_dominated
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident, Result

MAX_DAY_PLANS = 30  # of a front whose plans are each chained into vehicle days


def with_plans(result: Result, plans: Iterable[Iterable[Sequence[int]]]) -> Result:
    """The result with the cheapest of the plans or, if a front is sought, with theirs.

    A feasible plan that the search started from is among them, and stays unless one is better.
    """
    problem, initial = result.problem, result.initial
    verdicts = [check(problem, Plan.from_paths(problem, paths)) for paths in plans]
    if wrong := [verdict for verdict in verdicts if not verdict.feasible]:
        fault = Incident("error", f"a final plan fails the check: {wrong[0].violations[0].message}")
        result = replace(result, incidents=(*result.incidents, fault))
    verdicts = [verdict for verdict in (initial, *verdicts) if verdict and verdict.feasible]
    if not verdicts:
        return result

    def finished(verdict: Verdict, share: float = 1.0) -> Verdict:
        verdict = in_days(problem, verdict, share)
        return with_vehicles_of(initial.plan, verdict) if initial else verdict

    if problem.preferences is None:
        cheapest = min(verdicts, key=lambda verdict: (verdict.cost, verdict.max_risk))
        return replace(result, status="feasible", verdict=finished(cheapest))
    most = MAX_DAY_PLANS if problem.days else None
    kept = non_dominated([(verdict.cost, verdict.max_risk) for verdict in verdicts], most)
    verdicts = [finished(verdicts[index], 2 / (1 + len(kept))) for index in kept]
    points = tuple(as_point(problem, each, itinerary_of(problem, each)) for each in verdicts)
    front = Front(points, problem.preferences)
    return replace(result, status="feasible", verdict=verdicts[front.chosen or 0], front=front)


def in_days(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """With its routes chained anew, if that helps. `share` is of the usual effort."""
    if problem.days is None or len(verdict.trips) < 2:
        return verdict
    from rctvrp.algorithms.vehicle_assignment import with_fewest_vehicles

    chained = with_fewest_vehicles(problem, verdict, share)
    return chained if chained.feasible else verdict


def with_vehicles_of(earlier: Plan, verdict: Verdict) -> Verdict:
    """Give each vehicle of an earlier plan the day that shares the most stops with its old one."""
    routes = verdict.plan.routes
    old, new = (list(dict.fromkeys(r.vehicle for r in each)) for each in (earlier.routes, routes))
    if None in (*old, *new) or not (old and new):
        return verdict
    from scipy.optimize import linear_sum_assignment

    driver = {stop: old.index(route.vehicle) for route in earlier.routes for stop in route.stops}
    shared = np.zeros((len(new), len(old)))
    for route in routes:
        for stop in (stop for stop in route.stops if stop in driver):
            shared[new.index(route.vehicle), driver[stop]] += 1
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    kept, unused = {new[row]: old[column] for row, column in pairs}, unused_names(old)
    names = {vehicle: kept.get(vehicle) or next(unused) for vehicle in new}
    renamed = tuple(replace(route, vehicle=names[route.vehicle]) for route in routes)
    return replace(verdict, plan=replace(verdict.plan, routes=renamed))
