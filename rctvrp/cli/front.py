"""`rctvrp front`"""

import shlex
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import typer

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.briefing import announce_search
from rctvrp.cli.front_view import show_front
from rctvrp.cli.outcome import default_folder, explain
from rctvrp.cli.progress import showing_progress
from rctvrp.cli.terminal import NO_PLAN, print_json, say
from rctvrp.formats.declaration import as_words, parse_arguments, taken
from rctvrp.formats.options import PageOptions, ReadOptions
from rctvrp.runner.options import FrontOptions, SolveOptions
from rctvrp.runner.output import FRONT_PAGE, PLOT, plan_folder


@flags.with_options(FrontOptions, SolveOptions, ReadOptions, but=("front", "past", "lock"))
def front(instance: flags.Instance, as_json: flags.Json = False, **options: Any) -> None:
    """Find what each step of safety costs: the plans that trade cost against the largest risk."""
    problem = rctvrp.read(instance, **taken(options, ReadOptions), front=True)
    folder = options["out"] = options["out"] or default_folder(instance)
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
        _save_plot(result, result.front, folder)
        example = "crews" if problem.sheet_info else "plan.json"
        say(f"To compare the plans and pick one, open {FRONT_PAGE} there. The plot is {PLOT}.")
        pages = parse_arguments(PageOptions, taken(options, PageOptions))
        example = shlex.join([example, *as_words(pages)])
        say(f"To take another plan: rctvrp choose DIR --point N --export {example}")


def _save_plot(result: rctvrp.Result, front: rctvrp.Front, out: str | Path) -> None:
    from rctvrp.report.fronts import picture

    with (folder := plan_folder(out, result)).explaining("write the plot"):
        folder.write(PLOT, picture(front, "svg"))
