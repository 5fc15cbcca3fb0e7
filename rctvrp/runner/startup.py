"""Start the workers of one solve, in this process or on Ray, and let them compile."""

import logging
from contextlib import ExitStack, closing
from dataclasses import replace
from threading import Event
from time import perf_counter

from rctvrp.model.errors import InputError, notify
from rctvrp.model.result import Result
from rctvrp.runner.distributed import cluster
from rctvrp.runner.epochs import WorkerGroup
from rctvrp.runner.in_process import InProcessGroup
from rctvrp.runner.initial_plan import starting_from
from rctvrp.runner.interrupts import aborting
from rctvrp.runner.machine import usable_cpus
from rctvrp.runner.options import ClusterOptions, RunSetup
from rctvrp.runner.warm_up import prepare, prepare_vehicle_assignment

log = logging.getLogger("rctvrp")


def start_workers(
    stack: ExitStack, result: Result, setup: RunSetup, given: ClusterOptions, stop: Event
) -> tuple[Result, RunSetup, WorkerGroup]:
    """Give a group that is ready to search, and that ends when the stack is closed.

    The result gains the initial plan and the start-up time, and the setup the number of workers.
    """
    problem, compiled = result.problem, prepare_vehicle_assignment(result.problem)
    result, start = starting_from(result, setup.initial), perf_counter()
    address = cluster.address_for(given.address, has_sheet=problem.sheet_info is not None)
    setup = _connect(setup, address, problem.name, given.wait)
    searched = problem if setup.is_decomposed else problem.with_matrices()
    group: WorkerGroup
    if setup.options.workers == 1 and not cluster.is_external(address or "local"):
        group = InProcessGroup(setup.specs()[0], searched, given.min_cpu_share)
        stack.enter_context(closing(group))
    else:
        with aborting():
            sent = replace(result, problem=searched)
            group = _start_actors(stack, sent, setup, given, address, stop)
    startup = perf_counter() - start - group.compile_seconds
    group.compile_seconds += compiled
    return replace(result, settings=setup.as_config(), startup_seconds=startup), setup, group


def _connect(setup: RunSetup, address: str | None, name: str, wait: float) -> RunSetup:
    """Connect to Ray if it is needed, and give the setup with its number of workers.

    If a local Ray cannot start, one worker searches in this process.
    """
    workers, methods = setup.options.workers, setup.options.algorithm
    if workers is None and cluster.is_external(address):
        cluster.connect(address, name)
        from rctvrp.runner.distributed.actor_pool import free_cpus

        return setup.but(workers=max(free_cpus(name, wait), len(methods)))
    workers = workers or max(usable_cpus(), len(methods))
    is_named = cluster.is_external(address or "local")  # by an argument, not by `RAY_ADDRESS`
    try:
        if workers > 1 or is_named:
            cluster.connect(address, name)
    except Exception as error:
        if is_named or isinstance(error, InputError):
            raise
        cause = str(error).strip().partition("\n")[0]
        notify(f"Ray cannot start ({cause}), so {methods[0]} searches with one worker instead")
        return setup.but(workers=1, algorithm=methods[:1])
    return setup.but(workers=workers)


def _start_actors(
    stack: ExitStack,
    result: Result,
    setup: RunSetup,
    given: ClusterOptions,
    address: str | None,
    stop: Event,
) -> WorkerGroup:
    """Wait for enough actors, and give them as a group that is ready to search."""
    import ray

    from rctvrp.runner.distributed.actor_group import ActorGroup
    from rctvrp.runner.distributed.actor_pool import ActorPool

    problem, size, is_external = result.problem, len(setup.specs()), cluster.is_external(address)
    name = f"{problem.name} seed={setup.options.seed} {result.run_id}"
    actor_pool = stack.enter_context(closing(ActorPool(name, given.wait, can_grow=False)))
    while not (actors := actor_pool.take([size], size)):
        pass
    group = ActorGroup(actor_pool, actors, setup, problem.name, ray.put(problem), stop, given)
    stack.enter_context(closing(group))
    if is_external:
        log.info(cluster.PREPARING)
    # This process compiles for local workers, because the user would not see a worker's notice.
    ours = [name for name, each in setup.methods.items() if not (each.file or is_external)]
    compiled = sum(prepare(setup.methods[name], setup.settings[name], problem) for name in ours)
    group.prepare()
    group.compile_seconds += compiled
    return group
