"""`rctvrp choose`"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.front_view import show_front
from rctvrp.cli.terminal import print_json, say
from rctvrp.formats.declaration import parse_arguments, taken
from rctvrp.formats.options import ExportOptions
from rctvrp.runner.options import FrontOptions


@flags.with_options(FrontOptions, ExportOptions)
def choose(
    folder: Annotated[str, Argument(metavar="DIR", help="The results of rctvrp front or a study.")],
    point: Annotated[
        int | None, Option(metavar="N", min=0, help="Take this plan, whatever the weights.")
    ] = None,
    export: flags.Export = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the front, as .svg, .pdf or .png.")
    ] = None,
    page: Annotated[
        Path | None, Option(metavar="FILE", help="Write the front's page, as .html.")
    ] = None,
    run: Annotated[str | None, Option(metavar="ID", help="If DIR holds several fronts.")] = None,
    whole: Annotated[bool, Option("--all", help="List every plan.")] = False,
    as_json: flags.Json = False,
    **options: Any,
) -> None:
    """Choose again from a stored front, or export any of its plans, without solving again."""
    front = rctvrp.stored_front(folder, run)
    writing, choice = taken(options, ExportOptions), parse_arguments(FrontOptions, options)
    front = front.with_preferences(**choice.preferences())
    if (index := front.chosen or 0 if point is None else point) >= len(front.points):
        raise rctvrp.InputError(f"--point {index}: the plans are 0 to {len(front.points) - 1}")
    if plot:
        rctvrp.plot_front(front, plot, overwrite=bool(writing["overwrite"]))
        say(f"Wrote {plot}")
    if page:
        rctvrp.write_front(front, page, **writing)
        say(f"Wrote {page}")
    chosen = front.points[index]
    for path in export or ():
        rctvrp.write_point(chosen, path, **writing)
        say(f"Wrote plan {index} to {path}")
    if as_json:
        print_json(chosen.to_dict() | front.to_dict() | {"point": index})
    else:
        show_front(front, whole)
