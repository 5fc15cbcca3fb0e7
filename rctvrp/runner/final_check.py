"""The last check of a run's plans, and the choice among them."""

import logging
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rctvrp.formats.plans.exporting import as_point, itinerary_of
from rctvrp.model.check.plans import check
from rctvrp.model.check.vehicles import unused_names
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import SearchError
from rctvrp.model.front import Front, non_dominated
from rctvrp.model.plan import Plan, Route
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.infeasibility import Obstacle
from rctvrp.model.presolve.optimum import best_plans
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident, Result
from rctvrp.runner.epochs import WorkerGroup
from rctvrp.runner.run_state import RunState

MAX_DAY_PLANS = 30  # of a front whose plans each need their routes assigned to vehicles

log = logging.getLogger("rctvrp")


def final_check(result: Result, state: RunState, group: WorkerGroup) -> Result:
    """Give the result of a search that has ended, with its plans checked once more."""
    plans = state.front or ([state.best] if state.best else [])
    result = with_plans(result, (plan.as_plan(result.problem) for plan in plans))
    bound = max((each for each in (result.bound, state.bound) if each is not None), default=None)
    known = -math.inf if bound is None else bound * (1 + 1e-12)
    if result.cost is not None and (state.proved or result.cost <= known):
        result = replace(result, status="optimal")
    elif state.proved:
        proof = Obstacle("an exact method proved that no plan keeps all the limits")
        result = replace(result, status="infeasible", obstacles=(proof,))
    return replace(
        result,
        bound=result.cost if result.status in ("optimal", "infeasible") else bound,
        interrupted=state.stop.is_set(),
        workers=state.summaries,
        trace=state.trace,
        incidents=(*group.incidents, *state.incidents, *result.incidents),
        seconds=state.now,
        compile_seconds=group.compile_seconds,
    )


def with_any_plan(result: Result) -> Result:
    """Log the incidents, and fall back on any feasible plan if the search has found none.

    Raise the search's error if it has failed without a plan.
    """
    if result.error and result.plan is None:
        raise SearchError(result.error)
    for incident in result.incidents:
        log.warning("%s", incident.message)
    if result.status != "not-found":
        return result
    problem = result.problem
    is_tiny = enumeration.can_enumerate(problem)
    if not is_tiny:
        paths = enumeration.lone_plan(problem)
    elif problem.max_vehicles:
        paths = next((plan.paths for plan in best_plans(problem, any_cost=True)), None)
    else:
        paths = enumeration.any_plan(problem)
    if paths and check(problem, Plan.from_paths(problem, paths)).feasible:
        log.warning("The search found no plan, so this is merely one that is feasible.")
        return with_plans(result, [Plan.from_paths(problem, paths)])
    if is_tiny and not paths:
        proof = Obstacle("every possible plan was tried, and each needs more vehicles")
        return replace(result, status="infeasible", obstacles=(proof,))
    return result


def with_plans(result: Result, plans: Iterable[Plan]) -> Result:
    """Give the result with the best of the plans or, if a front is sought, with their front.

    A feasible initial plan competes with them, and stays unless one of them is better.
    """
    problem, initial = result.problem, result.initial
    verdicts = [check(problem, plan) for plan in plans]
    if wrong := [verdict for verdict in verdicts if not verdict.feasible]:
        fault = Incident("error", f"a final plan fails the check: {wrong[0].violations[0].message}")
        result = replace(result, incidents=(*result.incidents, fault))
    verdicts = [verdict for verdict in (initial, *verdicts) if verdict and verdict.feasible]
    if not verdicts:
        return result

    def finished(verdict: Verdict, share: float = 1.0) -> Verdict:
        verdict = in_days(problem, verdict, share)
        earlier = planned_routes(problem) or (initial and initial.plan)
        return with_vehicles_of(problem, earlier, verdict) if earlier else verdict

    if problem.preferences is None:
        best = min(verdicts, key=lambda verdict: (verdict.rank, verdict.max_risk))
        return replace(result, status="feasible", verdict=finished(best))
    max_plans = MAX_DAY_PLANS if problem.days else None
    kept = non_dominated([(verdict.cost, verdict.max_risk) for verdict in verdicts], max_plans)
    verdicts = [finished(verdicts[index], 2 / (1 + len(kept))) for index in kept]
    points = tuple(as_point(problem, each, itinerary_of(problem, each)) for each in verdicts)
    front = Front(points, problem.preferences)
    return replace(result, status="feasible", verdict=verdicts[front.chosen or 0], front=front)


def planned_routes(problem: Problem) -> Plan | None:
    """Give the plan that a re-plan takes the place of."""
    if not (problem.past and problem.past.planned):
        return None
    return Plan(
        tuple(
            Route(r.stops, r.start_depot, r.end_depot, r.vehicle)
            for r in problem.past.planned.routes
        )
    )


def in_days(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """Assign the plan's routes to as few vehicles as possible, if that gives a feasible plan.

    `share` is the fraction of the usual effort to spend.
    """
    if problem.days is None or not problem.has_free_routes or len(verdict.trips) < 2:
        return verdict
    from rctvrp.algorithms.vehicle_assignment import with_fewest_vehicles

    assigned = with_fewest_vehicles(problem, verdict, share)
    is_worse = verdict.feasible and assigned.counts > verdict.counts
    return assigned if assigned.feasible and not is_worse else verdict


def with_vehicles_of(problem: Problem, earlier: Plan, verdict: Verdict) -> Verdict:
    """Give each vehicle of an earlier plan the day of its type with most of its old stops."""
    routes, fleet, names = verdict.plan.routes, problem.vehicles, dict[str | None, str]()
    if any(route.vehicle is None for route in (*earlier.routes, *routes)):
        return verdict
    from scipy.optimize import linear_sum_assignment

    before = {stop: route.vehicle for route in earlier.routes for stop in route.stops}
    shared = Counter((route.vehicle, before.get(stop)) for route in routes for stop in route.stops)
    locked = [*problem.past.days] if problem.past else []
    for index in {fleet.index_of(route.vehicle) for route in routes} - {None}:
        old, new = (_vehicles_of_type(problem, each, index) for each in (earlier.routes, routes))
        counts = np.array([[shared[a, b] for b in old] for a in new]).reshape(len(new), len(old))
        pairs = zip(*linear_sum_assignment(counts, maximize=True), strict=True)
        kept, unused = (
            {new[a]: old[b] for a, b in pairs},
            unused_names(problem, old + locked, index or 0),
        )
        names |= {vehicle: kept.get(vehicle) or next(unused) for vehicle in new}
    renamed = tuple(replace(r, vehicle=names.get(r.vehicle, r.vehicle)) for r in routes)
    if problem.past:  # the names decide what the changes cost
        return check(problem, replace(verdict.plan, routes=renamed))
    breaks = tuple(each._replace(vehicle=names[each.vehicle]) for each in verdict.breaks)
    return replace(verdict, plan=replace(verdict.plan, routes=renamed), breaks=breaks)


def _vehicles_of_type(problem: Problem, routes: Iterable[Route], index: int | None) -> list[str]:
    """Give the routes' vehicles of a type, but for those with locked trips."""
    names, locked = (
        dict.fromkeys(route.vehicle or "" for route in routes),
        problem.past.days if problem.past else (),
    )
    return [
        name for name in names if problem.vehicles.index_of(name) == index and name not in locked
    ]
