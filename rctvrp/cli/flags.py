"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from rctvrp.formats import writing
from rctvrp.runner import cluster

WAIT_SECONDS = cluster.WAIT_SECONDS


def _instance_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Instance", **settings)


Instance = Annotated[
    Path, typer.Argument(help="An instance in the papers' own format, VRPLIB or TSPLIB.")
]
RiskThreshold = Annotated[
    float | None, _instance_option(metavar="T", help="The most risk that a route may run.")
]
RiskLevel = Annotated[
    float | None,
    _instance_option(
        metavar="X", help="Set the threshold to X × the largest risk of serving one stop alone."
    ),
]
Distances = Annotated[
    Literal["declared", "exact"],
    _instance_option(help="Round distances as the file declares, or not at all."),
]
Cash = Annotated[
    float | None,
    _instance_option(metavar="AMOUNT", help="Each stop's cash, for a file without demands."),
]
Waiting = Annotated[
    bool | None,
    _instance_option("--waiting/--no-waiting", help="Whether a vehicle may wait for a window."),
]
Address = Annotated[
    str | None, typer.Option(metavar="HOST:PORT", help="The head of an existing Ray cluster.")
]
Wait = Annotated[
    float, typer.Option(metavar="S", min=0, help="How long to wait if the cluster has no free CPU.")
]
Output = Annotated[
    Path,
    typer.Argument(
        help=f"The file to write. Its suffix gives the format: {' '.join(writing.SUFFIXES)}"
    ),
]
Format = Annotated[writing.Format | None, typer.Option(help="The format, whatever the suffix.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]
