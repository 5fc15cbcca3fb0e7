"""`rctvrp solve`"""

import sys
from contextlib import redirect_stdout
from statistics import fmean, stdev
from typing import Annotated, Any

import typer
from typer import Option

import rctvrp
from rctvrp.cli import flags, terminal
from rctvrp.cli.briefing import announce_search
from rctvrp.cli.outcome import default_folder, explain
from rctvrp.cli.progress import showing_progress
from rctvrp.cli.route_table import figure, route_table, totals
from rctvrp.cli.study_progress import showing_study
from rctvrp.cli.terminal import NO_PLAN, err, print_json, say
from rctvrp.formats.declaration import taken
from rctvrp.formats.options import ReadOptions
from rctvrp.model.words import count
from rctvrp.runner.options import SolveOptions
from rctvrp.runner.output import open_folder


@flags.with_options(SolveOptions, ReadOptions, but=("front",))
def solve(
    instance: flags.Instance,
    seeds: Annotated[
        int | None, Option(metavar="N", min=1, help="Run N seeds, by default with one worker each.")
    ] = None,
    alternatives: Annotated[
        int | None, Option(metavar="K", min=1, help="Make K plans, each unlike those before it.")
    ] = None,
    as_json: flags.Json = False,
    **options: Any,
) -> None:
    """Find the cheapest plan that keeps every limit."""
    if seeds and alternatives:
        raise rctvrp.InputError("give --seeds or --alternatives, not both")
    problem = rctvrp.read(instance, **taken(options, ReadOptions))
    options["out"] = options["out"] or default_folder(instance)
    if alternatives:
        _solve_alternatives(problem, alternatives, as_json, options)
    else:
        solve_and_tell(problem, seeds, as_json, options)


def solve_and_tell(
    problem: rctvrp.Problem, seeds: int | None, as_json: bool, options: dict[str, Any]
) -> None:
    announce_search(problem, options)
    results: list[rctvrp.Result] = []
    try:
        if seeds is None:
            with showing_progress() as progress, redirect_stdout(sys.stderr):
                result = rctvrp.solve(problem, progress=progress, **options)
        else:
            with showing_study() as tell, redirect_stdout(sys.stderr):
                results = rctvrp.solve_seeds(problem, seeds, progress=tell, **options)
            result = results[0]
    except rctvrp.Interrupted as interruption:
        result = interruption.result
        say("Interrupted: this is the best so far.", "yellow")
    if as_json:
        print_json(result.to_dict() | ({"runs": list(map(_brief, results))} if results else {}))
    else:
        _show(result)
    if results:
        say(_spread(results), None, err if as_json else terminal.out)
    explain(result, options["out"])
    if result.plan is None:
        raise typer.Exit(NO_PLAN)


def _solve_alternatives(
    problem: rctvrp.Problem, number: int, as_json: bool, options: dict[str, Any]
) -> None:
    announce_search(problem, options)
    try:
        with showing_progress() as progress, redirect_stdout(sys.stderr):
            results = rctvrp.solve_alternatives(problem, number, progress=progress, **options)
    except rctvrp.Interrupted:
        say(f"Interrupted: the plans so far are in {options['out']}.", "yellow")
        raise typer.Exit(NO_PLAN) from None
    for index, result in enumerate(results, 1):
        say(f"Alternative {index} of {number}", "bold", err if as_json else terminal.out)
        if not as_json:
            _show(result)
        explain(result, options["out"] and open_folder(options["out"]).inner(str(index)))
    if as_json:
        plans = [result.to_dict() for result in results]
        print_json(plans[0] | {"alternatives": plans})
    if results[-1].plan is None:
        raise typer.Exit(NO_PLAN)


def _show(result: rctvrp.Result) -> None:
    if result.verdict is not None:
        terminal.out.print(route_table(result.problem, result.verdict))
        say(f"{result.status}: {totals(result.problem, result.verdict)}", "bold", terminal.out)


def _brief(result: rctvrp.Result) -> dict[str, Any]:
    """Give one seed's entry for the JSON output."""
    keys = "status", "cost", "max_risk", "run_id", "seconds"
    figures = {key: getattr(result, key) for key in keys}
    return {"seed": result.settings["seed"], **figures, "error": result.error}


def _spread(results: list[rctvrp.Result]) -> str:
    """Summarise the costs of several seeds' results, which are sorted with the best first."""
    costs = [result.cost for result in results if result.cost is not None]
    line = f"{len(costs)} of {count(len(results), 'seed')} gave a plan"
    if failed := sum(result.error is not None for result in results):
        line += f", and {failed} failed"
    if len(costs) < 2:
        return line
    best = f"best {figure(costs[0])} (seed {results[0].settings['seed']})"
    mean, worst, deviation = map(figure, (fmean(costs), costs[-1], stdev(costs)))
    return f"{line}: {best}, mean {mean}, worst {worst}, standard deviation {deviation}"
