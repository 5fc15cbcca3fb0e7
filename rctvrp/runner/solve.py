"""A solve from start to end."""

import logging
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from itertools import cycle
from os import PathLike
from pathlib import Path
from time import perf_counter

from rctvrp.algorithms.registry import find_method, refuse_unhandled
from rctvrp.algorithms.search import Settings
from rctvrp.model import enumeration
from rctvrp.model.check import check
from rctvrp.model.infeasibility import Obstacle, find_obstacles
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner import cluster, output
from rctvrp.runner.interrupts import Interrupted, aborting, stop_requests
from rctvrp.runner.ledger import Ledger, Progress
from rctvrp.runner.machine import usable_cpus
from rctvrp.runner.options import Config, Options, combine, default_time
from rctvrp.runner.schedule import Team, run_counted, run_timed
from rctvrp.runner.solo import Solo
from rctvrp.runner.worker import Role

log = logging.getLogger("rctvrp")


def solve(
    problem: Problem,
    *,
    algorithm: str | Sequence[str] | None = None,
    time: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    sharing: bool | None = None,
    config: Config | None = None,
    address: str | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for the cheapest plan. The keywords are the flags of `rctvrp solve`.

    `config` is a TOML file, or a mapping of the same shape; other arguments override it. Nothing
    is written without `out`. Ctrl-C or SIGTERM raises `Interrupted`, which holds the result.
    """
    options, settings = combine(
        config,
        algorithm=algorithm,
        time=time,
        iterations=iterations,
        seed=seed,
        workers=workers,
        sharing=sharing,
    )
    if options.time is None and options.iterations is None:
        options = options.model_copy(update={"time": default_time(len(problem.ids))})
    for name in options.algorithm:
        refuse_unhandled(name, problem)
    if out is not None:
        output.refuse_unusable(Path(out), overwrite)

    def finish(result: Result) -> Result:
        if out is not None:
            output.save(result, Path(out), overwrite)
        return result

    start = perf_counter()
    result = _without_search(problem, options, settings)
    spent = perf_counter() - start
    if result.status != "not-found":
        return finish(replace(result, seconds=spent))

    options = options.model_copy(update={"workers": _count_workers(options, address)})
    roles = _roles(options, settings)
    with _team(roles, problem, result.run_id, options, address) as team, stop_requests() as stop:
        result = replace(
            result,
            settings=_as_config(options, settings),
            compile_seconds=team.compile_seconds,
            startup_seconds=perf_counter() - start - spent - team.compile_seconds,
        )
        ledger = Ledger(roles, spent, stop, progress)
        if options.iterations:
            run_counted(team, ledger, options.iterations)
        elif options.time:
            run_timed(team, ledger, options.time)
        result = finish(_conclude(result, ledger))
    if stop.is_set():
        raise Interrupted(result)
    return result


def _without_search(problem: Problem, options: Options, settings: dict[str, Settings]) -> Result:
    """What is known at once: a proof that no plan exists, or the only plan that there is."""
    started = datetime.now(UTC)
    result = Result(
        problem=problem,
        status="not-found",
        run_id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        started=started,
        settings=_as_config(options, settings),
    )
    if obstacles := find_obstacles(problem):
        return replace(result, status="infeasible", obstacles=tuple(obstacles))
    if len(problem.stop_rows) <= 1:
        result = _with_plan(result, enumeration.any_plan(problem) or ())
        return replace(result, status="optimal", bound=result.cost)
    return result


def _count_workers(options: Options, address: str | None) -> int:
    if options.workers is not None:
        return options.workers
    if not cluster.is_external(address):
        return max(usable_cpus(), len(options.algorithm))
    cluster.connect(address)
    from rctvrp.runner.hiring import free_cpus

    return max(free_cpus(), len(options.algorithm))


def _roles(options: Options, settings: dict[str, Settings]) -> list[Role]:
    limits = options.time, options.iterations
    return [
        Role(index, name, find_method(name), settings[name], options.seed, *limits)
        for index, name in zip(range(options.workers or 1), cycle(options.algorithm))
    ]


@contextmanager
def _team(
    roles: list[Role], problem: Problem, run_id: str, options: Options, address: str | None
) -> Iterator[Team]:
    if len(roles) == 1 and not cluster.is_external(address or "local"):
        with closing(Solo(roles[0], problem)) as solo:
            yield solo
        return
    cluster.connect(address)
    from rctvrp.runner.actors import Actors

    with closing(Actors(roles, run_id, options.sharing and len(roles) > 1)) as team:
        with aborting():
            team.prepare(problem, local=not cluster.is_external(address))
        yield team


def _conclude(result: Result, ledger: Ledger) -> Result:
    problem, best = result.problem, ledger.best
    if best is not None:
        result = _with_plan(result, best.paths)
    elif paths := _last_resort(problem):
        log.warning(
            "The search ended before it had a plan, so this is merely one that is feasible."
        )
        result = _with_plan(result, paths)
    if ledger.proved and best is not None:
        result = replace(result, status="optimal")
    elif ledger.proved and result.plan is None:
        proof = Obstacle("an exact method proved that no plan keeps all the limits")
        result = replace(result, status="infeasible", obstacles=(proof,))
    return replace(
        result,
        bound=result.cost if result.status == "optimal" else ledger.bound,
        interrupted=ledger.stop.is_set(),
        workers=ledger.summaries,
        trace=ledger.trace,
        seconds=ledger.now,
    )


def _last_resort(problem: Problem) -> Sequence[Sequence[int]] | None:
    if len(problem.stop_rows) <= enumeration.MOST_STOPS:
        return enumeration.any_plan(problem)
    alone = [(problem.depot_rows[0], stop, problem.depot_rows[0]) for stop in problem.stop_rows]
    return alone if check(problem, Plan.from_paths(problem, alone)).feasible else None


def _with_plan(result: Result, paths: Sequence[Sequence[int]]) -> Result:
    verdict = check(result.problem, Plan.from_paths(result.problem, paths))
    if not verdict.feasible:
        raise RuntimeError(f"the final plan fails the check: {verdict.violations[0].message}")
    return replace(result, status="feasible", verdict=verdict)


def _as_config(options: Options, settings: dict[str, Settings]) -> dict[str, object]:
    tables = {
        name: table.model_dump(mode="json", exclude_none=True) for name, table in settings.items()
    }
    return options.model_dump(mode="json", exclude_none=True) | tables
