"""The stages of a run that solves and studies have in common."""

import secrets
from dataclasses import replace
from datetime import UTC, datetime
from threading import Event
from time import perf_counter

from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.arrival_bounds import arrival_bounds
from rctvrp.model.presolve.infeasibility import find_obstacles
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.fallbacks import starting_plan
from rctvrp.model.result import Result
from rctvrp.runner.epochs import WorkerGroup, run_to_iterations, run_to_time
from rctvrp.runner.final_check import with_plans
from rctvrp.runner.initial_plan import first_messages
from rctvrp.runner.options import RunSetup
from rctvrp.runner.rounds import Rounds, teams_for
from rctvrp.runner.run_state import OnProgress, RunState
from rctvrp.runner.starvation import starved_workers


def presolve(problem: Problem) -> Result:
    """Give what is known without a search: a proof that no plan exists, or a trivial optimum.

    Any other problem gets the status "not-found" for now.
    """
    start, now = perf_counter(), datetime.now(UTC)
    result = Result(problem=problem, status="not-found", run_id="", started=now, settings={})
    if obstacles := find_obstacles(problem):
        result = replace(result, status="infeasible", obstacles=tuple(obstacles))
    elif problem.past:
        if len(problem.stop_rows) == len(problem.past.stops):  # nothing is left to plan
            result = with_plans(result, [starting_plan(problem)])
    elif len(problem.stop_rows) <= 1 and (plans := enumeration.trivial_plans(problem)):
        result = with_plans(result, plans)
        result = replace(result, status="optimal", bound=None if result.front else result.cost)
    elif problem.preferences is None:
        result = replace(result, bound=max(arrival_bounds(problem), default=None))
    return replace(result, seconds=perf_counter() - start)


def new_run_id(key: str | None) -> str:
    """Give a unique id that starts with a study's key for the run, or else with the time."""
    return f"{key or format(datetime.now(UTC), '%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"


def begin(presolved: Result, setup: RunSetup, key: str | None = None) -> Result:
    """Give the presolved result with a new run's id, start time and settings."""
    result = replace(presolved, run_id=new_run_id(key), started=datetime.now(UTC))
    return replace(result, settings=setup.as_config(), solver_version=setup.solver_version)


def search(
    result: Result, setup: RunSetup, group: WorkerGroup, stop: Event, progress: OnProgress = None
) -> RunState:
    """Search with a group that is ready. The seconds in `result` count against the limit."""
    state = RunState(specs := setup.specs(), perf_counter() - result.seconds, stop, progress)
    first = first_messages(result.problem, result.initial)
    if teams := teams_for(result.problem, state, setup.options.sharing):
        Rounds(result.problem, group, state, teams).run(first)
    elif specs[0].iterations:
        run_to_iterations(group, state, specs[0].iterations, first)
    elif specs[0].seconds:
        run_to_time(group, state, specs[0].seconds, first)
    state.incidents += starved_workers(state, result.seconds, group.min_cpu_share)
    return state
