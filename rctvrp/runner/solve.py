"""A solve from start to end: read, presolve, search, check and write."""

from collections.abc import Callable
from contextlib import ExitStack
from threading import Event
from typing import Any

from rctvrp.formats.declaration import parse_arguments, taken, with_keywords
from rctvrp.formats.options import ReadOptions, ReplanOptions
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.reading import read
from rctvrp.formats.replanning import Earlier, read_rest_of_day
from rctvrp.model.arguments import MAX_MATRIX_STOPS
from rctvrp.model.check.plans import tell_of_late_service
from rctvrp.model.errors import needing_memory, notify
from rctvrp.model.files import FilePath
from rctvrp.model.front import as_front
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.runner import output, run
from rctvrp.runner.final_check import final_check, with_any_plan
from rctvrp.runner.interrupts import Interrupted, stop_requests
from rctvrp.runner.options import FrontOptions, SolveOptions
from rctvrp.runner.run_state import Progress
from rctvrp.runner.startup import start_workers


@with_keywords(SolveOptions, ReadOptions)
def solve(
    problem: Problem | FilePath,
    *,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Search for the cheapest plan of a problem or a file. The keywords are the command's flags.

    `config` is a TOML file, or a mapping of the same shape; other arguments override it. Nothing
    is written without `out`. Ctrl-C or SIGTERM raises `Interrupted`, which holds the result.
    """
    # 1. Read the problem, the options and any initial plan, and refuse what cannot work.
    if not isinstance(problem, Problem):
        problem = read(problem, **taken(options, ReadOptions))
    given, stop = parse_arguments(SolveOptions, options), Event()
    matrix_count = 1 + problem.has_travel_times + (problem.exposure is not None)
    if len(problem.stop_rows) > MAX_MATRIX_STOPS:
        matrix_count = 0
    with needing_memory(problem.name, len(problem.ids), matrix_count), ExitStack() as stack:
        setup = given.setup()
        setup = setup.for_problem(
            problem := setup.with_locks(setup.with_default_objective(problem))
        )
        pages = PageSettings.for_problem(given, problem)
        if given.out is not None:
            output.refuse_unusable(given.out, given.overwrite)
            output.refuse_replacing_history(given.out, problem)
        if problem.history and problem.history.plans and not problem.history.has_rule:
            notify("without --spread or --max-overlap, the history is only measured against")

        # 2. Presolve. This may prove that there is no plan, or settle a trivial problem.
        result = run.begin(run.presolve(problem), setup)
        if result.status == "not-found":
            # 3. Search, with workers in this process or on Ray.
            result, setup, group = start_workers(stack, result, setup, given, stop)
            stack.enter_context(stop_requests(stop))
            state = run.search(result, setup, group, stop, progress)

            # 4. Check the best plans once more, and give their routes to vehicles.
            result = with_any_plan(final_check(result, state, group))

        # 5. Write the results.
        if result.verdict:
            tell_of_late_service(problem, result.verdict)
        if given.out is not None:
            output.save(result, given.out, given.overwrite, pages)
    if stop.is_set():
        raise Interrupted(result)
    return result


@with_keywords(FrontOptions, SolveOptions)
def front(problem: Problem, **options: Any) -> Result:
    """Search for the plans that trade cost against risk. Other keywords are as for `solve`.

    The result's `front` has them all, and its `plan` is the one that the weights prefer.
    """
    choice = parse_arguments(FrontOptions, taken(options, FrontOptions))
    return solve(as_front(problem, **choice.preferences()), **options)


@with_keywords(ReplanOptions, SolveOptions, ReadOptions)
def replan(
    stops: Problem | FilePath,
    plan: Earlier,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    flags_only: bool = False,
    **options: Any,
) -> Result:
    """Plan the rest of a day again from `now`. The keywords are the command's flags.

    `stops` is the day as it now stands, and `plan` is a `plan.json` or the `Result` that is being
    driven. `on_progress` is the callback that `solve` calls `progress`.
    """
    reading = taken(options, ReplanOptions) | taken(options, ReadOptions)
    problem = read_rest_of_day(stops, plan, flags_only=flags_only, **reading)
    return solve(problem, progress=on_progress, **options)
