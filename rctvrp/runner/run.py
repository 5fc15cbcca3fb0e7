"""One run, from a problem and a team of workers to a checked result."""

import math
import secrets
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from threading import Event
from time import perf_counter

from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.arrival_bounds import arrival_bounds
from rctvrp.model.presolve.infeasibility import Obstacle, find_obstacles
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner.epochs import Team, run_counted, run_timed
from rctvrp.runner.final_check import with_plans
from rctvrp.runner.initial_plan import first_messages
from rctvrp.runner.options import Setup
from rctvrp.runner.run_state import Ledger, Progress


def screen(problem: Problem) -> Result:
    """What is known at once: a proof that no plan exists, or the best of the few that there are.

    Any other problem is "not-found" so far.
    """
    start, now = perf_counter(), datetime.now(UTC)
    result = Result(problem=problem, status="not-found", run_id="", started=now, settings={})
    if obstacles := find_obstacles(problem):
        result = replace(result, status="infeasible", obstacles=tuple(obstacles))
    elif len(problem.stop_rows) <= 1:
        result = with_plans(result, enumeration.trivial_plans(problem))
        result = replace(result, status="optimal", bound=None if result.front else result.cost)
    elif problem.preferences is None:
        result = replace(result, bound=max(arrival_bounds(problem), default=None))
    return replace(result, seconds=perf_counter() - start)


def new_run_id(key: str | None) -> str:
    return f"{key or format(datetime.now(UTC), '%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"


def begin(screened: Result, setup: Setup, key: str | None = None) -> Result:
    return replace(
        screened,
        run_id=new_run_id(key),
        started=datetime.now(UTC),
        settings=setup.as_config(),
        solver_version=setup.solver_version,
    )


def conduct(
    result: Result,
    setup: Setup,
    team: Team,
    stop: Event,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search with a team that is ready. The seconds in `result` count against the limit."""
    ledger = Ledger(roles := setup.roles(), result.seconds, stop, progress)
    first = first_messages(result.problem, result.initial)
    if roles[0].iterations:
        run_counted(team, ledger, roles[0].iterations, first)
    elif roles[0].seconds:
        run_timed(team, ledger, roles[0].seconds, first)

    plans = ledger.front or ([ledger.best] if ledger.best else [])
    result = with_plans(result, (plan.paths for plan in plans))
    bound = max((each for each in (result.bound, ledger.bound) if each is not None), default=None)
    known = -math.inf if result.bound is None else result.bound * (1 + 1e-12)
    if result.cost is not None and (ledger.proved or result.cost <= known):
        result = replace(result, status="optimal")
    elif ledger.proved:
        proof = Obstacle("an exact method proved that no plan keeps all the limits")
        result = replace(result, status="infeasible", obstacles=(proof,))
    return replace(
        result,
        bound=result.cost if result.status in ("optimal", "infeasible") else bound,
        interrupted=stop.is_set(),
        workers=ledger.summaries,
        trace=ledger.trace,
        incidents=(*team.incidents, *ledger.incidents, *result.incidents),
        seconds=ledger.now,
        compile_seconds=team.compile_seconds,
    )
