"""`rctvrp check`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.briefing import describe, tell_of_left_out
from rctvrp.cli.route_table import route_table, totals
from rctvrp.cli.terminal import NO_PLAN, out, print_json, say
from rctvrp.formats.options import ReadOptions
from rctvrp.model.check.plans import tell_of_late_service
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.runner.options import SolveOptions


@flags.with_options(ReadOptions, but=("front",))
@flags.with_option(SolveOptions, "hide_amounts")
def check(
    instance: flags.Instance,
    plan: Annotated[Path, typer.Argument(help="Crew sheets, a plan.json, or a CVRPLIB solution.")],
    export: flags.Export = None,
    flags_only: Annotated[
        bool, typer.Option("--flags-only", help="Use none of the rules that a plan.json records.")
    ] = False,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
    **reading: Any,
) -> None:
    """Score anybody's plan, and list every rule that it breaks."""
    hide_amounts = bool(reading.pop("hide_amounts"))
    if flags_only:
        problem = rctvrp.read(instance, **reading)
    else:
        problem = rctvrp.read_as_planned(instance, plan, **reading)
    describe(problem)
    verdict = rctvrp.check(problem, given := rctvrp.read_plan(plan, problem))
    tell_of_late_service(problem, verdict)
    unserved = unserved_stops(problem, verdict)
    if as_json:
        print_json(verdict.to_dict() | {"unserved": [each.to_dict() for each in unserved]})
    else:
        out.print(route_table(problem, verdict))
        for violation in verdict.violations:
            say(violation.message, "red", out)
        tell_of_left_out(unserved[len(problem.unserved) :])
        status = "feasible" if verdict.feasible else "infeasible"
        say(f"{status}: {totals(problem, verdict)}", "bold", out)
    if not verdict.feasible:
        if (relaxed := problem.with_waiting()) and rctvrp.check(relaxed, given).feasible:
            say("The plan is feasible if vehicles may wait at a stop: add --max-wait M.", "bold")
        if export:
            say("Nothing is exported, as the plan breaks a rule.", "red")
        raise typer.Exit(NO_PLAN)
    for path in export or ():
        rctvrp.export(problem, verdict.plan, path, hide_amounts=hide_amounts, overwrite=overwrite)
        say(f"Wrote {path}")
