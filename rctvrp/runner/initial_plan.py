"""A user's own plan, as the start of a search."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rctvrp.algorithms.protocol import Messages, start_of
from rctvrp.algorithms.row_days import chosen_windows, row_days
from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import feasible_start, known_path
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import notify
from rctvrp.model.fleet import VehicleType
from rctvrp.model.plan import Plan, Route, RowDay, RowPath
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.fallbacks import starting_plan
from rctvrp.model.result import Result
from rctvrp.runner.final_check import in_days, with_vehicles_of


def starting_from(result: Result, plan: Plan | None) -> Result:
    """Give the result with the verdict on any initial plan. A re-plan has one of its own."""
    if (problem := result.problem).past and problem.past.planned:
        return replace(result, initial=check(problem, starting_plan(problem)))
    return replace(result, initial=_assess(problem, plan)) if plan else result


def _assess(problem: Problem, plan: Plan) -> Verdict:
    """Check the plan. If only its vehicles break rules, assign the same routes to vehicles anew."""
    routes = tuple(route for route in plan.without_records().routes if route.stops)
    routes = _beside_locked_days(problem, routes) if problem.past else routes
    verdict = check(problem, Plan(routes, tuple(each.stop for each in problem.unserved)))
    if {violation.kind for violation in verdict.violations} <= {"vehicle", "shift", "fleet"}:
        verdict = with_vehicles_of(problem, verdict.plan, in_days(problem, verdict))
    if faults := verdict.violations:
        more = f" (the first of {len(faults)} faults)" if len(faults) > 1 else ""
        notify(f"the initial plan is only a start, as it breaks a rule: {faults[0].message}{more}")
    return verdict


def _beside_locked_days(problem: Problem, routes: Sequence[Route]) -> tuple[Route, ...]:
    """Give the locked days, and the other vehicles' routes without any locked stop."""
    assert problem.past
    locked, others = problem.past, []
    for route in routes:
        if problem.vehicles.spelling_of(route.vehicle or "") not in locked.days:
            others.append(
                replace(route, stops=tuple(s for s in route.stops if s not in locked.stops))
            )
    return (*starting_plan(problem).routes, *(route for route in others if route.stops))


def first_messages(problem: Problem, initial: Verdict | None) -> Messages | None:
    """Give the messages that pass the initial plan to each worker.

    The kind "start" holds its routes, with no stop twice, and cut short to keep the limits. Where
    vehicle days matter, "start_days" holds those. "elites" holds the plan if it is feasible.
    """
    if initial is None:
        return None
    days = (
        row_days(initial) if problem.past and initial.feasible else _mended_days(problem, initial)
    )
    messages: dict[str, Any] = {"start": tuple(path for day in days for path in day.paths)}
    if problem.searches_days:
        messages["start_days"] = days
    plan = start_of(messages).with_figures(initial.search_cost, None, initial.counts)
    return messages | {"elites": (plan,) if initial.feasible else ()}


def _mended_days(problem: Problem, initial: Verdict) -> tuple[RowDay, ...]:
    """Give as much of each vehicle's day as it can drive. Locked days are left to the search."""
    unplaced, days = set(problem.stop_rows), dict[str | int, RowDay]()
    routes = sorted(
        zip(initial.plan.routes, initial.trips, strict=True), key=lambda p: p[0].vehicle or ""
    )
    for number, (route, stats) in enumerate(routes):
        if problem.past and route.vehicle in problem.past.days:
            continue
        index = problem.vehicles.index_of(route.vehicle)
        vehicle = _roomiest(problem) if index is None else index
        if path := _start(problem, route, problem.vehicles.types[vehicle], unplaced):
            unplaced -= set(path)
            day = days.get(key := route.vehicle or number, RowDay(vehicle, ()))
            windows = day.windows + chosen_windows(problem, route, stats, path)
            days[key] = RowDay(vehicle, (*day.paths, path), windows)
    return tuple(days.values())


def _roomiest(problem: Problem) -> int:
    """Give the type for a route whose vehicle the fleet lacks."""
    return problem.vehicles.types.index(
        max(problem.vehicles.available, key=lambda each: each.capacity or math.inf)
    )


def _start(
    problem: Problem, route: Route, vehicle: VehicleType, unplaced: set[int]
) -> RowPath | None:
    """Give as much of the route as the vehicle can drive, of the stops that are still unplaced."""
    ends = route.start_depot, route.end_depot
    start, end = (problem.rows[d if d in problem.depots else problem.depots[0]] for d in ends)
    start = problem.rows[vehicle.depot] if vehicle.depot else start
    end = end if problem.is_chained or route.end_depot == vehicle.end_depot else start
    stops = [row for row in dict.fromkeys(known_path(problem, route)) if row in unplaced]
    return feasible_start(problem, (start, *stops, end), vehicle)
