"""`rctvrp replan`"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.outcome import default_folder
from rctvrp.cli.solve import solve_and_tell
from rctvrp.formats.declaration import taken
from rctvrp.formats.options import ReadOptions, ReplanOptions
from rctvrp.runner.options import SolveOptions


@flags.with_options(
    ReplanOptions, SolveOptions, ReadOptions, but=("front", "past", "initial", "lock")
)
def replan(
    instance: Annotated[Path, Argument(help="The day's sheet of stops, as it now stands.")],
    plan: Annotated[Path, Argument(help="The plan.json that is being driven.")],
    flags_only: flags.FlagsOnly = False,
    as_json: flags.Json = False,
    **options: Any,
) -> None:
    """Plan the rest of a day again, and keep what has been driven."""
    reading = taken(options, ReplanOptions) | taken(options, ReadOptions)
    problem = rctvrp.read_rest_of_day(instance, plan, flags_only=flags_only, **reading)
    options["out"] = options["out"] or default_folder(instance)
    solve_and_tell(problem, None, as_json, options)
