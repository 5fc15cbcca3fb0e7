"""`rctvrp solve`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from statistics import fmean, stdev
from typing import Annotated, Any

import typer
from typer import Option

import rctvrp
from rctvrp.algorithms.registry import METHODS
from rctvrp.cli import flags, terminal
from rctvrp.cli.briefing import announce_search
from rctvrp.cli.outcome import default_folder, explain
from rctvrp.cli.progress import showing_progress
from rctvrp.cli.route_table import figure, route_table, totals
from rctvrp.cli.study_progress import showing_study
from rctvrp.cli.terminal import NO_PLAN, err, print_json, say
from rctvrp.model.words import count


@flags.with_flags_of(flags.reading)
def solve(
    instance: flags.Instance,
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME[,NAME…]", help=f"Methods: {', '.join(METHODS)}, or FILE.py:CLASS."),
    ] = None,
    time: Annotated[
        float | None, Option(metavar="S", help="Seconds to search; by default nodes/10, 5 to 300.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Iterations for each worker: a repeatable run.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The random seed; by default 1.")] = None,
    seeds: Annotated[
        int | None, Option(metavar="N", min=1, help="Run N seeds, by default with one worker each.")
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="By default one for each CPU. 1 runs without Ray.")
    ] = None,
    sharing: Annotated[
        bool | None, Option("--sharing/--no-sharing", help="Whether workers share what they find.")
    ] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", help="Settings in TOML, which flags override.")
    ] = None,
    address: flags.Address = None,
    wait: flags.Wait = flags.WAIT_SECONDS,
    out: Annotated[
        str | None, Option(metavar="DIR", help="Where to write; by default under results/.")
    ] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace DIR's plan files. Its tables keep every run.")
    ] = False,
    initial: Annotated[
        Path | None,
        Option(metavar="PLAN", help="Start from this plan, and give none that is worse."),
    ] = None,
    hide_amounts: flags.HideAmounts = False,
    as_json: flags.Json = False,
    **reading: Any,
) -> None:
    """Find the cheapest plan that keeps every limit."""
    problem = rctvrp.read(instance, **reading)
    folder = out or default_folder(instance)
    options: dict[str, Any] = {
        "algorithm": algorithm,
        "time": time,
        "iterations": iterations,
        "seed": seed,
        "workers": workers,
        "sharing": sharing,
        "config": config,
        "address": address,
        "wait": wait,
        "out": folder,
        "overwrite": overwrite,
    }
    if seeds is None:
        options["initial"] = initial and rctvrp.read_plan(initial, problem)
        options["hide_amounts"] = hide_amounts
    elif initial or hide_amounts:
        raise rctvrp.InputError("--seeds goes with neither --initial nor --hide-amounts")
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
    elif result.verdict is not None:
        terminal.out.print(route_table(problem, result.verdict))
        say(f"{result.status}: {totals(problem, result.verdict)}", "bold", terminal.out)
    if results:
        say(_spread(results), None, err if as_json else terminal.out)
    explain(result, folder)
    if result.plan is None:
        raise typer.Exit(NO_PLAN)


def _brief(result: rctvrp.Result) -> dict[str, Any]:
    keys = "status", "cost", "max_risk", "run_id", "seconds"
    figures = {key: getattr(result, key) for key in keys}
    return {"seed": result.settings["seed"], **figures, "error": result.error}


def _spread(results: list[rctvrp.Result]) -> str:
    costs = [result.cost for result in results if result.cost is not None]
    line = f"{len(costs)} of {count(len(results), 'seed')} gave a plan"
    if failed := sum(result.error is not None for result in results):
        line += f", and {failed} failed"
    if len(costs) < 2:
        return line
    return (
        f"{line}: best {figure(costs[0])} (seed {results[0].settings['seed']}),"
        f" mean {figure(fmean(costs))}, worst {figure(costs[-1])},"
        f" standard deviation {figure(stdev(costs))}"
    )
