"""`rctvrp convert`"""

import math
import warnings
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.terminal import say
from rctvrp.formats.declaration import as_flag, parse_arguments
from rctvrp.formats.options import ReadOptions

UNUSED_OPTIONS = "front", "chain", "chain_start", "max_duration", "turnaround"


@flags.with_options(ReadOptions, but=UNUSED_OPTIONS)
def convert(
    instance: flags.Instance,
    output: flags.Output,
    format: flags.Format = None,
    overwrite: flags.Overwrite = False,
    keep_limits: Annotated[
        bool, Option("--keep-limits", help="With --risk-level, keep a CVRP's limits and rounding.")
    ] = False,
    cuts: Annotated[
        bool, Option("--cuts/--no-cuts", help="LP and MPS: add our cuts to the paper's rows.")
    ] = True,
    solution: Annotated[
        Path | None,
        Option(metavar="PLAN", help="Make an RCTVRPTW from a VRPTW and this plan for it."),
    ] = None,
    **reading: Any,
) -> None:
    """Write an instance in another format. With --risk-level, a CVRP becomes one like set V's."""
    given = parse_arguments(ReadOptions, reading)
    conflicts = given.model_fields_set & {"risk_threshold", "risk_level", "objective", "vehicles"}
    if solution and conflicts:
        flag = as_flag(min(conflicts))
        raise rctvrp.InputError(f"--solution follows the paper's recipe, which takes no {flag}")
    risk_level, distances = given.risk_level, reading["distances"]
    read = partial(rctvrp.read, instance, **reading | {"risk_level": None})
    try:
        problem = read(distances=distances or ("exact" if solution else "declared"))
    except rctvrp.InputError:
        if risk_level is None:
            raise
        read = partial(read, risk_threshold=math.inf)  # the level will give the missing threshold
        problem = read(distances=distances)
    if solution is not None:
        plan = rctvrp.read_plan(solution, problem)
        problem = rctvrp.generate.from_vrptw(problem, plan, waiting=bool(reading["waiting"]))
    elif risk_level is not None and (keep_limits or problem.risk_threshold is not None):
        problem = rctvrp.at_risk_level(problem, risk_level)
    elif risk_level is not None:
        with warnings.catch_warnings(action="ignore"):  # the first reading has given the notices
            problem = read(distances=distances or "exact")
        problem = rctvrp.generate.from_cvrp(problem, risk_level)
    for path in rctvrp.write(problem, output, format=format, cuts=cuts, overwrite=overwrite):
        say(f"Wrote {path}")
