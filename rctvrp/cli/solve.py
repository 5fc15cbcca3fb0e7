"""`rctvrp solve`"""

import re
import secrets
import sys
from contextlib import redirect_stdout
from datetime import datetime
from pathlib import Path
from statistics import fmean, stdev
from typing import Annotated, Any

import typer
from typer import Option

import rctvrp
from rctvrp.algorithms.registry import METHODS
from rctvrp.cli import flags, terminal
from rctvrp.cli.progress import showing_progress
from rctvrp.cli.route_table import figure, route_table, totals
from rctvrp.cli.study_progress import showing_study
from rctvrp.cli.terminal import NO_PLAN, count, err, print_json, say
from rctvrp.runner.output import open_folder, refuse_unusable

MOST_OBSTACLES = 10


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
    as_json: flags.Json = False,
    **reading: Any,
) -> None:
    """Find the cheapest plan that keeps every limit."""
    problem = rctvrp.read(instance, **reading)
    folder = out or _default_folder(instance)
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
    _explain(result, folder)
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


def _default_folder(instance: Path) -> Path | None:
    name = re.sub(r"[^\w.-]+", "_", instance.stem)[:60]
    folder = Path("results", f"{name}-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}")
    try:
        refuse_unusable(folder, overwrite=False)
    except rctvrp.InputError as error:
        say(f"notice: nothing will be saved without --out, since {error}", "yellow")
        return None
    return folder


def _explain(result: rctvrp.Result, folder: str | Path | None) -> None:
    for obstacle in result.obstacles[:MOST_OBSTACLES]:
        say(f"infeasible: {obstacle.message}", "red")
    if len(result.obstacles) > MOST_OBSTACLES:
        say(f"… and {len(result.obstacles) - MOST_OBSTACLES} more stops, which --json lists.")
    if result.status == "not-found":
        fleet = result.problem.max_routes
        within, more = (f" for {count(fleet, 'vehicle')}", " or vehicles") if fleet else ("", "")
        say(
            f"not-found: no plan{within} was found, though one may exist."
            f" More time{more} may help.",
            "red",
        )
    if result.bound is not None and result.status != "optimal":
        say(f"No plan costs less than {figure(result.bound)}.")
    if len(result.workers) > 1 and result.trace:
        last = result.trace[-1]
        say(f"Worker {last.worker} ({last.algorithm}) found the plan after {last.seconds:.1f} s.")
    if result.workers:
        say(
            f"Searched for {result.seconds:.1f} s, after {result.startup_seconds:.1f} s to start"
            f" and {result.compile_seconds:.1f} s to compile or load the kernels."
        )
    if folder:
        say(f"Results are in {open_folder(folder)}")
