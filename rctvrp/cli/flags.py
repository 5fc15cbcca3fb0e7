"""Arguments that several commands take."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, cast

import typer

from rctvrp.formats import exporting, writing
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Objective
from rctvrp.runner import cluster

WAIT_SECONDS = cluster.WAIT_SECONDS

Command = Callable[..., None]


def _instance_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Instance", **settings)


def _sheet_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Sheet", **settings)


Instance = Annotated[
    Path,
    typer.Argument(help="A sheet of stops (CSV, XLSX, GeoJSON), or a benchmark instance."),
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
HideAmounts = Annotated[
    bool, typer.Option("--hide-amounts", help="Keep cash and risk off the crew sheets.")
]
Export = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help=f"Write the plan, as {', '.join(exporting.SUFFIXES)}."),
]
Weights = Annotated[
    str | None, typer.Option(metavar="COST,RISK", help="How much each matters; at first 0.5,0.5.")
]
Scaled = Annotated[
    bool | None,
    typer.Option("--scaled/--unscaled", help="Unscaled compares raw units, as the paper does."),
]


def parse_weights(text: str | None) -> tuple[float, float] | None:
    return None if text is None else Preferences(cast(Any, text.split(","))).weights


def with_flags_of(model: Command, *but: str) -> Callable[[Command], Command]:
    """The command also takes the model's flags, as its `**` parameter."""

    def extend(command: Any) -> Command:
        both = {**inspect.signature(model).parameters, **inspect.signature(command).parameters}
        kept = [p for p in both.values() if p.name not in but and p.kind != p.VAR_KEYWORD]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in kept]
        command.__signature__ = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend


def reading(
    risk_threshold: Annotated[
        float | None, _instance_option(metavar="T", help="The most risk that a route may run.")
    ] = None,
    risk_level: Annotated[
        float | None,
        _instance_option(
            metavar="X", help="Set the threshold to X × the largest risk of serving one stop alone."
        ),
    ] = None,
    distances: Annotated[
        Literal["declared", "exact"],
        _instance_option(help="Round distances as the file declares, or not at all."),
    ] = "declared",
    cash: Annotated[
        float | None,
        _instance_option(metavar="AMOUNT", help="Each stop's cash, for a file without demands."),
    ] = None,
    waiting: Annotated[
        bool | None,
        _instance_option("--waiting/--no-waiting", help="Whether a vehicle may wait for a window."),
    ] = None,
    objective: Annotated[
        Objective | None, _instance_option(help="What to minimise; by default as the file says.")
    ] = None,
    vehicles: Annotated[
        int | None, _instance_option(metavar="K", min=1, help="The most vehicles.")
    ] = None,
    chain: Annotated[
        bool | None,
        _instance_option(
            "--chain/--no-chain", help="Each route starts where the last ended, or returns home."
        ),
    ] = None,
    chain_start: Annotated[
        str | None, _instance_option(metavar="ID", help="A chain from this depot, not the first.")
    ] = None,
    capacity: Annotated[
        float | None, _instance_option(metavar="AMOUNT", help="The most cash on board at any time.")
    ] = None,
    max_duration: Annotated[
        str | None, _instance_option(metavar="TIME", help="A vehicle's whole day: 8h, 7:30 or 450.")
    ] = None,
    turnaround: Annotated[
        str | None, _instance_option(metavar="TIME", help="Minutes at the depot between two trips.")
    ] = None,
    skip_impossible: Annotated[
        bool | None,
        _instance_option(
            "--skip-impossible", help="Leave out, and list, stops that no route serves."
        ),
    ] = None,
    matrix: Annotated[
        Path | None, _sheet_option(metavar="FILE", help="Road distances by id, or an OSRM reply.")
    ] = None,
    time_matrix: Annotated[
        Path | None, _sheet_option(metavar="FILE", help="Travel times, in minutes.")
    ] = None,
    exposure_matrix: Annotated[
        Path | None, _sheet_option(metavar="FILE", help="What replaces distance in the risk.")
    ] = None,
    speed: Annotated[
        float | None, _sheet_option(metavar="V", help="Distance an hour; for lat and lon, 30 km.")
    ] = None,
    depot: Annotated[
        list[str] | None,
        _sheet_option(metavar="ID|LAT,LON", help="A depot. Repeat it for several."),
    ] = None,
    depot_hours: Annotated[
        str | None, _sheet_option(metavar="HH:MM-HH:MM", help="When the depots are open.")
    ] = None,
    amounts: Annotated[
        Path | None, _sheet_option(metavar="FILE", help="Today's amounts, joined by id.")
    ] = None,
    deliver: Annotated[
        float | None,
        _sheet_option(metavar="AMOUNT", help="Each stop's delivery, if none is given."),
    ] = None,
    service: Annotated[
        str | None, _sheet_option(metavar="TIME", help="Minutes at each stop, if none are given.")
    ] = None,
    column: Annotated[
        list[str] | None, _sheet_option(metavar="FIELD=HEADING", help="As in cash=Amount.")
    ] = None,
    where: Annotated[
        list[str] | None, _sheet_option(metavar="HEADING=A,B", help="Only the rows with A or B.")
    ] = None,
    decimal: Annotated[
        Literal[".", ","] | None,
        _sheet_option(help="The decimal mark, if the file leaves a doubt."),
    ] = None,
    skip_bad_rows: Annotated[
        bool | None, _sheet_option("--skip-bad-rows", help="Leave out, and list, rows with faults.")
    ] = None,
) -> None:
    """The keywords of `rctvrp.read`, as flags."""
