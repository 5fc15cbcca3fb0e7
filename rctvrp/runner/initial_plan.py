"""A user's own plan, as the start of a search."""

from dataclasses import replace

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import Messages
from rctvrp.model.check.plans import Verdict, check
from rctvrp.model.check.routes import feasible_start, known_path
from rctvrp.model.errors import notify
from rctvrp.model.plan import Plan, RowPath
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner.final_check import in_days, with_vehicles_of


def starting_from(result: Result, plan: Plan | None) -> Result:
    """Give the result with the verdict on the initial plan, if there is such a plan."""
    return replace(result, initial=_assess(result.problem, plan)) if plan else result


def _assess(problem: Problem, plan: Plan) -> Verdict:
    """Check the plan. If only its vehicles break rules, assign the same routes to vehicles anew."""
    routes = tuple(route for route in plan.routes if route.stops)
    verdict = check(problem, Plan(routes, tuple(each.stop for each in problem.unserved)))
    if {violation.kind for violation in verdict.violations} <= {"vehicle", "shift", "fleet"}:
        verdict = with_vehicles_of(verdict.plan, in_days(problem, verdict))
    if faults := verdict.violations:
        more = f", and {len(faults) - 1} more" if len(faults) > 1 else ""
        notify(f"the initial plan is only a start, as it breaks a rule: {faults[0].message}{more}")
    return verdict


def first_messages(problem: Problem, initial: Verdict | None) -> Messages | None:
    """Give the messages that pass the initial plan to each worker.

    The kind "start" holds its routes, with no stop twice, and cut short to keep the limits. The
    kind "elites" holds the plan if it is feasible.
    """
    if initial is None:
        return None
    unplaced, paths = set(problem.stop_rows), list[RowPath]()
    for route in sorted(initial.plan.routes, key=lambda route: route.vehicle or ""):
        ends = route.start_depot, route.end_depot
        start, end = (problem.rows[d if d in problem.depots else problem.depots[0]] for d in ends)
        end = end if problem.is_chained else start
        stops = [row for row in dict.fromkeys(known_path(problem, route)) if row in unplaced]
        if path := feasible_start(problem, (start, *stops, end)):
            unplaced -= set(path)
            paths.append(path)
    elites = (Elite(initial.cost, paths),) if initial.feasible else ()
    return {"start": tuple(paths), "elites": elites}
