"""`rctvrp front`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import typer

import rctvrp
from rctvrp.cli import flags, solve
from rctvrp.cli.briefing import announce_search
from rctvrp.cli.front_view import show_front
from rctvrp.cli.outcome import default_folder, explain
from rctvrp.cli.progress import showing_progress
from rctvrp.cli.terminal import NO_PLAN, print_json, say
from rctvrp.formats import READING
from rctvrp.runner.output import open_folder

PLOT = "front.svg"


@flags.with_flags_of(solve.solve, "seeds")
def front(weights: flags.Weights = None, scaled: flags.Scaled = None, **options: Any) -> None:
    """Find what each step of safety costs: the plans that trade cost against the largest risk."""
    instance, as_json = options.pop("instance"), options.pop("as_json")
    reading = {name: options.pop(name) for name in READING if name in options}
    options |= {"weights": flags.parse_weights(weights), "scaled": scaled}
    problem = rctvrp.read(instance, front=True, **reading)
    folder = options["out"] = options["out"] or default_folder(instance)
    options["initial"] = options["initial"] and rctvrp.read_plan(options["initial"], problem)
    announce_search(problem, options)
    try:
        with showing_progress() as progress, redirect_stdout(sys.stderr):
            result = rctvrp.front(problem, progress=progress, **options)
    except rctvrp.Interrupted as interruption:
        result = interruption.result
        say("Interrupted: this is the front so far.", "yellow")

    if as_json:
        print_json(result.to_dict())
    elif result.front is not None:
        show_front(result.front)
    explain(result, folder)
    if result.front is None:
        raise typer.Exit(NO_PLAN)
    if folder:
        _save_plot(result.front, folder)
        example = "crews.xlsx" if problem.sites else "plan.json"
        say(f"The plot is {PLOT} there.")
        say(f"To take another plan: rctvrp choose DIR --point N --export {example}")


def _save_plot(front: rctvrp.Front, place: str | Path) -> None:
    from rctvrp.report.fronts import picture

    with (folder := open_folder(place)).explaining("write the plot"):
        folder.write(PLOT, picture(front, "svg"))
