"""`rctvrp check`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.briefing import describe, tell_of_left_out
from rctvrp.cli.differences import tell_of_likeness, tell_of_past
from rctvrp.cli.route_table import route_table, totals
from rctvrp.cli.terminal import NO_PLAN, out, print_json, say
from rctvrp.formats.declaration import taken
from rctvrp.formats.options import PageOptions, ReadOptions
from rctvrp.model.check.plans import tell_of_late_service
from rctvrp.model.comparison import verdict_dict
from rctvrp.model.presolve.left_out import unserved_stops


@flags.with_options(ReadOptions, PageOptions, but=("front",))
def check(
    instance: flags.Instance,
    plan: Annotated[Path, typer.Argument(help="Crew sheets, a plan.json, or a CVRPLIB solution.")],
    export: flags.Export = None,
    flags_only: flags.FlagsOnly = False,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
    **reading: Any,
) -> None:
    """Score anybody's plan, and list every rule that it breaks."""
    pages = taken(reading, PageOptions)
    if flags_only:
        problem = rctvrp.read(instance, **reading)
    else:
        problem = rctvrp.read_as_planned(instance, plan, **reading)
    describe(problem)
    verdict = rctvrp.check(problem, given := rctvrp.read_plan(plan, problem))
    tell_of_late_service(problem, verdict)
    if as_json:
        print_json(verdict_dict(verdict))
    else:
        out.print(route_table(problem, verdict))
        for violation in verdict.violations:
            say(violation.message, "red", out)
        tell_of_past(verdict)
        tell_of_likeness(verdict)
        tell_of_left_out(unserved_stops(problem, verdict)[len(problem.unserved) :])
        status = "feasible" if verdict.feasible else "infeasible"
        say(f"{status}: {totals(problem, verdict)}", "bold", out)
    if not verdict.feasible:
        if (relaxed := problem.with_waiting()) and rctvrp.check(relaxed, given).feasible:
            say("The plan is feasible if vehicles may wait at a stop: add --max-wait M.", "bold")
        if export:
            say(
                "Nothing is exported, as the plan breaks a rule. rctvrp compare shows any plan.",
                "red",
            )
        raise typer.Exit(NO_PLAN)
    for path in export or ():
        rctvrp.export(problem, verdict.plan, path, overwrite=overwrite, **pages)
        say(f"Wrote {path}")
