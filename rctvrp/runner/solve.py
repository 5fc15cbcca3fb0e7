"""A solve from start to end."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from threading import Event
from time import perf_counter
from typing import Any

from rctvrp.formats.declaration import parse_arguments, taken, with_keywords
from rctvrp.model.check.plans import check, tell_of_late_service
from rctvrp.model.errors import InputError, SearchError, needing_memory, notify
from rctvrp.model.front import as_front
from rctvrp.model.plan import Plan
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.infeasibility import Obstacle
from rctvrp.model.presolve.optimum import best_plans
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner import output, run
from rctvrp.runner.distributed import cluster
from rctvrp.runner.epochs import WorkerGroup
from rctvrp.runner.final_check import with_plans
from rctvrp.runner.in_process import InProcessGroup
from rctvrp.runner.initial_plan import starting_from
from rctvrp.runner.interrupts import Interrupted, aborting, stop_requests
from rctvrp.runner.machine import usable_cpus
from rctvrp.runner.options import FrontOptions, RunSetup, SolveOptions
from rctvrp.runner.run_state import Progress
from rctvrp.runner.warm_up import prepare, prepare_vehicle_assignment

log = logging.getLogger("rctvrp")


@with_keywords(SolveOptions)
def solve(
    problem: Problem, *, progress: Callable[[Progress], None] | None = None, **options: Any
) -> Result:
    """Search for the cheapest plan. The keywords are the flags of `rctvrp solve`.

    `config` is a TOML file, or a mapping of the same shape; other arguments override it. Nothing
    is written without `out`. Ctrl-C or SIGTERM raises `Interrupted`, which holds the result.
    """
    given = parse_arguments(SolveOptions, options)
    matrices = (problem.distances, problem.travel_times, problem.exposure)
    with needing_memory(problem.name, len(problem.ids), sum(m is not None for m in matrices)):
        return _solve(problem, given, progress)


def _solve(
    problem: Problem, given: SolveOptions, progress: Callable[[Progress], None] | None
) -> Result:
    setup, out = given.setup().for_problem(problem), given.out
    address = cluster.address_for(given.address, has_sheet=problem.sheet_info is not None)
    if out is not None:
        output.refuse_unusable(out, given.overwrite)

    def finish(result: Result) -> Result:
        if result.verdict:
            tell_of_late_service(problem, result.verdict)
        if out is not None:
            output.save(result, out, given.overwrite, given.hide_amounts)
        return result

    result = run.begin(run.presolve(problem), setup)
    if result.status != "not-found":
        return finish(result)

    compiled = prepare_vehicle_assignment(problem)
    result = starting_from(result, setup.initial)
    start, stop = perf_counter(), Event()
    setup = _connected(
        setup.but(workers=_count_workers(setup, address, problem.name)), address, problem
    )
    with _worker_group(setup, result, address, given.wait, stop) as group, stop_requests(stop):
        startup = perf_counter() - start - group.compile_seconds
        group.compile_seconds += compiled
        result = replace(result, settings=setup.as_config(), startup_seconds=startup)
        result = finish(_settle(run.conduct(result, setup, group, stop, progress)))
    if stop.is_set():
        raise Interrupted(result)
    return result


@with_keywords(FrontOptions, SolveOptions)
def front(problem: Problem, **options: Any) -> Result:
    """Search for the plans that trade cost against risk. Other keywords are as for `solve`.

    The result's `front` has them all, and its `plan` is the one that the weights prefer.
    """
    choice = parse_arguments(FrontOptions, taken(options, FrontOptions))
    return solve(as_front(problem, choice.weights, choice.scaled), **options)


def _count_workers(setup: RunSetup, address: str | None, name: str) -> int:
    options = setup.options
    if options.workers is not None:
        return options.workers
    if not cluster.is_external(address):
        return max(usable_cpus(), len(options.algorithm))
    cluster.connect(address, name)
    from rctvrp.runner.distributed.actor_pool import free_cpus

    return max(free_cpus(), len(options.algorithm))


def _connected(setup: RunSetup, address: str | None, problem: Problem) -> RunSetup:
    """A local Ray that cannot start leaves one worker in this process."""
    if cluster.is_external(address or "local"):
        cluster.connect(address, problem.name)
    elif setup.options.workers != 1:
        try:
            cluster.connect(address, problem.name)
        except InputError:
            raise
        except Exception as error:
            cause, method = str(error).strip().partition("\n")[0], setup.options.algorithm[0]
            notify(f"Ray cannot start ({cause}), so {method} searches with one worker instead")
            return setup.but(workers=1, algorithm=(method,))
    return setup


@contextmanager
def _worker_group(
    setup: RunSetup, result: Result, address: str | None, wait: float, stop: Event
) -> Iterator[WorkerGroup]:
    problem, specs = result.problem, setup.specs()
    if len(specs) == 1 and not cluster.is_external(address or "local"):
        with closing(InProcessGroup(specs[0], problem)) as alone:
            yield alone
        return
    import ray

    from rctvrp.runner.distributed.actor_group import ActorGroup
    from rctvrp.runner.distributed.actor_pool import ActorPool

    external = cluster.is_external(address)
    name = f"{problem.name} seed={setup.options.seed} {result.run_id}"
    with ExitStack() as stack:
        actor_pool = stack.enter_context(closing(ActorPool(name, wait, external)))
        with aborting():
            while not (actors := actor_pool.take([len(specs)], len(specs))):
                pass
            group = ActorGroup(actor_pool, actors, setup, problem.name, ray.put(problem), stop)
            stack.enter_context(closing(group))
            compiled = _compile_here(setup, problem, external)
            group.prepare()
            group.compile_seconds += compiled
        yield group


def _compile_here(setup: RunSetup, problem: Problem, external: bool) -> float:
    """Here the note about it can be seen. Local workers then load the cache."""
    if external:
        log.info(cluster.PREPARING)
        return 0.0
    ours = [name for name, method in setup.methods.items() if method.file is None]
    return sum(prepare(setup.methods[name], setup.settings[name], problem) for name in ours)


def _settle(result: Result) -> Result:
    """Tell of what went wrong. Without a plan from the search, any plan is better than none."""
    if result.error and result.plan is None:
        is_memory = re.search(r"MemoryError\b", result.error)  # a worker sends only its traceback
        raise MemoryError if is_memory else SearchError(result.error)
    for incident in result.incidents:
        log.warning("%s", incident.message)
    if result.status != "not-found":
        return result
    problem = result.problem
    is_tiny = len(problem.stop_rows) <= enumeration.MAX_ENUMERATED_STOPS
    if not is_tiny:
        paths = enumeration.lone_plan(problem)
    elif problem.max_vehicles:
        paths = next((plan.paths for plan in best_plans(problem, any_cost=True)), None)
    else:
        paths = enumeration.any_plan(problem)
    if paths and check(problem, Plan.from_paths(problem, paths)).feasible:
        log.warning("The search found no plan, so this is merely one that is feasible.")
        return with_plans(result, [paths])
    if is_tiny and not paths:
        proof = Obstacle("every possible plan was tried, and each needs more vehicles")
        return replace(result, status="infeasible", obstacles=(proof,))
    return result
