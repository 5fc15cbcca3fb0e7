"""The last check of a run's plans, and the choice among them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rctvrp.formats import sol
from rctvrp.model.check import Verdict, check
from rctvrp.model.front import Front, Point, non_dominated
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident, Result


def with_plans(result: Result, plans: Iterable[Iterable[Sequence[int]]]) -> Result:
    """The result with the cheapest of the plans or, if a front is sought, with theirs."""
    problem = result.problem
    verdicts = [check(problem, Plan.from_paths(problem, paths)) for paths in plans]
    if wrong := [verdict for verdict in verdicts if not verdict.feasible]:
        fault = Incident("error", f"a final plan fails the check: {wrong[0].violations[0].message}")
        result = replace(result, incidents=(*result.incidents, fault))
    verdicts = [verdict for verdict in verdicts if verdict.feasible]
    verdicts = [verdicts[i] for i in non_dominated([(v.cost, v.max_risk) for v in verdicts])]
    if not verdicts:
        return result
    if problem.preferences is None:
        return replace(result, status="feasible", verdict=verdicts[0])
    front = Front(tuple(_point(problem, verdict) for verdict in verdicts), problem.preferences)
    return replace(result, status="feasible", verdict=verdicts[front.chosen or 0], front=front)


def _point(problem: Problem, verdict: Verdict) -> Point:
    document = verdict.to_dict() | {"instance": problem.name, "chain_start": problem.chain_start}
    del document["violations"]
    return Point(document, sol.dumps(problem, verdict))
