"""`rctvrp convert`"""

import warnings
from functools import partial
from typing import Annotated, Literal

from typer import Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.terminal import say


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
    risk_threshold: flags.RiskThreshold = None,
    risk_level: flags.RiskLevel = None,
    distances: Annotated[
        Literal["declared", "exact"] | None,
        Option(rich_help_panel="Instance", help="Round distances as the file declares, or not."),
    ] = None,
    cash: flags.Cash = None,
    waiting: flags.Waiting = None,
) -> None:
    """Write an instance in another format. With --risk-level, a CVRP becomes one like set V's."""
    if risk_threshold is not None and risk_level is not None:
        raise rctvrp.InputError("give a risk threshold or a risk level, not both")
    read = partial(rctvrp.read, instance, risk_threshold=risk_threshold, cash=cash, waiting=waiting)
    problem = read(distances=distances or "declared")
    if risk_level is not None and (keep_limits or problem.risk_threshold is not None):
        problem = rctvrp.at_risk_level(problem, risk_level)
    elif risk_level is not None:
        with warnings.catch_warnings(action="ignore"):  # the first reading has given the notices
            problem = read(distances=distances or "exact")
        problem = rctvrp.generate.from_cvrp(problem, risk_level)
    for path in rctvrp.write(problem, output, format=format, cuts=cuts, overwrite=overwrite):
        say(f"Wrote {path}")
